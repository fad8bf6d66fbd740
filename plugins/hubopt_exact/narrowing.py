"""Closing in on the least worst time, or the fewest hubs, by questions to SAT."""

import math
from collections.abc import Iterator
from itertools import islice

import hubopt
from hubopt_exact.terms import BETTER, Ints, Work
from hubopt_exact.threshold import Question, design_within

_FIRST_ALLOWANCE = 60
# Evaluations times centers for one local search: about a second.
_SEARCH_WORK = 2e7


def search_from(run: hubopt.Run, design: Ints) -> None:
    centers, hubs = run.problem.tables.rules.allowed.shape
    run.improve(design, max(100, len(set(design.tolist())) * hubs // 2), _SEARCH_WORK / centers)


def settle(run: hubopt.Run, question: Question, core: list[int], bound: float = math.inf) -> Work[None]:
    """Search from a design that answers the question, or prove the bound that follows if none does.

    SAT leaves out extras and each hub's own capacity, so its design may be of no use.
    """
    design = yield from design_within(question, core)
    if design is None:
        run.prove(bound, honours=run.problem.tables.features)
    else:
        run.evaluate(design)
        search_from(run, design)


def narrow_hub_count(run: hubopt.Run) -> Iterator[None]:
    """From below, until the run is solved or SAT can tell no more."""
    core: list[int] = []
    while not run.solved:
        before, count = (run.bound, run.best_value), math.ceil(run.bound * BETTER)
        yield from settle(run, Question.of(run.problem, run.problem.tables.deadline, count), core, count + 1)
        if before == (run.bound, run.best_value):
            return


def narrow_worst_time(run: hubopt.Run) -> Iterator[None]:
    """Likewise. Most time goes to refuting any better design, and the rest to raising the bound."""
    core: list[int] = []
    allowance, stride = _FIRST_ALLOWANCE, 0.5

    def within(limit: float, core: list[int]) -> Work[None]:
        return settle(run, Question.of(run.problem, limit), core, limit)

    while not run.solved:
        best = run.best_value
        attack = within(best * BETTER, core)
        while not run.solved and run.best_value == best:
            if (yield from advance(attack, allowance)) < allowance:
                if run.best_value == best:
                    return
                break
            left = allowance // 2
            while left > 0 and run.best_value == best and run.bound < 0.9999 * best:
                limit = run.bound + stride * (best - run.bound)
                left -= 1 + (yield from advance(within(limit, core[:10]), left))
                stride = min(0.5, 1.5 * stride) if run.bound >= limit else stride / 2
            for _ in range(allowance // _FIRST_ALLOWANCE):
                search_from(run, run.sample(1)[0])
            allowance += allowance // 2


def advance(work: Iterator[None], steps: int) -> Work[int]:
    """Take so many steps of the work, and return how many it had."""
    taken = 0
    for _ in islice(work, steps):
        taken += 1
        yield
    return taken
