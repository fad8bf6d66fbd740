"""From the keys of task=tune to a Plan."""

from hubopt import registry
from hubopt.cli import messages
from hubopt.cli.problems import build_problem
from hubopt.cli.request import Request
from hubopt.errors import InputError
from hubopt.hookspecs import AlgorithmSpec
from hubopt.model import checks
from hubopt.model.feasibility import proof_of_infeasibility
from hubopt.model.settings import Settings
from hubopt.search.limits import Limits
from hubopt.search.problem import HubProblem
from hubopt.study.tuning.plan import Plan, settle_factors

_SEEDS_ON_ONE_PROBLEM = 15


def build_plan(request: Request) -> tuple[Plan, str]:
    """The plan, and why it has its objective."""
    options, config, stop = map(request.section, ("tuning", "algorithm", "stop"))
    checks.check_keys("key under tuning:", options, ("array", "problems", "seeds", "factors"))
    if not isinstance(options["factors"], dict):
        raise InputError("tuning.factors takes levels by name, as in tuning.factors.pop_size=[20,40,80]")
    if request.config["design"] is not None:
        raise InputError("task=tune starts its trials from no design; leave design= out")
    spec = registry.find_algorithm(config.pop("name"))
    factors = settle_factors(
        spec, options["factors"], [key for key in config if request.sets(f"algorithm.{key}")]
    )
    objective, reason = _objective(request, spec)
    problems = _problems(request, objective, checks.whole("tuning.problems", options["problems"], 1))
    usual = 1 if len(problems) > 1 else _SEEDS_ON_ONE_PROBLEM
    seeds = checks.whole("tuning.seeds", usual if options["seeds"] is None else options["seeds"], 1)
    first = checks.whole("seed", request.config["seed"])
    plan = Plan(
        algorithm=spec.name,
        config=config,
        factors=factors,
        problems=problems,
        seeds=range(first, first + seeds),
        array=options["array"],
        limits=Limits.checked(**stop),
    )
    return plan, reason


def _objective(request: Request, spec: AlgorithmSpec) -> tuple[str, str]:
    objective = request.section("problem")["objective"]
    if request.sets("problem.objective"):
        return objective, "as you set it"
    if objective != Settings.objective:
        return objective, "the problem's own; problem.objective= sets another"
    if "pareto" in spec.objectives:
        return "pareto", "the default in tuning; problem.objective= sets another"
    objective = objective if objective in spec.objectives else spec.objectives[0]
    return objective, f"since {spec.name} does not handle pareto"


def _problems(request: Request, objective: str, count: int) -> list[HubProblem]:
    """Generated instances take the seeds from problem.seed on."""
    keys = request.section("problem")
    keys["objective"] = objective
    problems = [build_problem(keys)]
    if keys["source"] in ("generated", "paper"):
        problems += [build_problem(keys | {"seed": keys["seed"] + offset}) for offset in range(1, count)]
    proofs = {
        problem: proof
        for problem in problems
        if (proof := proof_of_infeasibility(problem.formulation.network))
    }
    if len(proofs) == len(problems):
        raise InputError(f"infeasible, so there is nothing to tune: {proofs[problems[0]]}")
    for problem, proof in proofs.items():
        messages.say(f"warning: {problem.instance.name} is infeasible, and left out: {proof}")
    return [problem for problem in problems if problem not in proofs]
