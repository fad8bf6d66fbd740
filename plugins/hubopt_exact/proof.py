"""The order of work: a good design first, then the proof that none is better."""

import math
from collections.abc import Iterator
from itertools import islice

import hubopt
from hubopt_exact.terms import BETTER, Ints, Work
from hubopt_exact.threshold import design_within

_FIRST_ALLOWANCE = 60
# Evaluations times centers for one local search: about a second.
_SEARCH_WORK = 2e7


def prove(run: hubopt.Run) -> Iterator[None]:
    fruitless = 0
    for _ in range(8):
        if run.solved or fruitless == 2:
            break
        before = run.best_value
        _search_from(run, run.sample(1)[0])
        fruitless = 0 if run.best_value < before else fruitless + 1
    if run.best is None and not run.solved:
        yield from _settle(run, math.inf, [])
    if run.solved:
        return
    if run.problem.settings.objective == "time":
        yield from _narrow_worst_time(run)
    else:
        from hubopt_exact.sums import minimise_sum

        yield from minimise_sum(run, _least_time(run.problem))


def _least_time(problem: hubopt.HubProblem) -> float:
    """No design has a shorter worst trip."""
    times, allowed = problem.times, problem.rules.allowed
    first, last = (
        leg.min(axis=1, where=allowed, initial=math.inf) for leg in (times.collect, times.distribute)
    )
    return float((times.weight * (first[:, None] + last)).max())


def _search_from(run: hubopt.Run, design: Ints) -> None:
    centers, hubs = run.problem.rules.allowed.shape
    run.improve(design, max(100, run.problem.rules.p * hubs // 2), _SEARCH_WORK / centers)


def _settle(run: hubopt.Run, limit: float, core: list[int]) -> Work[None]:
    """Find a design with no trip over the limit, or prove the limit a lower bound."""
    design = yield from design_within(run, limit, core)
    if design is None:
        run.prove(limit)
    else:
        _search_from(run, design)


def _narrow_worst_time(run: hubopt.Run) -> Iterator[None]:
    """Most time goes to refuting any better design. The rest raises the bound, in case that never ends."""
    core: list[int] = []
    allowance, stride = _FIRST_ALLOWANCE, 0.5
    while not run.solved:
        best = run.best_value
        attack = _settle(run, best * BETTER, core)
        while not run.solved and run.best_value == best:
            if (yield from _advance(attack, allowance)) < allowance:
                break
            left = allowance // 2
            while left > 0 and run.best_value == best and run.bound < 0.9999 * best:
                used = yield from _advance(
                    _settle(run, run.bound + stride * (best - run.bound), core[:10]), left
                )
                stride = min(0.5, 1.5 * stride) if used < left else stride / 2
                left -= used + 1
            for _ in range(allowance // _FIRST_ALLOWANCE):
                _search_from(run, run.sample(1)[0])
            allowance += allowance // 2


def _advance(work: Work[None], steps: int) -> Work[int]:
    """Take so many steps of the work, and return how many it had."""
    taken = 0
    for _ in islice(work, steps):
        taken += 1
        yield
    return taken
