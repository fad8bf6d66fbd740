"""What a job returns to a sweeper that optimises, such as Optuna's."""

from omegaconf import DictConfig, ListConfig, OmegaConf

from hubopt.model.result import Result

_WORST = 1e100  # With two values, Optuna's default sampler fails on infinity.


def directions(config: DictConfig, sweeper: DictConfig) -> list[str]:
    """One for each value of a job. Under pareto, a single direction holds for both."""
    given = sweeper.get("direction", "minimize")
    if isinstance(given, ListConfig):
        return [getattr(direction, "name", direction) for direction in given]
    objective = OmegaConf.select(config, "problem.objective", throw_on_resolution_failure=False)
    return [getattr(given, "name", given)] * (2 if objective == "pareto" else 1)


def job_values(result: Result | None, directions: list[str]) -> float | list[float]:
    """The value, or the least of each objective of a front. Without a feasible design, worse than any."""
    if result is None or result.design is None or not result.design.feasible:
        values = [-_WORST if direction == "maximize" else _WORST for direction in directions]
    elif len(directions) == 1 and result.value is not None:
        values = [result.value]
    else:
        front = result.front or [result.design]
        values = [min(point.max_time for point in front), min(point.front_value for point in front)]
    return values if len(values) > 1 else values[0]
