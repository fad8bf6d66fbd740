"""HiGHS, watched from outside so that limits and Ctrl-C are noticed."""

import math
import threading
from collections.abc import Callable
from typing import Any

import highspy
import numpy as np

import hubopt
from hubopt_exact.terms import Floats, Ints

_POLL_SECONDS = 0.05
_Status = highspy.HighsModelStatus


class Milp:
    """A minimisation over columns that are numbered from 1. Column 0 is fixed at zero."""

    def __init__(self) -> None:
        self._highs = highspy.Highs()
        options = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "mip_abs_gap": 0.0}
        # Local search has done the heuristics' job, and strong branching costs more than it saves.
        options |= {
            f"mip_heuristic_run_{name}": False
            for name in ("rins", "rens", "root_reduced_cost", "feasibility_jump")
        }
        options |= {"mip_heuristic_effort": 0.0, "mip_pscost_minreliable": 0, "mip_allow_restart": False}
        for name, value in options.items():
            self._highs.setOptionValue(name, value)
        self.columns(np.zeros(1), upper=0)

    def columns(self, costs: Floats, *, upper: float = 1, whole: bool = False) -> Ints:
        first, count = self._highs.getNumCol(), costs.size
        numbers = np.arange(first, first + count, dtype=np.int32)
        self._highs.addVars(count, np.zeros(count), np.full(count, float(upper)))
        self._highs.changeColsCost(count, numbers, costs.ravel())
        if whole:
            self._highs.changeColsIntegrality(count, numbers, np.ones(count, np.uint8))
        return numbers.astype(np.int64).reshape(costs.shape)

    def rows(self, lower: Any, upper: Any, *terms: tuple[Any, Any]) -> None:
        """Each term is (coefficients, columns), with a row for each constraint after broadcasting."""
        terms_ = [
            np.broadcast_arrays(np.atleast_2d(factors), np.atleast_2d(columns)) for factors, columns in terms
        ]
        factors, columns = (np.hstack(part) for part in zip(*terms_, strict=True))
        kept, count = (columns > 0) & (factors != 0), len(columns)
        starts = kept.sum(axis=1).cumsum() - kept.sum(axis=1)
        lower, upper = (np.full(count, limit, np.float64) for limit in (lower, upper))
        status = self._highs.addRows(
            count, lower, upper, int(kept.sum()), starts, columns[kept], factors[kept]
        )
        if status == highspy.HighsStatus.kError:
            raise hubopt.PluginError("HiGHS refused the model: its figures span too many orders of magnitude")

    def allocation_rules(self, rules: hubopt.Rules, uses: Ints, opens: Ints) -> None:
        """What a feasible design is, given the columns for center on hub and for open hub."""
        self.rows(1, 1, (1, uses))
        self.rows(rules.p, rules.p, (1, opens))
        self.rows(1, 1, (1, opens[rules.required, None]))
        i, k = np.nonzero((uses > 0) & (uses != opens))
        self.rows(-math.inf, 0, (1, uses[i, k, None]), (-1, opens[k, None]))
        others = np.where(uses != opens, uses, 0).T
        away = (rules.home < 0) & (opens > 0)
        self.rows(0, math.inf, (1, others[away]), (-1, opens[away, None]))
        tight = (rules.demand @ (uses > 0) > rules.capacity) & (opens > 0)
        own = np.where(rules.home >= 0, rules.demand[rules.home], 0)[tight, None]
        capacity = rules.capacity[tight, None]
        # HiGHS lets rows be slightly broken, which only relaxes them; `exclude_overloads` mends that.
        self.rows(
            -math.inf,
            1e-9,
            (rules.demand / capacity, others[tight]),
            (own / capacity - 1, opens[tight, None]),
        )

    def exclude(self, columns: Ints) -> None:
        """Not all of these may be 1."""
        self.rows(-math.inf, len(columns) - 1, (1, columns))

    def exclude_overloads(self, rules: hubopt.Rules, uses: Ints, design: Ints) -> None:
        for k in np.flatnonzero(np.bincount(design, rules.demand, len(rules.capacity)) > rules.capacity):
            self.exclude(uses[(design == k) & (rules.demand > 0), k])

    def solve(
        self,
        run: hubopt.Run,
        cutoff: float = math.inf,
        watch: Callable[[float, list[Floats]], None] | None = None,
    ) -> tuple[float, Floats | None]:
        """A lower bound, and the best solution below the cutoff if there is one.

        `watch` is told the bound so far and the new solutions, while HiGHS works.
        """
        highs, stopping = self._highs, threading.Event()
        bound, found = [-math.inf], list[Floats]()

        def on_progress(event: Any) -> None:
            bound[0] = event.data_out.mip_dual_bound
            event.interrupt(stopping.is_set())

        highs.clearCallbacks()
        highs.cbMipInterrupt.subscribe(on_progress)
        highs.cbMipImprovingSolution.subscribe(
            lambda event: found.append(np.array(event.data_out.mip_solution))
        )
        highs.setOptionValue("objective_bound", cutoff)
        highs.setOptionValue(
            "time_limit", max((run.limits.seconds or math.inf) - run.seconds, 0) + _POLL_SECONDS
        )
        worker = threading.Thread(target=highs.run, daemon=True)
        worker.start()
        try:
            while worker.is_alive():
                worker.join(_POLL_SECONDS)
                if watch:
                    watch(min(bound[0], cutoff), [found.pop(0) for _ in range(len(found))])
                run.check()
        finally:
            stopping.set()
            worker.join(10 * _POLL_SECONDS)
        run.check()  # HiGHS may have reached the time limit since the last look.
        return self._outcome(cutoff)

    def _outcome(self, cutoff: float) -> tuple[float, Floats | None]:
        status, info = self._highs.getModelStatus(), self._highs.getInfo()
        if status in (_Status.kInfeasible, _Status.kObjectiveBound):
            return cutoff, None
        if status != _Status.kOptimal:
            raise hubopt.PluginError(f"HiGHS ended with the status {self._highs.modelStatusToString(status)}")
        if info.objective_function_value >= cutoff:
            return cutoff, None
        return info.mip_dual_bound, np.array(self._highs.getSolution().col_value)
