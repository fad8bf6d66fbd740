"""Is there a design with no trip over a limit?

SAT chooses hubs for a core of the centers, and those that do not fit its answer join the core.
Capacities are only approximated there; where they spoil an answer, HiGHS settles that set of hubs.
"""

from collections.abc import Iterator

import numpy as np
from pysat.card import CardEnc, EncType

import hubopt
from hubopt_exact.encoding import Clauses, Encoding
from hubopt_exact.pruning import on_hubs, prune, spare_time
from hubopt_exact.sat import Formula
from hubopt_exact.terms import Bools, Floats, Ints, Work

_NEWCOMERS = 4
# After so many sets of hubs have failed on capacity, a small network is encoded whole.
_PATIENCE, _SMALL = 10, 5000
_HUB_UNITS, _TOTAL_UNITS = 32, 200


def design_within(run: hubopt.Run, limit: float, core: list[int]) -> Work[Ints | None]:
    """Such a design, or None as proof that there is none. `core` grows in place."""
    times, rules = run.problem.times, run.problem.rules
    spare, centers = spare_time(times, limit), len(rules.demand)
    allowed = yield from prune(times, rules, spare)
    if allowed is None:
        return None
    core += [i for i in np.argsort(allowed.sum(axis=1))[: rules.p + 1].tolist() if i not in core]
    failed: list[Ints] = []
    while True:
        whole = len(failed) >= _PATIENCE and int(allowed.sum()) <= _SMALL
        encoding = Encoding(times, rules, spare, allowed, np.arange(centers) if whole else np.array(core))
        formula = Formula()
        yield from formula.add(encoding.clauses())
        yield from formula.add(_counting(encoding, rules, whole))
        yield from formula.add([[(-encoding.opens[hubs]).tolist() for hubs in failed]])
        while whole or len(failed) != _PATIENCE or allowed.sum() > _SMALL:
            truth = yield from formula.solve(encoding.variables)
            if truth is None:
                return None
            hubs = np.flatnonzero(truth[encoding.opens])
            design, misfits = _complete(times, rules, spare, hubs, truth[encoding.uses[:, hubs]])
            if misfits := [i for i in misfits if i not in core][:_NEWCOMERS]:
                core += misfits
                break
            if run.evaluate(design).violation[0] > 0 or (_overrun(times, spare, design) > 0).any():
                found = yield from _on_hubs(run, spare, allowed, hubs)
                if found is None:
                    failed.append(hubs)
                    yield from formula.add([[(-encoding.opens[hubs]).tolist()]])
                    yield
                    continue
                design = found
            return design
        yield


def _counting(encoding: Encoding, rules: hubopt.Rules, whole: bool) -> Iterator[Clauses]:
    """Exactly p hubs, and capacities in coarse units. Rounding always favours the design."""
    hubs, opens, demand = encoding.hubs, encoding.opens[encoding.hubs], rules.demand.sum()
    exactly = CardEnc.equals(opens.tolist(), rules.p, encoding.variables, encoding=EncType.seqcounter)
    encoding.variables = max(encoding.variables, exactly.nv)
    yield exactly.clauses
    capacity = np.minimum(rules.capacity[hubs], demand)
    shortfall, slack = capacity.max() - capacity, rules.p * capacity.max() - demand * (1 - 1e-12)
    if slack < 0:
        yield [[]]
    elif np.sort(shortfall)[-rules.p :].sum() > slack:
        yield encoding.at_most(opens, _units(shortfall, slack, _TOTAL_UNITS), _TOTAL_UNITS)
    if not whole:
        return
    for row in encoding.uses:
        yield encoding.at_most(row[row > 0], np.ones(np.count_nonzero(row), np.int64), 1)
    for k in hubs:
        served = encoding.uses[:, k] > 0
        uses = encoding.uses[served, k]
        yield [[-int(encoding.opens[k]), *uses.tolist()]]
        if rules.demand[served].sum() > rules.capacity[k]:
            yield encoding.at_most(
                uses, _units(rules.demand[served], rules.capacity[k], _HUB_UNITS), _HUB_UNITS
            )


def _units(amounts: Floats, limit: float, units: int) -> Ints:
    return np.minimum(amounts / max(limit, 1e-100) * units * (1 - 1e-12), units + 1).astype(np.int64)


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


def _on_hubs(run: hubopt.Run, spare: Floats, allowed: Bools, hubs: Ints) -> Work[Ints | None]:
    """A design on exactly these hubs, with true capacities."""
    from hubopt_exact.milp import Milp

    times, rules = run.problem.times, on_hubs(run.problem.rules, allowed, hubs)
    left = yield from prune(times, rules, spare)
    if left is None:
        return None
    encoding = Encoding(times, rules, spare, left, np.arange(len(left)))
    pairs = np.array(
        [clause for batch in encoding.clauses() for clause in batch if len(clause) == 2]
    ).reshape(-1, 2)
    milp = Milp()
    milp.columns(np.zeros(encoding.variables), whole=True)
    milp.allocation_rules(rules, encoding.uses, encoding.opens)
    pairs = pairs[pairs[:, 0] != pairs[:, 1]].astype(np.int64)
    milp.rows(1 - (pairs < 0).sum(axis=1), np.inf, (np.sign(pairs), np.abs(pairs)))
    while (solution := milp.solve(run)[1]) is not None:
        design: Ints = solution[encoding.uses].argmax(axis=1)
        if run.evaluate(design).violation[0] == 0:
            return design
        milp.exclude_overloads(rules, encoding.uses, design)
    return None
