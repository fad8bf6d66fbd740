# format: hubopt-algorithm, version: 1
# Tuned for problem.objective=pareto.
defaults:
- ga
- _self_
name: ga
pop_size: 6
generations: 2
parents: 3
crossover_rate: 0.9
mutation_rate: 0.15
