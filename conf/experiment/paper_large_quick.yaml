# @package _global_
defaults:
  - paper_large

stop:
  evaluations: 2000

hydra:
  sweeper:
    params:
      problem.number: 31,32
      algorithm: obbo,ga
      seed: 1,2
