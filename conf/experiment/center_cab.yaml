# @package _global_
# The p-hub center on CAB: every installed algorithm but exact, for equal seconds.
defaults:
  - override /problem: library

compare: true
problem:
  objective: time
stop:
  seconds: 1

hydra:
  mode: MULTIRUN
  sweep:
    dir: ${hydra.run.dir}
  sweeper:
    params:
      problem.name: CAB10,CAB15,CAB20,CAB25
      problem.p: 2,3,4
      problem.discount: 0.2,0.4,0.6,0.8,1
      algorithm: glob(*,exclude=exact)
      algorithm.generations: "null"
      seed: range(1,6)
