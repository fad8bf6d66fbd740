# @package _global_
# The paper's problems 1 to 30, twenty runs each at an equal budget. exact proves the optima.
defaults:
  - override /problem: paper

compare: true
stop:
  evaluations: 30000  # about what the thriftiest of them spends in the paper's 250 generations

hydra:
  mode: MULTIRUN
  sweep:
    dir: ${hydra.run.dir}
  sweeper:
    params:
      problem.number: range(1,31)
      algorithm: obbo,bbo,ga,exact
      seed: range(1,21)
