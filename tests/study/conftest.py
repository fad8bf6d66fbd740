import json

import pytest

from hubopt.study.comparison.outputs import compare
from hubopt.study.comparison.runs import load_runs
from hubopt.study.folders import job_folders


class Runs:
    """Result files in version 1 of their format, with figures that a test chooses."""

    def __init__(self, root):
        self.root, self.count = root, 0

    def add(self, algorithm, value=None, *, instance="a", name="net", settings=(), front=None, **keys):
        found = value is not None or front is not None
        content = {
            "format": "hubopt-result",
            "version": 1,
            "status": "feasible" if found else "unknown",
            "value": value,
            "max_time": value,
            "litres": 5,
            "hubs": ["a", "b"],
            "algorithm": algorithm,
            "config": {},
            "seed": 1,
            "seconds": 1.0,
            "evaluations": 100,
            "stop": {},
            "stopped_by": "algorithm",
            "front": [{"max_time": time, "litres": litres} for time, litres in front or ()],
            "settings": {"objective": "pareto" if front else "time", **dict(settings)},
            "instance": {"name": name, "sha256": instance * 64},
            "history": [
                {"seconds": 0.1, "evaluations": 10, "value": 2 * value},
                {"seconds": keys.get("seconds", 1) / 2, "evaluations": 50, "value": value},
            ]
            if value
            else [],
        }
        folder = self.root / str(self.count)
        folder.mkdir(parents=True)
        (folder / "result.json").write_text(json.dumps(content | keys))
        self.count += 1
        return folder

    def compare(self, **options):
        return compare(*load_runs(job_folders(self.root)), **options)

    def table(self, name, *columns, **options):
        header, rows = self.compare(**options).tables[name]
        return [tuple(row[header.index(column)] for column in columns) for row in rows]


@pytest.fixture
def runs(tmp_path):
    return Runs(tmp_path / "runs")
