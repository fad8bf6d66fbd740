"""Is there a design with no trip over a limit?

SAT chooses hubs for a core of the centers, and those that do not fit its answer join the core.
Of capacities it knows only that the open hubs must hold all demand.
"""

from collections.abc import Iterator
from typing import NamedTuple, Self

import numpy as np
from pysat.card import CardEnc, EncType

import hubopt
from hubopt_exact.encoding import Clauses, Encoding
from hubopt_exact.pruning import prune
from hubopt_exact.sat import Formula
from hubopt_exact.terms import Bools, Floats, Ints, Work

_NEWCOMERS = 4
_CAPACITY_UNITS = 200


class Question(NamedTuple):
    """`spare` is how long each trip may take. A design has from `least_hubs` to `rules.p` hubs."""

    times: hubopt.Trips
    spare: Floats
    rules: hubopt.Rules
    least_hubs: int

    @classmethod
    def of(cls, problem: hubopt.HubProblem, limit: float, most_hubs: int | None = None) -> Self:
        tables, times = problem.tables, problem.tables.times or problem.times
        spare = np.full(times.weight.shape, np.inf)
        np.divide(limit, times.weight, out=spare, where=times.weight > 0)
        if tables.routes:
            longest = 1 + 2 * (times.collect.max() + times.transfer.max() + times.distribute.max())
            times = times._replace(transfer=np.where(tables.routes.transfer > 0, 2 * longest, times.transfer))
            np.minimum(spare, longest, out=spare, where=tables.routes.weight > 0)
        return cls(times, spare, tables.rules._replace(p=most_hubs or tables.rules.p), tables.least_hubs)


def design_within(question: Question, core: list[int]) -> Work[Ints | None]:
    """Such a design, or None as proof that there is none. `core` grows in place."""
    times, spare, rules, least_hubs = question
    allowed = yield from prune(times, rules._replace(p=least_hubs), spare)
    if allowed is None:
        return None
    core += [i for i in np.argsort(allowed.sum(axis=1))[: min(rules.p, 50) + 1].tolist() if i not in core]
    while True:
        encoding, formula = Encoding(times, rules, spare, allowed, np.array(core)), Formula()
        yield from formula.add(encoding.clauses())
        yield from formula.add(_counting(encoding, rules, least_hubs))
        truth = yield from formula.solve(encoding.variables)
        if truth is None:
            return None
        hubs = np.flatnonzero(truth[encoding.opens])
        design, misfits = _complete(times, rules, spare, hubs, truth[encoding.uses[:, hubs]])
        if not (misfits := [i for i in misfits if i not in core][:_NEWCOMERS]):
            return design
        core += misfits
        yield


def _counting(encoding: Encoding, rules: hubopt.Rules, least_hubs: int) -> Iterator[Clauses]:
    """The number of hubs, and their capacity in coarse units. Rounding always favours the design."""
    hubs, opens, demand = encoding.hubs, encoding.opens[encoding.hubs], rules.demand.sum()
    most = min(rules.p, len(hubs))
    for encode, count in ((CardEnc.atleast, least_hubs), (CardEnc.atmost, most)):
        counter = encode(opens.tolist(), count, encoding.variables, encoding=EncType.seqcounter)
        encoding.variables = max(encoding.variables, counter.nv)
        yield counter.clauses
    capacity = np.minimum(rules.capacity[hubs], demand)
    shortfall, slack = capacity.max() - capacity, most * capacity.max() - demand * (1 - 1e-12)
    if slack < 0:
        yield [[]]
    elif np.sort(shortfall)[-most:].sum() > slack:
        units = np.minimum(
            shortfall / max(slack, 1e-100) * _CAPACITY_UNITS * (1 - 1e-12), _CAPACITY_UNITS + 1
        )
        yield encoding.at_most(opens, units.astype(np.int64), _CAPACITY_UNITS)


def _overrun(times: hubopt.Trips, spare: Floats, design: Ints) -> Floats:
    """For each center, the most by which a trip from or to it is too long."""
    rows = np.arange(len(design))
    trips = times.transfer[np.ix_(design, design)] + times.distribute[rows, design]
    late = trips + times.collect[rows, design][:, None] - spare
    return np.asarray(np.maximum(late.max(axis=0), late.max(axis=1)))


def _complete(
    times: hubopt.Trips, rules: hubopt.Rules, spare: Floats, hubs: Ints, chosen: Bools
) -> tuple[Ints, list[int]]:
    """The other centers added where they suit those that SAT placed; and those that fit worst."""
    design = hubs[chosen.argmax(axis=1)]
    homes = hubs[rules.home[hubs] >= 0]
    design[rules.home[homes]] = homes
    placed = np.flatnonzero(chosen.any(axis=1))
    collect, distribute = times.collect[:, hubs], times.distribute[:, hubs]
    overrun = collect + times.transfer[hubs, hubs] + distribute - spare.diagonal()[:, None]
    for j in placed:
        k = design[j]
        np.maximum(
            overrun,
            collect + times.transfer[hubs, k] + times.distribute[j, k] - spare[:, j, None],
            out=overrun,
        )
        np.maximum(
            overrun,
            distribute + times.transfer[k, hubs] + times.collect[j, k] - spare[j, :, None],
            out=overrun,
        )
    free = ~chosen.any(axis=1)
    design[free] = hubs[overrun.argmin(axis=1)][free]
    misfit = np.where(free, overrun.min(axis=1), 0)
    if misfit.max() <= 0:
        misfit = _overrun(times, spare, design)
    return design, np.argsort(-misfit)[: np.count_nonzero(misfit > 0)].tolist()
