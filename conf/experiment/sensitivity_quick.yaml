# @package _global_
defaults:
  - sensitivity

hydra:
  sweeper:
    params:
      problem.p: 2,4
      problem.credibility: 0.5,0.8
      problem.discount: 0.5,1
