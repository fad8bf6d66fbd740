# A generated instance with the size of one of the paper's problems 1 to 41.
source: paper
number: 28
seed: 1
p: null  # the paper's
