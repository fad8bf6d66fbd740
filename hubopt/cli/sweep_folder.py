"""Making room in a sweep's folder without losing what earlier sweeps left there."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from hubopt.cli import messages
from hubopt.cli.launchers import WORKERS_LOG
from hubopt.errors import InputError
from hubopt.formats.job_json import JOB_FILE, is_unstarted
from hubopt.study import slurm
from hubopt.study.folders import SET_ASIDE, job_folders

SWEEP_FILE = "multirun.yaml"
SCENARIOS_FILE = "scenarios.html"
_SLURM_JOBS = ".slurm-jobs"
# The sweep's own file goes last: while it is there, the jobs beside it count as a sweep's.
_OF_THE_WHOLE_SWEEP = (
    "comparison",
    SCENARIOS_FILE,
    "optimization_results.yaml",
    WORKERS_LOG,
    ".submitit",
    SWEEP_FILE,
)


@contextmanager
def claimed(root: Path) -> Iterator[None]:
    """Refuses a folder into which another sweep, or its Slurm jobs, may still write."""
    root.mkdir(parents=True, exist_ok=True)
    with (root / ".lock").open("w") as lock:
        try:
            import fcntl

            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(f"another sweep is running in {root}; wait for it, or stop it") from None
        except (ImportError, OSError):  # Windows and some network file systems have no such lock.
            pass
        if (root / _SLURM_JOBS).exists():
            ours = (root / _SLURM_JOBS).read_text(encoding="utf-8").split()
            if left := [array for array in slurm.arrays_of(slurm.queued() or ()) if array in ours]:
                raise InputError(
                    f"Slurm still has jobs that write to {root}; wait for them, or stop them with: "
                    f"scancel {' '.join(left)}"
                )
        yield


def note_slurm_jobs(root: Path, arrays: Iterable[str]) -> None:
    with (root / _SLURM_JOBS).open("a", encoding="utf-8") as file:
        print(*arrays, file=file)


def earlier_jobs(root: Path) -> list[Path]:
    """The folders of the jobs that sweeps into this very folder have started. It forgets the unstarted."""
    if not (root / SWEEP_FILE).exists():
        return []
    found = []
    for folder in job_folders(root):
        between = [root / parent for parent in folder.relative_to(root).parents[:-1]]
        if not (folder / JOB_FILE).exists() or any(map(_is_apart, between)):
            continue
        if is_unstarted(folder):
            (folder / JOB_FILE).unlink()
            with suppress(OSError):
                folder.rmdir()
        else:
            found.append(folder)
    return found


def whole_sweep(root: Path, jobs: Iterable[Path]) -> list[Path]:
    """These jobs, and what their sweep left beside them."""
    beside = [root / name for name in _OF_THE_WHOLE_SWEEP] if (root / SWEEP_FILE).exists() else []
    return [*jobs, *filter(Path.exists, beside)]


def set_aside(root: Path, paths: Iterable[Path], what: str, inputs: Iterable[Path] = ()) -> None:
    moved = list(dict.fromkeys(paths))
    if not moved:
        return
    if root in moved:
        raise InputError(f"{root} holds an earlier job; choose another hydra.sweep.dir")
    for given in inputs:
        if any(given.resolve().is_relative_to(path.resolve()) for path in moved):
            raise InputError(f"this sweep would move {given}, which it reads; choose another hydra.sweep.dir")
    aside = next(folder for number in count(1) if not (folder := root / f"earlier-{number}").exists())
    aside.mkdir()
    (aside / SET_ASIDE).touch()
    for path in filter(Path.exists, moved):
        target = aside / path.relative_to(root)
        target.parent.mkdir(parents=True, exist_ok=True)
        path.rename(target)
    messages.say(f"moved {what} to {aside}")


def _is_apart(folder: Path) -> bool:
    return folder.is_symlink() or (folder / SWEEP_FILE).exists()
