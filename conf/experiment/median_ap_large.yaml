# @package _global_
# The p-hub median on the two largest AP networks.
defaults:
  - center_cab

problem:
  objective: cost
stop:
  seconds: 10

hydra:
  sweeper:
    params:
      problem.name: AP100,AP200
      problem.p: 5,10,15,20
      problem.discount: 0.75
