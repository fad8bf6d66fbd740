"""Iterated local search on a penalised value:

    cost_price · cost + lateness_weight · lateness + overload_weight · overload

`iterated` has the loop and the acceptance rule, `perturbation` the kicks, `descent` the neighbourhoods,
`deltas` what a move would change and `moves` the moves. Each term keeps its running sums in a module.
"""
