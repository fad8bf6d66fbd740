"""task=solve"""

from contextlib import chdir

from hubopt import registry
from hubopt.cli.designs import given_design
from hubopt.cli.outputs import check_folder, publish, wants_report
from hubopt.cli.problems import build_problem
from hubopt.cli.progress import Watcher
from hubopt.cli.request import Request
from hubopt.errors import HubOptError
from hubopt.hookspecs import AlgorithmSpec
from hubopt.model.result import Result
from hubopt.solving import solve


def run(request: Request) -> Result:
    check_folder(request)
    config, report = request.section("algorithm"), wants_report(request)
    name = config.pop("name")
    entry = registry.find_entry(AlgorithmSpec, name)
    problem = build_problem(request.section("problem"))
    start, _ = given_design(request)
    watcher = Watcher(request.folder / "allocation.csv", bar=not request.in_sweep)
    with watcher, chdir(request.search_folder):
        result = solve(
            problem,
            name,
            seed=request.config["seed"],
            design=start,
            config=config,
            threads=request.config["threads"],
            callback=watcher,
            **request.section("stop"),
        )
    publish(request, result, report=report, plugin={entry.package: entry.version})
    if result.stopped_by == "interrupt":
        raise KeyboardInterrupt
    # In a sweep, that a problem has no design is one finding among others.
    if result.design is None and not request.in_sweep:
        raise HubOptError(f"{result.status}: {result.reason}")
    return result
