"""Driving the local search kernel in short stretches, between which limits are checked."""

import math
from typing import TYPE_CHECKING

import numpy as np

from hubopt.model.checks import TOLERANCE, Ints
from hubopt.search.kernels import walk_state as dial
from hubopt.search.kernels.chance import streams
from hubopt.search.kernels.walk import wander
from hubopt.search.kernels.walk_cost import appraise
from hubopt.search.kernels.walk_state import State, Terrain, Walk
from hubopt.search.tables import Prices

if TYPE_CHECKING:
    from hubopt.search.run import Run

# Evaluations in a stretch: some hundredths of a second at 200 centers.
_STRETCH = 2000
# Where time can change no more than this share of the value, keeping track of it only slows the walk.
_NEGLIGIBLE = 1e-6


class LocalSearch:
    """Each stretch draws its own settings from wide ranges, so that none has to suit the data."""

    def __init__(self, run: "Run") -> None:
        self._run, self._engine = run, run._engine
        self._centers, self._candidates = self._engine.shape

    def improve(self, best: Ints, patience: int, evaluations: float) -> Ints:
        run = self._run
        last_evaluation = run.evaluations + evaluations
        walk = self._begin(best, feasible=run.evaluate(best).violation[0] == 0)
        # A first descent towards a bold target takes long strides.
        aim, kicks = 0.9, 0
        while walk.dials[dial.BEST_VALUE] > 0:
            rested = self._stretch(aim, kicks, last_evaluation - run.evaluations)
            if not np.array_equal(walk.best, best):
                best = walk.best.copy()
                run.evaluate(best)
            if (rested and kicks == patience) or run.solved or run.evaluations >= last_evaluation:
                break
            if run.random.random() < 0.05:
                walk.current[:] = best
            kicks = patience
            aim = 1 - (TOLERANCE if run.random.random() < 0.5 else self._draw(3e-4, 3e-2))
        return best

    def tidy(self) -> None:
        """Many designs share the best worst time, some with absurd detours: move to one that burns less."""
        run, engine = self._run, self._engine
        if run.best is None or engine.prices.cost or not run.best_value:
            return
        time, litres = run.best_value, float(engine.costs.weight.sum() * engine.costs.collect.mean()) or 1.0
        terrain = Terrain.of(engine.rules, engine.guide, engine.times, engine.costs)
        walk = self._load(terrain, run.best, Prices(1e5 * litres / time, 1), time, math.inf)
        walk.dials[[dial.STEP, dial.PRESSURE]] = time, 1e3 * litres / time
        walk.dials[dial.TOLL] = 1e6 * litres / (engine.rules.demand.mean() or 1)
        wander(terrain, self._state, walk, 1 + 1e-14, 0.0, 0.0, 0.5, 300, 1e6)
        value, violation = engine.evaluate(walk.best[None])
        if violation[0] == 0 and run.bound * (1 - TOLERANCE) <= value[0] <= time:
            run.best, run.best_value = walk.best.copy(), float(value[0])

    def _begin(self, design: Ints, feasible: bool) -> Walk:
        engine = self._engine
        time, cost = (float(part[0]) for part in engine.parts(design[None]))
        prices, terrain = self._prices(time, cost), engine.terrain
        if prices.time and prices.time * (time - engine.time_bound) < _NEGLIGIBLE * prices.cost * cost:
            prices, terrain = Prices(0, prices.cost), terrain._replace(weight_out=np.empty((0, 0)))
        value = prices.time * time + prices.cost * cost
        walk = self._load(terrain, design, prices, time, value if feasible else math.inf)
        walk.dials[dial.TOLL] = (value or 1) / (engine.rules.demand.sum() or 1)
        walk.dials[dial.HEAT] = 1e-4 * value / self._centers
        return walk

    def _load(self, terrain: Terrain, design: Ints, prices: Prices, time: float, value: float) -> Walk:
        self._terrain, self._state = terrain, State.sized(terrain, self._engine.rules.p)
        self._walk = walk = Walk.sized(terrain, self._state)
        walk.current[:] = walk.best[:] = design
        walk.stream[:] = streams(self._run.random, 1)[0]
        walk.dials[[dial.TIME_PRICE, dial.COST_PRICE, dial.BEST_TIME, dial.BEST_VALUE]] = *prices, time, value
        walk.dials[dial.SURCHARGE] = 0.3 * terrain.demand.mean()
        return walk

    def _prices(self, time: float, cost: float) -> Prices:
        if not self._engine.pareto:
            return self._engine.prices
        points = self._run._archive.points
        spans = np.ptp(points, axis=0) if len(points) > 1 else np.array([time, cost])
        return Prices(self._draw(0.01, 100) / (spans[0] or 1), 1 / (spans[1] or 1))

    def _stretch(self, aim: float, patience: int, evaluations: float) -> bool:
        """True if it ran out of patience before it ran out of moves."""
        run, walk, dials = self._run, self._walk, self._walk.dials
        run.check()
        prices = Prices(*dials[[dial.TIME_PRICE, dial.COST_PRICE]])
        if prices.cost:
            appeal = np.empty(self._candidates)
            appraise(self._terrain, self._state, walk, np.empty(self._centers), appeal)
            walk.popular[:] = walk.popular[np.argsort(-appeal[walk.popular], kind="stable")]
        dials[dial.STEP] = (dials[dial.BEST_TIME] or 1) * self._draw(1e-4, 1e-2)
        dials[dial.PRESSURE] = prices.time * (self._draw(0.03, 1) if prices.cost else 1)
        dials[dial.MOVES] = 0
        floor = self._engine.time_bound * (1 + TOLERANCE / 2) if prices.time else 0.0
        # One evaluation is kept back for the design that the stretch finds.
        left = (run.limits.evaluations or 2**62) - run.evaluations - 1
        most_moves = float(min(left, evaluations, _STRETCH) * self._centers)
        uphill, promising = (
            self._draw(0.03, 0.2),
            self._draw(0.03, 0.4),
        )
        wander(self._terrain, self._state, walk, aim, floor, uphill, promising, patience, most_moves)
        run.evaluations += max(1, min(math.ceil(dials[dial.MOVES] / self._centers), left))
        return bool(dials[dial.MOVES] < most_moves)

    def _draw(self, low: float, high: float) -> float:
        return math.exp(self._run.random.uniform(math.log(low), math.log(high)))
