"""SAT on every center of a small network, so that no hub is empty or overloaded."""

import numpy as np

from hubopt_exact.encoding import Encoding, in_units
from hubopt_exact.hub_choice import formula_of
from hubopt_exact.question import Question
from hubopt_exact.terms import Bools, Ints, Work

MOST_PAIRS = 5000
_UNITS = 32


def design_by_allocation(question: Question, allowed: Bools) -> Work[Ints | None]:
    """A hub's capacity is stated once an answer overloads it: coarsely, and then set by set of centers."""
    times, spare, rules, _ = question
    encoding = Encoding(times, rules, spare, allowed, np.arange(len(allowed)))
    formula, uses, counted = (yield from formula_of(encoding, question)), encoding.uses, set()
    yield from formula.add(
        encoding.at_most(row[row > 0], np.ones(np.count_nonzero(row), np.int64), 1) for row in uses
    )
    yield from formula.add(
        [[[-int(encoding.opens[k]), *uses[uses[:, k] > 0, k].tolist()] for k in encoding.hubs]]
    )
    while (truth := (yield from formula.solve(encoding.variables))) is not None:
        design: Ints = truth[uses].argmax(axis=1)
        overloaded = np.flatnonzero(np.bincount(design, rules.demand, len(rules.capacity)) > rules.capacity)
        if not len(overloaded):
            return design
        for k in overloaded.tolist():
            served = np.flatnonzero(design == k)
            heaviest = served[np.argsort(-rules.demand[served])]
            too_many = 1 + np.searchsorted(rules.demand[heaviest].cumsum(), rules.capacity[k], "right")
            clauses = [(-uses[heaviest[:too_many], k]).tolist()]
            if k not in counted:
                units = in_units(rules.demand, rules.capacity[k], _UNITS)
                clauses += encoding.at_most(uses[uses[:, k] > 0, k], units[uses[:, k] > 0], _UNITS)
                counted.add(k)
            yield from formula.add([clauses])
        yield
    return None
