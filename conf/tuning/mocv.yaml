array: auto  # L9, L27, or auto: the smaller one that has room for the factors
problems: 15  # how many instances are generated; a file is one problem
seeds: null  # runs of each row on each problem; null: 1, or 15 if there is one problem
factors: {}  # levels in place of the plugin's, as in tuning.factors.pop_size=[20,40,80]
