"""The problem itself, in plain NumPy. It knows no pymoo, Hydra or file."""
