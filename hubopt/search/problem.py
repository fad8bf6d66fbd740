"""The hub problem for pymoo: a bit for every center and candidate hub."""

import copy
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from pymoo.core.problem import Problem

from hubopt.errors import InputError
from hubopt.model.allocation import as_indices
from hubopt.model.checks import Bools, Floats, Ints
from hubopt.model.instance import Instance
from hubopt.model.network import Network
from hubopt.model.settings import Settings, settle
from hubopt.search.tables import Prices, Rules, Trips

if TYPE_CHECKING:
    from hubopt.search.engine import Engine
    from hubopt.search.run import Run


class HubProblem(Problem):
    """An instance under settings, which are the keys under `problem.`, such as `p=4`.

    Bit `i * len(instance.hubs) + k` puts center i on hub k. The one constraint is 0 for a
    feasible design. `pareto` has two objectives, the others one.
    """

    def __init__(self, instance: Instance, **settings: Any) -> None:
        if not isinstance(instance, Instance):
            raise InputError(f"HubProblem needs an Instance, such as hubopt.read gives, not {instance!r}")
        self.instance = instance
        self.settings: Settings = settle(instance, settings)
        self._network = Network(instance, self.settings)
        self._shape = len(instance.centers), len(instance.hubs)
        self._run: Run | None = None
        objectives = 2 if self.settings.objective == "pareto" else 1
        super().__init__(n_var=self._shape[0] * self._shape[1], n_obj=objectives, n_ieq_constr=1, vtype=bool)
        self.xl, self.xu = (np.broadcast_to(limit, self.n_var) for limit in (0.0, 1.0))

    @property
    def rules(self) -> Rules:
        return self._engine.rules

    @property
    def times(self) -> Trips:
        """The trips whose worst is max_time."""
        return self._engine.times

    @property
    def costs(self) -> Trips:
        """The trips whose sum is the litres, or the cost under that objective."""
        return self._engine.costs

    @property
    def prices(self) -> Prices:
        return self._engine.prices

    def encode(self, designs: Any) -> Bools:
        """The bits of a Design, of a mapping from centers to hubs, or of rows of hub positions."""
        if not isinstance(designs, np.ndarray | list | tuple):
            designs = as_indices(self.instance, designs)
        rows = self._engine.as_designs(designs)
        bits = np.zeros((len(rows), *self._shape), bool)
        np.put_along_axis(bits, rows[:, :, None], True, axis=2)
        return bits.reshape(*np.shape(designs)[:-1], self.n_var)

    def decode(self, bits: Any) -> Ints:
        """The position of each center's hub, which is its first set bit."""
        return np.asarray(self._as_matrices(bits).argmax(axis=2).reshape(*np.shape(bits)[:-1], -1))

    def _as_matrices(self, bits: Any) -> Bools:
        bits = np.asarray(bits)
        if bits.shape[-1:] != (self.n_var,):
            raise InputError(f"a design has {self.n_var} bits, not the shape {bits.shape}")
        flags: Bools = np.require(bits if bits.dtype == bool else bits > 0.5, None, ["C", "W"])
        return flags.reshape(-1, *self._shape)

    def _decode_strictly(self, bits: Any) -> tuple[Ints, Floats]:
        """The designs, and how many centers of each have not exactly one hub."""
        matrices = self._as_matrices(bits)
        return matrices.argmax(axis=2), (np.count_nonzero(matrices, axis=2) != 1).sum(axis=1).astype(float)

    def _evaluate(self, x: Any, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        designs, malformed = self._decode_strictly(x)
        scores = self._run._evaluate(designs, malformed) if self._run else self._engine.evaluate(designs)
        out["F"], out["G"] = scores.value, np.maximum(scores.violation, malformed)

    @cached_property
    def _engine(self) -> "Engine":
        from hubopt.search.engine import Engine  # Loads numba.

        return Engine(self._network)

    def __deepcopy__(self, memo: dict[int, Any]) -> "HubProblem":
        """The data never changes, so pymoo's copies share it."""
        return copy.copy(self)

    def __repr__(self) -> str:
        return f"<HubProblem {self.instance.name!r}: p={self.settings.p}, {self.settings.objective}>"
