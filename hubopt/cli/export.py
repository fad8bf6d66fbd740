"""task=export"""

from hubopt.cli import messages
from hubopt.cli.problems import build_problem
from hubopt.cli.request import Request
from hubopt.errors import InputError
from hubopt.formats.csv_writer import write_csv
from hubopt.formats.milp.hub_model import hub_program
from hubopt.formats.milp.program import labels
from hubopt.formats.milp.writer import write_program
from hubopt.model.checks import counted
from hubopt.model.feasibility import proof_of_infeasibility
from hubopt.model.settings import Settings, fingerprint_under, stored_settings
from hubopt.model.summary import printable
from hubopt.study.spelling import dotted, spelt


def run(request: Request) -> None:
    if request.config["design"] is not None:
        raise InputError("task=export writes the problem, and takes no design; leave design= out")
    problem = build_problem(request.section("problem"))
    instance, program = problem.instance, hub_program(problem.formulation)
    usual = set(dotted(stored_settings(Settings())))
    settings = dotted(stored_settings(problem.settings))
    asked = spelt(
        {key: value for key, value in settings if (key, value) not in usual or key in ("p", "objective")}
    )
    remarks = [
        f"{instance.name}: {asked}",
        f"Instance SHA-256: {fingerprint_under(instance, problem.settings)}",
    ]
    paths = [request.folder / name for name in ("model.lp", "model.mps")]
    write_program(program, paths, remarks)
    kinds = (("center", instance.centers), ("hub", instance.hubs))
    rows = ((kind, *pair) for kind, names in kinds for pair in zip(labels(names), names, strict=True))
    write_csv(request.folder / "model-names.csv", ("kind", "label", "name"), rows)
    if proof := proof_of_infeasibility(problem.formulation.network):
        messages.say(f"warning: the model is infeasible: {proof}")
    size = (
        f"{counted(len(program.column_names), 'variable')}, {counted(len(program.row_names), 'constraint')}"
    )
    lines = [
        ("Problem", remarks[0]),
        ("Model", size),
        *(("Note", note) for note in (*instance.notes, *problem.notes)),
    ]
    for label, text in (*lines, *(("Files", str(path)) for path in paths)):
        print(f"{label:<12}{printable(text)}")
