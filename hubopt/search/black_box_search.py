"""Local search that prices its moves by evaluating them, as extras need."""

import numpy as np

from hubopt.model.checks import Bools, Floats, Ints
from hubopt.model.tables import Prices
from hubopt.search.record import Record
from hubopt.search.variation import mutated_wishes, relocated

# A kick here costs about as much as so many of the kernel's.
_KERNEL_KICKS = 20
_RELOCATIONS_PER_HUB = 8
# Centers times designs in one batch.
_BATCH = 200_000


def improve_by_evaluation(
    record: Record, starts: Ints, prices: Prices, patience: int, last_evaluation: float
) -> Ints:
    """The best design after descents from each start, and from kicks of the best."""
    engine, descent = record.engine, _Descent(record, prices, last_evaluation)
    rank, best = min((descent.run(start) for start in starts), key=lambda found: found[0])
    idle_kicks = 0
    while idle_kicks < patience // _KERNEL_KICKS and not descent.is_over():
        kicked = best[None]
        for _ in range(record.random.geometric(0.6)):
            wishes = mutated_wishes(kicked, engine.formulation.network, record.random)
            kicked = engine.repair(wishes, record.random, 1)
        new_rank, design = descent.run(kicked[0])
        idle_kicks = 0 if new_rank < rank else idle_kicks + 1
        if new_rank <= rank:
            rank, best = new_rank, design
    return best


class _Descent:
    """A design's rank is its violation, and then its value."""

    def __init__(self, record: Record, prices: Prices, last_evaluation: float) -> None:
        self._record, self._prices, self._last_evaluation = record, prices, last_evaluation
        self._home, self._allowed = record.engine.tables.rules.home, record.engine.tables.rules.allowed
        self._most_moves = max(50, _BATCH // record.engine.centers)

    def is_over(self) -> bool:
        return self._record.solved or self._record.evaluations >= self._last_evaluation

    def run(self, design: Ints) -> tuple[tuple[float, ...], Ints]:
        rank = tuple(self._ranks(design[None])[0].tolist())
        neighbourhoods, turn = (self._reassignments, self._relocations, self._swaps), 0
        while turn < len(neighbourhoods) and not self.is_over():
            neighbours = neighbourhoods[turn](design)
            ranks, turn = self._ranks(neighbours), turn + 1
            better = np.flatnonzero(
                (ranks[:, 0] < rank[0]) | ((ranks[:, 0] == rank[0]) & (ranks[:, 1] < rank[1] * (1 - 1e-12)))
            )
            if len(better):
                better = better[np.lexsort(ranks[better].T[::-1])]
                combined = _combined(design, neighbours[better])
                ranks = np.vstack([ranks[better[:1]], self._ranks(combined[1:])])
                chosen = np.lexsort(ranks.T[::-1])[0]
                rank, design, turn = tuple(ranks[chosen].tolist()), combined[chosen], 0
        return rank, design

    def _ranks(self, designs: Ints) -> Floats:
        value, violation = self._record.evaluate(designs)
        return np.column_stack([violation, value if value.ndim == 1 else value @ self._prices])

    def _reassignments(self, design: Ints) -> Ints:
        hubs = np.unique(design)
        centers, slots = np.nonzero(
            self._allowed[:, hubs] & (design[:, None] != hubs) & self._is_free(design)[:, None]
        )
        chosen = self._record.random.permutation(len(centers))[: self._most_moves]
        neighbours = np.tile(design, (len(chosen), 1))
        neighbours[np.arange(len(chosen)), centers[chosen]] = hubs[slots[chosen]]
        return neighbours

    def _relocations(self, design: Ints) -> Ints:
        """Each hub with all its centers, to the closed candidates that are nearest to them."""
        hubs, neighbours = np.unique(design), [np.empty((0, len(design)), np.int64)]
        closed = np.setdiff1d(np.flatnonzero(self._allowed.any(axis=0)), hubs)
        for old in hubs:
            remoteness = self._record.engine.nearness[design == old].sum(axis=0)[closed]
            new = closed[remoteness.argsort(kind="stable")[:_RELOCATIONS_PER_HUB]]
            neighbours.append(relocated(design, np.full(len(new), old), new, self._home))
        return np.vstack(neighbours)

    def _swaps(self, design: Ints) -> Ints:
        free = np.flatnonzero(self._is_free(design))
        pairs = np.unique(
            np.sort(self._record.random.choice(free, (min(self._most_moves, 4 * len(free)), 2))), axis=0
        )
        first, second = pairs[design[pairs[:, 0]] != design[pairs[:, 1]]].T
        neighbours, rows = np.tile(design, (len(first), 1)), np.arange(len(first))
        neighbours[rows, first], neighbours[rows, second] = design[second], design[first]
        return neighbours

    def _is_free(self, design: Ints) -> Bools:
        return np.asarray(self._home[design] != np.arange(len(design)))


def _combined(design: Ints, neighbours: Ints) -> Ints:
    """The first move, the first two and so on, passing over those that move a center again."""
    combined = [design]
    for neighbour in neighbours:
        moved = neighbour != design
        if (combined[-1][moved] == design[moved]).all():
            combined.append(np.where(moved, neighbour, combined[-1]))
    return np.array(combined[1:])
