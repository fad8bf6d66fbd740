"""Everything that one local search reads and writes."""

import numpy as np

from hubopt.model.checks import Floats, Ints
from hubopt.model.tables import Tables
from hubopt.search.kernels.local.lateness import Lateness
from hubopt.search.kernels.local.pair_sum import PairSum
from hubopt.search.kernels.local.solution import Memory, Solution
from hubopt.search.kernels.local.trunk_sum import TrunkSum
from hubopt.search.kernels.randomness import Stream
from hubopt.search.kernels.struct import Struct


class Search(Struct):
    solution: Solution
    costs: PairSum
    trunks: TrunkSum
    times: Lateness
    routes: PairSum  # counts the legs without a route that are in use
    state: Ints  # all that a move changes in the above
    accepted_state: Ints
    nearness: Floats  # [i, k]: lower where hub k suits center i better
    candidates: Ints
    saving: Floats  # [k]: roughly what candidate k would save as a further hub
    stream: Stream
    # The problem.
    time_price: float
    cost_price: float
    opening_price: float
    wants_fewer_hubs: int  # 1 where only their number counts
    deadline: float
    least_time: float  # a lower bound on the worst time
    # Weights of the penalties.
    lateness_weight: float
    least_lateness_weight: float
    overload_weight: float
    route_weight: float
    target_ratio: float  # a trip is late above this share of the best design's worst time
    # Acceptance.
    temperature: float
    uphill_rate: float  # the share of worse local optima to accept
    harm_limit: float
    descent_rate: float  # the share of harmful kicks to descend from
    # Stopping.
    trials: int  # moves that were priced
    most_trials: int
    idle_kicks: int  # since the best design was found
    patience: int
    # Designs.
    current: Ints
    best: Ints
    best_value: float
    best_time: float
    # Working space.
    gain: Floats
    queues: Ints
    scores: Floats


class SearchFactory:
    """Holds the tables that searches of one problem share."""

    def __init__(self, tables: Tables, nearness: Floats) -> None:
        self.tables, self._nearness = tables, nearness
        self._candidates = np.flatnonzero(tables.rules.allowed.any(axis=0))
        self._costs, self._times = PairSum.constants(tables.costs), Lateness.constants(tables.times)
        self._routes = PairSum.constants(tables.routes)
        if tables.routes:
            self._routes["access"] += ~tables.rules.allowed.T

    def slots_for(self, design: Ints) -> int:
        """Closed slots let hubs open, but slow every move."""
        most = self.tables.rules.p
        return most if most == self.tables.least_hubs else min(most, len(np.unique(design)) * 5 // 4 + 2)

    def resized(self, search: Search) -> Search:
        """The same search, with the slots that its current design needs."""
        if (slots := self.slots_for(search.current)) == len(search.gain):
            return search
        resized = self.search(slots, timed=len(search.times.onward) > 0)
        resized.set_numbers(search.numbers())
        resized.solution.set_numbers(search.solution.numbers())
        resized.current[:], resized.best[:], resized.stream[:] = search.current, search.best, search.stream
        return resized

    def search(self, slots: int, *, timed: bool = True) -> Search:
        tables, (centers, candidates) = self.tables, self._nearness.shape
        memory = Memory(centers, candidates, slots)
        return Search(
            solution=Solution.of(tables, memory),
            costs=PairSum.of(self._costs, memory),
            times=Lateness.of(self._times if timed else Lateness.constants(None), memory),
            trunks=TrunkSum.of(tables.trunks, memory),
            routes=PairSum.of(self._routes, memory),
            state=memory.taken(),
            accepted_state=memory.taken().copy(),
            nearness=self._nearness,
            candidates=self._candidates,
            saving=np.zeros(candidates),
            stream=np.zeros(1, np.uint64),
            deadline=tables.deadline,
            current=np.zeros(centers, np.int64),
            best=np.zeros(centers, np.int64),
            gain=np.zeros(slots),
            queues=np.zeros((2, centers), np.int64),
            scores=np.zeros((2, centers)),
        )
