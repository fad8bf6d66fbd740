"""What the benchmarks share: the public instances, and printing tables."""

import csv
import os
import platform
import re
from functools import cache
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np
from omegaconf import OmegaConf

import hubopt

DATA = Path(os.environ.get("HUBOPT_DATA", Path(__file__).resolve().parents[3] / "shared" / "data"))

EXPERIMENTS = Path(__file__).resolve().parents[2] / "conf" / "experiment"
SUITES = sorted(path.stem for kind in ("center", "median") for path in EXPERIMENTS.glob(f"{kind}_*.yaml"))


def suite(name):
    """The problems of `experiment=NAME`, each as a benchmark's name and the keywords of HubProblem."""
    preset = OmegaConf.merge(*(OmegaConf.load(EXPERIMENTS / f"{each}.yaml") for each in ("center_cab", name)))
    grid = (
        str(preset.hydra.sweeper.params[f"problem.{key}"]).split(",") for key in ("name", "p", "discount")
    )
    for benchmark, p, discount in product(*grid):
        settings = {"objective": preset.problem.objective, "p": p if p == "any" else int(p)}
        yield benchmark, settings | {"discount": float(discount)}


class Row(NamedTuple):
    file: str
    capacities: str
    settings: dict
    value: float
    kind: str

    @property
    def label(self):
        parts = [self.file, self.capacities, *(str(self.settings[key]) for key in ("objective", "weights"))]
        return " ".join(filter(None, parts)) + f" p={self.settings['p']} discount={self.settings['discount']}"

    @property
    def target(self):
        """The value, with room for the digits that it was rounded to."""
        return self.value + (0.006 if self.kind == "published" else min(6e-4, 1e-6 * self.value))

    def problem(self):
        return hubopt.HubProblem(instance(self.file, self.capacities), **self.settings)


@cache
def instance(file, capacities=""):
    options = {"tables": {"flow": "flow_original"}} if file.endswith("turkey.xlsx") else {}
    return hubopt.read(DATA / file, capacity_path=DATA / capacities if capacities else None, **options)


def rows():
    with (DATA / "expected.csv").open() as file:
        for row in csv.DictReader(file):
            settings = {"p": int(row["p"]), "discount": float(row["discount"])}
            settings |= {key: row[key] for key in ("objective", "weights")}
            settings |= {"unit_kg": 300, "fuel_price": 150} if row["file"].startswith("generated") else {}
            yield Row(row["file"], row["capacity_file"], settings, float(row["value"]), row["kind"])
    costs = {"objective": "cost", "weights": "all", "discount": 0.75, "collection": 3, "distribution": 2}
    published = (DATA / "ap/Solutions-USApHMP.txt").read_text()
    for size, p, value in re.findall(r"n=(\d+), p=(\d+)\s*:\s*Objective\s*:\s*([\d.]+)", published):
        yield Row(
            f"ap/{size}.3", "", {"p": int(p), "distance_scale": 0.001, **costs}, float(value), "published"
        )


def row(pattern):
    return next(row for row in rows() if re.search(pattern, row.label))


def clustered(size, seed=0):
    """Towns around 25 cities on a plane of 1,000 km, with random flows."""
    random = np.random.default_rng(seed)
    points = (
        60 * random.normal(size=(size, 2)) + random.uniform(0, 1000, (25, 2))[random.integers(25, size=size)]
    )
    distance = np.hypot(*(axis[:, None] - axis for axis in points.T))
    return hubopt.Instance.from_matrices(distance=distance, flow=random.uniform(0, 10, (size, size)))


def heading(title, *columns):
    print(f"\n## {title} ({platform.machine()}, {os.cpu_count()} cores)\n")
    line(*columns)
    line(*["---"] * len(columns))


def line(*cells):
    print(
        "| " + " | ".join(f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in cells) + " |",
        flush=True,
    )
