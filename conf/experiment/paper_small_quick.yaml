# @package _global_
defaults:
  - paper_small

hydra:
  sweeper:
    params:
      problem.number: 8,15,28
      algorithm: obbo,ga,exact
      seed: 1
