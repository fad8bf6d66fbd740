# @package _global_
# The p-hub median on AP, with loose and with tight capacities.
defaults:
  - center_cab

problem:
  objective: cost

hydra:
  sweeper:
    params:
      problem.name: AP10L,AP10T,AP20L,AP20T,AP25L,AP25T,AP40L,AP40T,AP50L,AP50T
      problem.p: 3,4,5
      problem.discount: 0.75
