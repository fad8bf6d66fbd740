"""The repair's last step: a short local search for a design that keeps the deadline and has its routes."""

import threading
from dataclasses import replace

import numpy as np

from hubopt.model.checks import Floats, Ints
from hubopt.model.tables import Tables
from hubopt.search.kernels.local.iterated import iterate
from hubopt.search.kernels.local.search import Search, SearchFactory
from hubopt.search.kernels.randomness import Stream

_KICKS, _TRIALS_PER_CENTER_AND_SLOT = 8, 40


class Mender:
    def __init__(self, tables: Tables, nearness: Floats) -> None:
        self._factory = SearchFactory(replace(tables, costs=None, trunks=None), nearness)
        self._of_thread = threading.local()

    def mend(self, designs: Ints, streams: Stream) -> None:
        """In place. A design that is feasible, or that the search cannot mend, stays as it is."""
        for design, stream in zip(designs, streams, strict=True):
            search = self._search(self._factory.slots_for(design))
            search.current[:], search.stream[0] = design, stream
            iterate(search)
            if search.best_value < np.inf:
                design[:] = search.best

    def _search(self, slots: int) -> Search:
        """As new, so that no design's outcome depends on the one before."""
        tables, searches = self._factory.tables, vars(self._of_thread)
        if searches.get("slots") != slots:
            search = self._factory.search(slots, timed=tables.deadline < np.inf)
            deadline = tables.deadline if 0 < tables.deadline < np.inf else 1
            search.times.step, search.lateness_weight = 0.01 * deadline, 10 / deadline
            search.overload_weight, search.route_weight = 1 / (tables.rules.demand.mean() or 1), 1
            search.best_value, search.uphill_rate, search.descent_rate = np.inf, 0.1, 0.5
            search.patience, search.most_trials = (
                _KICKS,
                _TRIALS_PER_CENTER_AND_SLOT * len(search.best) * slots,
            )
            searches.update(slots=slots, search=search, numbers=search.numbers())
        kept: Search = searches["search"]
        kept.set_numbers(searches["numbers"])
        return kept
