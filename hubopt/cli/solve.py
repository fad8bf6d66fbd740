"""task=solve"""

from hubopt import registry
from hubopt.cli.designs import given_design
from hubopt.cli.outputs import check_folder, publish, wants_report
from hubopt.cli.problems import build_problem
from hubopt.cli.progress import Watcher
from hubopt.cli.request import Request
from hubopt.errors import HubOptError
from hubopt.hookspecs import AlgorithmSpec
from hubopt.solving import solve


def run(request: Request) -> None:
    check_folder(request)
    config, report = request.section("algorithm"), wants_report(request)
    name = config.pop("name")
    entry = registry.find_entry(AlgorithmSpec, name)
    problem = build_problem(request.section("problem"))
    with Watcher(request.folder / "allocation.csv", bar=not request.in_sweep) as watcher:
        result = solve(
            problem,
            name,
            seed=request.config["seed"],
            design=given_design(request)[0],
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
