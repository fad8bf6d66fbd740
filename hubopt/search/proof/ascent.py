"""One round of work on a node: bound it, shrink it, and then sweep its messages, finish it or split it."""

from collections.abc import Generator, Iterator
from dataclasses import dataclass, field

import numpy as np

from hubopt.model.checks import Ints
from hubopt.search.kernels.proof.enumeration import enumerate_designs
from hubopt.search.kernels.proof.facilities import locate
from hubopt.search.kernels.proof.messages import sweep
from hubopt.search.kernels.proof.node import UNDECIDED, Node, Relaxation, Workspace
from hubopt.search.kernels.proof.reduction import reduce
from hubopt.search.proof.branching import split
from hubopt.search.proof.cutoff import Cutoff
from hubopt.search.proof.potentials import Potentials
from hubopt.search.proof.relaxation import copy_of, enumeration_of
from hubopt.search.proof.trunks import TrunkLines
from hubopt.search.threads import over_items

MOST_MESSAGES = 130_000_000
# Work is counted in about the nanoseconds that it takes. A sweep of more than this is shared among threads.
LARGE_SWEEP = 5e6
_LONGEST_STEP = 2e8
_STEPS, _FIRST_STEPS = 60, 300
_REFIT = 0.8  # Trunks get new lines once only this share of the free centers is left.
# A node has stalled once so many rounds leave more than this share of its gap.
_ROUNDS, _STALLED = 3, 0.8
_MOST_ENUMERATED, _MOST_LISTED, _VISITS = 600, 512, 20_000


@dataclass
class Task:
    node: Node
    own_terms: Relaxation | None = None  # in place of the tree's, once the trunks are known
    fitted_at: float = np.inf  # the free centers when those were made
    gaps: list[float] = field(default_factory=list)  # after each of its rounds
    depth: int = 0
    is_too_large: bool = False  # its messages do not fit, and only a better design can shrink it

    @property
    def sweep_work(self) -> float:
        node = self.node
        return 0.3 * node.labels**2 + 40 * node.free**2 + 4 * node.free * node.labels


class Ascent:
    """What one lane of the tree works with. It leaves the designs that it meets in `designs`."""

    def __init__(
        self, terms: Relaxation, potentials: Potentials, trunks: TrunkLines | None, spaces: list[Workspace]
    ) -> None:
        self._trunks = trunks
        self._common_terms, self._potentials, self._spaces, self._work = terms, potentials, spaces, spaces[0]
        self.designs: list[Ints] = []
        self.threads = 1
        self.cutoff: Cutoff

    def one_round(self, task: Task) -> Generator[float, None, list[Task]]:
        """Yields its work. Returns the tasks that take its place."""
        node, self._terms = task.node, task.own_terms or self._common_terms
        if not self._reduce(node):
            return []
        if task.own_terms and not len(node.messages):
            task.node = copy_of(node, np.zeros(node.free * node.labels))
            return [task]
        if not len(node.messages):
            self._potentials.set_costs(node)
        if self._trunks and node.trunk_fee:
            self._trunks.charge(node)
        yield from self._locate(node, _FIRST_STEPS if not task.depth and not task.gaps else _STEPS)
        if not self._reduce(node):
            return []
        task.gaps.append(node.cutoff - node.bound)
        has_stalled = len(task.gaps) > _ROUNDS and task.gaps[-1] > _STALLED * task.gaps[-1 - _ROUNDS]
        if not len(node.messages):
            if node.free * node.labels <= MOST_MESSAGES:
                task.node = copy_of(node, np.empty(node.free * node.labels))
                yield from self._potentials.write_messages(task.node)
            else:
                task.is_too_large = has_stalled
            return [task]
        if has_stalled:
            return (yield from self._replace(task))
        yield from self._sweep(task)
        return [task]

    def _replace(self, task: Task) -> Generator[float, None, list[Task]]:
        node, depth, likely = task.node, task.depth + 1, self._work.proposal
        if self._trunks and node.free <= _REFIT * task.fitted_at and not (node.state == UNDECIDED).any():
            terms, fresh = self._trunks.for_each_trunk(self._terms, node, likely)
            return [Task(fresh, terms, node.free, depth=depth)]
        if (yield from self._enumerate(node)):
            return []
        children = split(self._terms, node, self.cutoff, likely)
        return [Task(child, task.own_terms, task.fitted_at, depth=depth) for child in children]

    def _reduce(self, node: Node) -> bool:
        """False if the node needs no more work."""
        node.latest = min(node.latest, self.cutoff.latest(node.bound))
        if node.bound >= self.cutoff.cost(node.earliest) or node.earliest > node.latest * (1 + 1e-12):
            return False
        reduce(self._terms, node, self._work)
        node.cutoff = self.cutoff.cost(node.earliest)
        if node.bound < node.cutoff and not node.free:
            self.designs.append(node.design.copy())
        return node.bound < node.cutoff and node.free > 0

    def _locate(self, node: Node, steps: int) -> Iterator[float]:
        work = 3 * node.labels + 20 * len(node.state)
        node.step, at_once = 1.0, max(5, int(_LONGEST_STEP // work))
        for done in range(0, steps, at_once):
            locate(self._terms, node, self._work, min(at_once, steps - done))
            yield 5e4 + work * (min(at_once, steps - done) + 10) + 2 * len(node.messages)
        self.designs.append(self._work.proposal.copy())

    def _sweep(self, task: Task) -> Iterator[float]:
        node, terms, work = task.node, self._terms, task.sweep_work
        shared = self._work
        if work < LARGE_SWEEP:
            sweep(terms, node, shared, self._work, np.array([0, node.free, 0, node.free]))
            yield work
            return
        rounds = _tiles(node, 8 if work < 10 * _LONGEST_STEP else 16)
        for tiles in rounds:
            over_items(
                lambda tile, thread: sweep(terms, node, shared, self._spaces[thread], tile),
                tiles,
                self.threads,
            )
            yield work / len(rounds)

    def _enumerate(self, node: Node) -> Generator[float, None, bool]:
        """True if that finished the node."""
        if node.labels > _MOST_ENUMERATED or (node.state == UNDECIDED).any():
            return False
        search, labels = enumeration_of(node, _MOST_LISTED, _VISITS), node.labels
        is_finished = enumerate_designs(self._terms, node, search)
        self.designs += list(search.designs[: search.found].copy())
        yield 1e5 + 5 * labels**2 + (_VISITS - search.visits_left) * (30 + 1.5 * labels)
        return is_finished


def _tiles(node: Node, blocks: int) -> list[list[Ints]]:
    """Rounds of a tournament between blocks of slots: the tiles of a round share no slot."""
    edges = np.searchsorted(node.start[: node.free + 1], np.linspace(0, node.labels, blocks + 1))
    rounds = [[(block, block) for block in range(blocks)]]
    for turn in range(blocks - 1):
        pairs = [
            ((turn + step) % (blocks - 1), (turn - step) % (blocks - 1)) for step in range(1, blocks // 2)
        ]
        rounds.append([(turn, blocks - 1), *((min(pair), max(pair)) for pair in pairs)])
    return [[edges[[low, low + 1, high, high + 1]] for low, high in pairs] for pairs in rounds]
