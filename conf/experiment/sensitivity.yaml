# @package _global_
# The proved worst time of the paper's 5 x 8 network as p, credibility and discount change.
defaults:
  - override /problem: paper
  - override /algorithm: exact

compare: true
problem:
  number: 28
  objective: time  # under weighted, fuel would hide credibility and discount

hydra:
  mode: MULTIRUN
  sweep:
    dir: ${hydra.run.dir}
  sweeper:
    params:
      problem.p: 1,2,3,4,5
      problem.credibility: 0.2,0.5,0.8,1
      problem.discount: 0.25,0.5,0.75,1
