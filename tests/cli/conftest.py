import logging
import sys
import warnings
from types import SimpleNamespace

import pytest
from hydra.core.config_store import ConfigStore
from hydra.core.plugins import Plugins

from hubopt.cli import main, sweep


@pytest.fixture
def here(tmp_path, monkeypatch, capsys):
    """As `cli`, but in this process, which spares the start-up."""
    monkeypatch.chdir(tmp_path)
    Plugins.instance()  # Fills the store, once for each process.

    def run(*arguments, ok=True, out="out"):
        folder = [f"hydra.{'sweep' if '-m' in arguments else 'run'}.dir={out}"] if out else []
        with monkeypatch.context() as patch, warnings.catch_warnings(), pytest.raises(SystemExit) as ending:
            patch.setattr(sys, "argv", ["hubopt", *map(str, arguments), *folder])
            patch.setenv("HYDRA_FULL_ERROR", "")
            patch.setattr(sweep.SweepStart, "sweep", None)
            patch.setitem(ConfigStore.instance().repo, "hydra", dict(ConfigStore.instance().repo["hydra"]))
            for logger in map(logging.getLogger, (None, "hubopt")):
                for name, value in (("handlers", []), ("propagate", True), ("level", logger.level)):
                    patch.setattr(logger, name, value)
            main.main()
        stdout, stderr = capsys.readouterr()
        assert (ending.value.code == 0) == ok, stderr
        return SimpleNamespace(stdout=stdout, stderr=stderr)

    return run
