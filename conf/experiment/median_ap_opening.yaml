# @package _global_
# Capacitated hub location on AP: opening costs, and any number of hubs.
defaults:
  - center_cab

problem:
  objective: cost

hydra:
  sweeper:
    params:
      problem.name: AP10LL,AP10LT,AP10TL,AP10TT,AP20LL,AP20LT,AP20TL,AP20TT,AP25LL,AP25LT,AP25TL,AP25TT,AP40LL,AP40LT,AP40TL,AP40TT,AP50LL,AP50LT,AP50TL,AP50TT
      problem.p: any
      problem.discount: 0.75
