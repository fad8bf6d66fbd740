import os
import subprocess
import sys
from pathlib import Path

import pytest

SHARED_DATA = Path(os.environ.get("HUBOPT_DATA", Path(__file__).resolve().parents[2] / "shared" / "data"))


@pytest.fixture(scope="session")
def data():
    """The folder of public benchmark files, which are not part of this project."""
    if not SHARED_DATA.is_dir():
        pytest.skip("HUBOPT_DATA names no folder with the public benchmark files")
    return SHARED_DATA


@pytest.fixture
def cli(tmp_path):
    """Runs `python -m hubopt` in a temporary folder, with its output in `out` there."""

    def run(*arguments, ok=True, out="out", **options):
        folder = f"hydra.{'sweep' if '-m' in arguments else 'run'}.dir={out}"
        command = [sys.executable, "-m", "hubopt", *map(str, arguments), *([folder] if out else [])]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8", **options)
        assert (done.returncode == 0) == ok, done.stderr
        assert "Traceback" not in done.stderr, done.stderr
        return done

    return run
