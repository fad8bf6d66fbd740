array: auto
