array: auto  # L9, L27, or auto: the smaller one that has room for the factors
problems: 15  # how many instances are generated, or a list of benchmark names or paths; a file is one problem
holdout: null  # the same for the confirmation; null: the problems above, with fresh seeds
seeds: null  # runs of each row on each problem; null: 1 on generated instances, else 15 in all
factors: {}  # levels in place of the plugin's, as in tuning.factors.pop_size=[20,40,80]
