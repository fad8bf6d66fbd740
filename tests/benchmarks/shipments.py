"""Reading a million shipments, against pandas: `python tests/benchmarks/shipments.py`, on Linux."""

import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pandas as pd
from harness import heading, line

import hubopt
from hubopt.model.geography import straight_distances

TOWNS = 200


def write(path, rows):
    random = np.random.default_rng(1)
    points = random.uniform((8, 48), (14, 53), (TOWNS, 2)).round(4)
    origins = random.integers(TOWNS, size=rows)
    ends = {"origin": origins, "destination": (origins + random.integers(1, TOWNS, size=rows)) % TOWNS}
    columns = {"order_no": np.arange(rows) + 7_000_000, "date": "2026-03-02"}
    for end, towns in ends.items():
        names = np.array([f"Town {town}" for town in range(TOWNS)])[towns]
        columns |= {end: names, f"{end}_lat": points[towns, 1], f"{end}_lon": points[towns, 0]}
    straight = straight_distances(points, points, True)[ends["origin"], ends["destination"]]
    columns["weight_kg"] = random.integers(5, 900, size=rows)
    columns["km"] = (1 + straight * random.uniform(1.25, 1.35, rows)).round(1)
    table = pd.DataFrame(columns)
    table.to_parquet(path) if path.suffix == ".parquet" else table.to_csv(path, index=False)


def with_hubopt(path):
    instance = hubopt.read(path)
    return instance.flow.sum(), instance.distance.collect[instance.flow > 0].sum()


def with_pandas(path):
    """What an analyst would write, knowing the columns and checking nothing."""
    table = pd.read_parquet(path) if path.suffix == ".parquet" else pd.read_csv(path)
    pairs = table.groupby(["origin", "destination"]).agg({"weight_kg": "sum", "km": "median"})
    table.groupby("origin")[["origin_lat", "origin_lon"]].median()
    return pairs["weight_kg"].sum(), pairs["km"].sum()


def measured(read, path):
    before, began = _megabytes("VmRSS"), time.process_time()
    totals = read(path)
    return totals, time.process_time() - began, round(_megabytes("VmHWM") - before)


def _megabytes(key):
    return int(Path("/proc/self/status").read_text().split(f"{key}:")[1].split()[0]) / 1024


def in_own_process(function, *arguments):
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


if __name__ == "__main__":
    heading(
        f"Shipments among {TOWNS} towns",
        "file",
        "rows",
        "CPU s",
        "added MB",
        "pandas CPU s",
        "pandas added MB",
    )
    with tempfile.TemporaryDirectory() as folder:
        for suffix, rows in ((".csv", 250_000), (".csv", 1_000_000), (".parquet", 1_000_000)):
            path = Path(folder) / f"shipments{suffix}"
            in_own_process(write, path, rows)
            ours, theirs = (in_own_process(measured, read, path) for read in (with_hubopt, with_pandas))
            assert np.allclose(ours[0], theirs[0]), (ours, theirs)
            line(suffix, f"{rows:,}", *ours[1:], *theirs[1:])
