import re
import shutil
import subprocess

import pytest

from hubopt.formats.latex import PaperTable, as_latex
from hubopt.study.comparison.outputs import write_tables

needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not on the path")
ODD = r"[=1+1] $\bad{$ a_b|c & 50% #~^<> --`" + '"*'


def faults_in_compiling(folder, size="10pt"):
    inputs = "\n\n".join(rf"\input{{{path.stem}}}" for path in sorted(folder.glob("*.tex")))
    text = (
        rf"\documentclass[{size}]{{article}}\usepackage{{booktabs}}\begin{{document}}{inputs}\end{{document}}"
    )
    (folder / "paper.ltx").write_text(text)
    command = ["pdflatex", "-interaction=nonstopmode", "paper.ltx"]
    log = subprocess.run(command, cwd=folder, capture_output=True, errors="replace").stdout
    assert "Output written" in log
    return re.findall(r"^(?:!|Overfull).*", log, re.MULTILINE)


def test_a_row_a_problem_with_the_best_in_bold(runs, tmp_path):
    for instance, values in (("a", (10, 12)), ("b", (7, 7)), ("c", (None, None))):
        for algorithm, value in zip(("ga", "obbo"), values, strict=True):
            runs.add(
                algorithm,
                value,
                instance=instance,
                name=instance,
                status="feasible" if value else "infeasible",
            )
    write_tables(tmp_path, runs.compare())
    lines = (tmp_path / "summary.tex").read_text().splitlines()
    a, b, c = (next(line for line in lines if line.startswith(f"{name} p=3")) for name in "abc")
    assert a.startswith(r"a p=3 & 10 &  & \textbf{10} & 12 & ")
    assert b.startswith(r"b p=3 & 7 &  & \textbf{7} & \textbf{7} & ")
    assert c.startswith("c p=3 &  & infeasible & ")


@needs_latex
def test_a_large_comparison_compiles_and_fits_its_pages(runs, tmp_path):
    names = ["ga", "W" * 30, "obbo mutation_rate=0.15 pop_size=250", ODD, "東京 Łódź Şile Děčín Ąą", "bbo"]
    for number in range(50):
        for position, name in enumerate(names):
            for seed in (1, 2)[: 1 + (number < 4)]:
                value = 3.1e9 ** (number / 49) * (1 + 1e-7 * (position + seed) * number)
                settings = {"p": number, "discount": number % 2}
                runs.add(
                    name,
                    value,
                    seed=seed,
                    name=names[number % 6],
                    instance=str(number % 6),
                    settings=settings,
                )
    write_tables(tmp_path, runs.compare())
    assert len(list(tmp_path.glob("*.tex"))) == 6
    assert faults_in_compiling(tmp_path) == faults_in_compiling(tmp_path, "12pt") == []


@needs_latex
def test_every_letter_compiles(tmp_path):
    letters = "".join(map(chr, range(1, 0x250)))
    rows = [[letters[first : first + 8], -1e-7] for first in range(0, len(letters), 8)]
    (tmp_path / "letters.tex").write_text(as_latex(PaperTable(["name", "%"], rows)), encoding="utf-8")
    assert faults_in_compiling(tmp_path) == []
