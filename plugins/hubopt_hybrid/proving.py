"""Sharing a run between the search and the proof. Work is counted, not timed, so a seed gives one result."""

import math

import hubopt

_SEARCH_SECONDS = 8e-8  # an evaluation's worth of local search, for each center
_FIRST_SECONDS = 4e-6  # a first bound, for each pair of center and hub
# The proof's seconds for each of the search's, while it closes in and while it does not.
_CLOSING, _STALLED = 2.0, 0.15
_NEAR = 0.01


class Prover:
    def __init__(self, run: hubopt.Run) -> None:
        self.run = run
        first = 0.02 + _FIRST_SECONDS * run.problem.tables.rules.allowed.size
        self._owed = min(first, 0.35 * (run.limits.seconds or math.inf))
        self._is_in_reach = self._owed > first / 3
        self._evaluations, self._spent, self._share = 0, 0.0, _CLOSING
        self._judged_at, self._gap = 0.0, 1.0

    def catch_up(self) -> None:
        """Give the proof its share of the search's work since the last call."""
        run = self.run
        tables, searched = run.problem.tables, run.evaluations - self._evaluations
        self._evaluations = run.evaluations
        # Worst times are `exact`'s to prove. But with no design in sight, there may be none.
        if not tables.costs and (run.best is not None or len(run.front[1]) or searched < 1000):
            return
        self._owed += self._share * searched * _SEARCH_SECONDS * len(tables.rules.demand)
        while self._is_in_reach and self._owed > 0.01 and not run.solved:
            turn = min(self._owed, max(self._spent / 2, 0.01) if self._spent else math.inf)
            run.tighten(turn)
            self._evaluations, self._spent, self._owed = (
                run.evaluations,
                self._spent + turn,
                self._owed - turn,
            )
            if self._spent > 1.49 * self._judged_at:
                self._judge()

    def finish(self) -> None:
        """The search has given up. A proof that is not far off gets as much again as it has had."""
        if self._spent and self._gap < 3 * _NEAR:
            self._owed += max(self._spent, 1)
            self.catch_up()

    def _judge(self) -> None:
        run = self.run
        gap = 1 - run.bound / (run.best_value or 1)
        is_closing = gap < _NEAR or gap < 0.87 * self._gap or (run.problem.n_obj > 1 and self._spent < 2)
        share = _CLOSING if is_closing else _STALLED
        self._owed *= min(share / self._share, 1)
        self._share, self._judged_at, self._gap = share, self._spent, gap
