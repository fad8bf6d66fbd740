# @package _global_
# The paper's problems 31 to 41, under the rules of the small ones.
defaults:
  - paper_small

hydra:
  sweeper:
    params:
      problem.number: range(31,42)
      algorithm: obbo,bbo,ga
