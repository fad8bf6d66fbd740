# @package _global_
# The p-hub median on CAB.
defaults:
  - center_cab

problem:
  objective: cost
