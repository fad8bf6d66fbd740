"""Sorting runs into problems and contenders, and naming both."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

from hubopt.model.best_known import BestKnown
from hubopt.model.checks import TOLERANCE
from hubopt.study.comparison.runs import RunRecord
from hubopt.study.fronts import shared_metrics
from hubopt.study.spelling import Keys, spelt

Item = TypeVar("Item")
Key = TypeVar("Key", bound=Hashable)
# These come with an instance or its objective, so they differ without anyone having set them.
_OF_THE_INSTANCE = ("fuel_price", "unit_kg", "distance_scale", "collection", "distribution", "opening_cost")


@dataclass(frozen=True, eq=False)
class Case:
    """One instance under one set of settings. `runs` has each contender's, one for each seed.

    `listed` is from the user's optima or the library. A hit is at most `within` % above the best known.
    """

    instance: str
    settings: dict[str, str]
    telling: dict[str, str]
    runs: dict[str, list[RunRecord]]
    listed: BestKnown | None = None
    within: float = 0.0

    @property
    def label(self) -> str:
        return f"{self.instance} {spelt(self.telling)}"

    @property
    def objective(self) -> str:
        return self.settings["objective"]

    @property
    def against_time(self) -> str:
        """The second objective of a front."""
        has_costs = any(key.startswith("extras.") and kind == "cost" for key, kind in self.settings.items())
        return "cost" if has_costs or self.settings["front"] == "money" else "litres"

    @property
    def measures(self) -> tuple[str, ...]:
        return ("MOCV", "hypervolume") if self.objective == "pareto" else ("value",)

    @cached_property
    def solved(self) -> list[RunRecord]:
        return [run for runs in self.runs.values() for run in runs if run.figures]

    @cached_property
    def optimum(self) -> float | None:
        proved = (run.figures.get("value") for run in self.solved if run.status == "optimal")
        listed = self.listed.value if self.listed and self.listed.proved else None
        return min((value for value in proved if value is not None), default=listed)

    @cached_property
    def best_found(self) -> float | None:
        return min((run.figures["value"] for run in self.solved if "value" in run.figures), default=None)

    @property
    def best_known(self) -> float | None:
        return self.listed.value if self.listed else self.best_found

    def percent_above(self, value: float, reference: float | None) -> float | None:
        """None without a reference, or above a reference of 0. A listed one has been rounded."""
        if reference is None:
            return None
        is_listed = self.listed is not None and self.listed.value == reference
        gap = (self.listed if self.listed and is_listed else BestKnown(reference, False, "")).gap(value)
        return None if gap is None else 100 * gap

    def hits(self, contender: str) -> dict[RunRecord, dict[str, float]]:
        """The runs that reached the target, each with the seconds and evaluations that it took."""
        if self.best_known is None:
            return {}
        slack = max(TOLERANCE * self.best_known, self.listed.precision if self.listed else 0)
        target = self.best_known * (1 + self.within / 100) + slack
        return {run: spent for run in self.runs.get(contender, ()) if (spent := run.effort_to(target))}

    def scores(self, contender: str, measure: str) -> dict[int, float]:
        """By seed, for the runs that found a design."""
        return {run.seed: self._scores[run][measure] for run in self.runs.get(contender, ()) if run.figures}

    @cached_property
    def _scores(self) -> dict[RunRecord, dict[str, float]]:
        if self.objective != "pareto":
            return {run: run.figures for run in self.solved}
        return {
            run: run.figures | {"MOCV": metrics["mocv"], "hypervolume": metrics["hypervolume"]}
            for run, metrics in zip(
                self.solved, shared_metrics([run.front for run in self.solved]), strict=True
            )
        }


def sort_into_cases(runs: Sequence[RunRecord], within: float = 0.0) -> list[Case]:
    """Of runs that repeat a problem, a contender and a seed, the first is kept."""
    contenders, instances = _contenders(runs), _instances(runs)
    problems = grouped(runs, lambda run: (run.fingerprint, run.settings))
    telling = set(_varying(settings for _, settings in problems)) - set(_OF_THE_INSTANCE)
    told = grouped(
        problems, lambda problem: (problem[0], *(item for item in problem[1] if item[0] in telling))
    )
    for alike in told.values():
        telling.update(_varying(settings for _, settings in alike))
    return [
        Case(
            instances[fingerprint],
            dict(settings),
            {key: dict(settings).get(key, "null") for key in ("p", *sorted(telling))},
            {
                name: [repeats[0] for repeats in grouped(own, lambda run: run.seed).values()]
                for name, own in grouped(members, contenders.__getitem__).items()
            },
            min(filter(None, (run.best_known for run in members)), default=None),
            within,
        )
        for (fingerprint, settings), members in problems.items()
    ]


def contenders_of(cases: Iterable[Case]) -> list[str]:
    return list(dict.fromkeys(name for case in cases for name in case.runs))


def grouped(items: Iterable[Item], key: Callable[[Item], Key]) -> dict[Key, list[Item]]:
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return dict(groups)


def _contenders(runs: Sequence[RunRecord]) -> dict[RunRecord, str]:
    """An algorithm and its config. Limits count too if they differ on one problem, not if they go with it."""
    names = {}
    for algorithm, own in grouped(runs, lambda run: run.algorithm).items():
        alike = grouped(own, lambda run: (run.fingerprint, run.settings, run.config)).values()
        limits = {key for members in alike for key in _varying(run.stop for run in members)}
        telling = [*_varying(run.config for run in own), *sorted(limits)]
        for run in own:
            values = dict(run.config + run.stop)
            names[run] = (
                f"{algorithm} {spelt({key: values[key] for key in telling if key in values})}".strip()
            )
    return names


def _instances(runs: Sequence[RunRecord]) -> dict[str, str]:
    names = {run.fingerprint: run.instance for run in reversed(runs)}
    namesakes = grouped(names, names.__getitem__)
    return {digest: name + f" #{digest[:8]}" * (len(namesakes[name]) > 1) for digest, name in names.items()}


def _varying(variants: Iterable[Keys]) -> list[str]:
    distinct = [set(keys) for keys in set(variants)]
    return sorted({key for key, _ in set.union(*distinct) - set.intersection(*distinct)}) if distinct else []
