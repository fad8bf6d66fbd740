"""task=evaluate"""

from hubopt.cli.designs import given_design, given_result
from hubopt.cli.outputs import check_folder, publish, wants_report
from hubopt.cli.problems import build_instance
from hubopt.cli.request import Request
from hubopt.errors import InputError
from hubopt.formats.result_json import RESULT_FILE, changed_settings, read_result
from hubopt.library.records import best_known
from hubopt.model.checks import counted
from hubopt.model.result import Result
from hubopt.model.settings import Settings
from hubopt.search.problem import HubProblem
from hubopt.solving import evaluate


def run(request: Request) -> Result:
    check_folder(request)
    report, source = wants_report(request), given_result(request)
    if source and source.resolve() == (request.folder / RESULT_FILE).resolve():
        raise InputError(f"this would replace {source}, the run that it reads; choose another hydra.run.dir")
    stored = read_result(source) if source else None
    allocation, deadline = given_design(request, stored)
    if allocation is None:
        raise InputError("task=evaluate needs design=, a CSV with the columns center and hub")
    instance, settings = build_instance(request.section("problem"))
    notes = []
    p_was_set = settings["p"] != Settings.p or request.sets("problem.p")
    if not p_was_set and len(set(allocation.values())) != Settings.p:
        settings["p"] = len(set(allocation.values()))
        notes.append(f"problem.p was not set, so it is the design's {settings['p']}.")
    problem = HubProblem(instance, **settings)
    if stored and (changed := changed_settings(stored, problem.settings)):
        notes.append(f"The design's own run had other settings for {', '.join(changed)}.")
    design = evaluate(problem, allocation, deadline=deadline)
    result = Result(
        status="feasible" if design.feasible else "infeasible",
        reason=None
        if design.feasible
        else f"this design breaks {counted(len(design.violations), 'constraint')}",
        instance=instance,
        settings=problem.settings,
        design=design,
        best_known=best_known(problem.formulation.network) if design.feasible else None,
        notes=[*problem.notes, *notes],
    )
    publish(request, result, report=report)
    return result
