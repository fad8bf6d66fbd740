"""A program written against the release 0d01593, whose figures may not change. Never edit it."""

import json
from pathlib import Path

import numpy as np
import plugin
from pymoo.optimize import minimize

import hubopt
from hubopt.plots import write_report
from hubopt.testing import check_algorithm
from hubopt_obbo import OBBO

for spec in plugin.hubopt_algorithms() + plugin.hubopt_readers():
    hubopt.register(spec)
check_algorithm("climber")
check_algorithm("mutants", {"generations": 5})

figures = {}
instance = hubopt.generate(centers=5, hubs=4, seed=3)
for objective in ("weighted", "time", "fuel", "cost", "pareto"):
    for speed in (False, True):
        problem = hubopt.HubProblem(
            instance, p=2, objective=objective, speed_affects_time=speed, fuel_price=0.01, collection=3
        )
        design = hubopt.evaluate(problem, np.array([0, 2, 2, 0, 2]))
        value, violation = problem.evaluate(problem.encode(design))
        found = [design.max_time, design.litres, design.co2_kg, *design.terms.values(), *value, *violation]
        found += [sum(route.km for route in design.routes()), *problem.prices]
        found += [array.sum() for array in (*problem.times, *problem.costs, problem.costs.access())]
        if objective != "pareto":
            found += [hubopt.solve(problem, name).value for name in ("exact", "enumerator")[: 2 - speed]]
        figures[f"{objective} {speed} {' '.join(design.terms)}"] = found

Path("square.points").write_text("0 0\n0 30\n40 0\n40 30\n20 90\n")
problem = hubopt.HubProblem(hubopt.read("square.points"), p=2, objective="time", weights="all")
seen = []
result = hubopt.solve(
    problem, "climber", seed=2, config={"steps": 30}, callback=lambda run: seen.append(run.bound)
)
assert "climbed" in result.summary()
assert max(seen) <= result.value
hubopt.write_result(result, "result.json")
write_report(result, "report.html")
stored = json.loads(Path("result.json").read_text())
figures["square"] = [stored["value"], minimize(problem, OBBO(pop_size=30), ("n_gen", 20), seed=1).F[0]]
print(json.dumps(figures, indent=1))
