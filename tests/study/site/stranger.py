"""A third party's plugin. With this folder on PYTHONPATH it counts as installed."""

import os
import time
from dataclasses import dataclass
from pathlib import Path

import hubopt

BEST = {"effort": 2, "mood": "keen", "share": 0.1}


@dataclass(eq=False, kw_only=True)
class Planted(hubopt.HubAlgorithm):
    """Random search with five times the samples for each setting that is at its planted best."""

    effort: int = 1
    mood: str = "calm"
    share: float = 0.5
    fault: str | None = None

    def search(self, run):
        run.note(" ".join(os.environ.get(f"{name}_NUM_THREADS", "-") for name in ("NUMBA", "OPENBLAS")))
        if "crash" in (self.fault, self.mood):
            raise RuntimeError("planted crash")
        if self.fault == "exit":
            raise SystemExit(3)
        if self.fault == "die":
            os._exit(9)
        while self.effort == 3 and Path("hold").exists():
            Path(f"held-{os.getpid()}").touch()
            time.sleep(0.02)
            run.check()
        if self.mood != "idle":
            run.evaluate(run.sample(5 ** sum(getattr(self, name) == best for name, best in BEST.items())))
        yield


SPEC = hubopt.AlgorithmSpec(
    "planted",
    Planted,
    factors={"effort": (1, 2, 3), "mood": ("calm", "wild", "keen"), "share": (0.1, 0.5, 0.9)},
)


@hubopt.hookimpl
def hubopt_algorithms():
    return [SPEC]
