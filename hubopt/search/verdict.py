"""From a finished run to a Result whose every design was evaluated again, without the kernels."""

import math
from typing import Any

import numpy as np

from hubopt.errors import PluginError
from hubopt.model.design import Design, evaluate_design
from hubopt.search.front_metrics import front_metrics, knee
from hubopt.search.run import Run

# Kernels and plain code add in different orders.
_AGREEMENT = 1e-9
# Curves give a large network a front of millions of points, each of which costs n² to check and n to write.
_CURVE_TRIPS, _LEAST_POINTS = 2_000_000, 100


def adopt_claims(run: Run, optimum: Any) -> None:
    """Take in what a pymoo algorithm calls its optimum, which it may have worked out on its own."""
    for individual in optimum if optimum is not None else ():
        if individual.X is None or not individual.feas:
            continue
        designs, malformed = run.problem._decode_strictly(individual.X)
        scores = run._engine.evaluate(designs)
        if malformed[0] or scores.violation[0]:
            broken = evaluate_design(run.problem._network, designs[0]).violations
            cause = "a center has not exactly one hub" if malformed[0] or not broken else broken[0]
            raise PluginError(f"the algorithm calls an infeasible design its best: {cause}")
        claimed = np.ravel(individual.F)
        if claimed.shape != np.ravel(scores.value).shape or not np.allclose(claimed, scores.value, 1e-6, 0):
            raise PluginError(
                f"the algorithm gives its best design the value {claimed}, but it is {scores.value}"
            )
        run._count(designs, scores)
        run.evaluations -= 1


def verdict(run: Run) -> dict[str, Any]:
    """The fields of the Result that depend on what the run found."""
    _challenge_proof(run)
    if len(run._archive.points):
        return _front_verdict(run)
    if run.best is not None:
        design = evaluate_design(run.problem._network, run.best)
        _confirm(design, [design.value], [run.best_value])
        bound = design.value if run.solved else run.bound
        return {"status": "optimal" if run.solved else "feasible", "design": design, "bound": bound}
    if run.bound == math.inf:
        capacities = f"no choice of {run.problem.settings.p} hubs can take every center within its capacities"
        return {"status": "infeasible", "reason": f"the search proved that {capacities}"}
    return {
        "status": "unknown",
        "bound": None if run._engine.pareto else run.bound,
        "reason": "no feasible design was found; allow more time, or let algorithm=exact settle it",
    }


def _challenge_proof(run: Run) -> None:
    """A proof cannot be checked here, but a few random designs expose a reckless one."""
    if run._proved > run._engine.bound:
        value, violation = run._engine.evaluate(run.sample(20))
        run._check_bound(float(value[violation == 0].min(initial=math.inf)))


def _front_verdict(run: Run) -> dict[str, Any]:
    archive, network = run._archive, run.problem._network
    found = len(archive.points)
    most = max(_LEAST_POINTS, _CURVE_TRIPS // network.instance.flow.size) if run._engine.has_curves else found
    kept = np.linspace(0, found - 1, min(most, found)).round().astype(int)
    if most < found:
        run.note(f"The front has {found:,} points, of which {most:,} evenly spread ones are reported.")
    points = archive.points[kept]
    front = [evaluate_design(network, archive.design(row), archive.points[row, 0]) for row in kept]
    for design, point in zip(front, points, strict=True):
        _confirm(design, [design.max_time, design.litres], point.tolist())
    metrics = front_metrics(points)
    return {"status": "feasible", "design": front[knee(points)], "front": front, "front_metrics": metrics}


def _confirm(design: Design, figures: list[Any], searched: list[float]) -> None:
    if design.violations or not np.allclose(figures, searched, _AGREEMENT, 0):
        cause = design.violations[0] if design.violations else f"its figures are {figures}, not {searched}"
        raise PluginError(f"the design that the search found fails the independent check: {cause}")
