"""Where the parameters, coordinates, opening costs and matrices of a benchmark file may lie."""

import math
import re
from collections.abc import Iterable, Iterator
from itertools import accumulate, product
from typing import NamedTuple

import numpy as np

from hubopt.errors import InputError
from hubopt.model.checks import MAX_NODES, Floats

BODIES = {
    "ap": ("coordinates", "flow"),
    "flow-distance": ("flow", "distance"),
    "distance-flow": ("distance", "flow"),
    "interleaved": ("pairs",),
}
_LISTS = ("costs", "capacities")
_MOST_PARAMETERS = 7
_BLOCK = re.compile(r"\d{1,3}|coordinates|costs|capacities|flow|distance|pairs")

Block = str | int


class Plan(NamedTuple):
    """The blocks of a file in order. A number stands for so many parameters, n among them."""

    size: int
    blocks: tuple[Block, ...]

    def __str__(self) -> str:
        return "+".join(map(str, self.blocks))

    @property
    def layout(self) -> str | None:
        body = tuple(block for block in self.blocks if isinstance(block, str) and block not in _LISTS)
        return next((name for name, blocks in BODIES.items() if blocks == body), None)

    @property
    def ends(self) -> list[int]:
        lengths = dict.fromkeys(_LISTS, self.size) | {"coordinates": 2 * self.size, "pairs": 2 * self.size**2}
        return list(
            accumulate(b if isinstance(b, int) else lengths.get(b, self.size**2) for b in self.blocks)
        )

    @property
    def is_customary(self) -> bool:
        body = BODIES[self.layout or ""]
        if self.layout == "ap":
            return self.blocks in ((1, *body), (1, *body, 4), (1, *body, 4, "costs"))
        return self.blocks in (body, (1, *body))

    def cut(self, numbers: Floats) -> list[tuple[Block, Floats]]:
        return list(zip(self.blocks, np.split(numbers, self.ends[:-1]), strict=True))


def plans_for(numbers: Floats) -> list[Plan]:
    """Every plan with as many numbers. Only if the first is no n may a later parameter be."""

    def fitting(plans: Iterable[Plan]) -> list[Plan]:
        return [plan for plan in plans if plan.ends[-1] == len(numbers)]

    bare = [Plan(math.isqrt(len(numbers) // 2), BODIES[name]) for name in list(BODIES)[1:]]
    plans: list[Plan] = []
    for position, number in enumerate(numbers[:_MOST_PARAMETERS]):
        if not plans and number.is_integer() and (3 if position else 1) <= number <= MAX_NODES:
            plans = fitting(_plans(int(number), position, ("costs",)))
    if numbers[0].is_integer() and 1 <= numbers[0] <= MAX_NODES and not any(p.is_customary for p in plans):
        plans += [plan for plan in fitting(_plans(int(numbers[0]), 0, _LISTS)) if plan not in plans]
    return plans + fitting(bare) or fitting([Plan(math.isqrt(len(numbers) + 1) - 1, BODIES["ap"])])


def _plans(size: int, before_n: int, lists: tuple[str, ...]) -> Iterator[Plan]:
    for body, first, last in product(
        BODIES.values(), range(before_n + 1, _MOST_PARAMETERS + 1), range(_MOST_PARAMETERS)
    ):
        blocks: list[Block] = [first, *body, *[last] * bool(last)]
        yield Plan(size, tuple(blocks))
        for at in range(1, len(blocks) + 1):
            yield Plan(size, (*blocks[:at], *lists, *blocks[at:]))


def plan_named(name: str, count: int) -> Plan | None:
    """The plan that a setting such as 2+costs+flow+distance spells out, for this many numbers."""
    parts = name.split("+")
    blocks = tuple(int(part) if part.isdecimal() else part for part in parts if _BLOCK.fullmatch(part))
    if len(blocks) < len(parts) or max(map(blocks.count, _LISTS)) > 1 or Plan(0, blocks).layout is None:
        return None
    for size in range(1, MAX_NODES + 1):
        if Plan(size, blocks).ends[-1] == count:
            return Plan(size, blocks)
    raise InputError(f"its {count:,} numbers fit the layout {name} for no number of nodes")


def fitting_lines(plans: list[Plan], lines: list[Floats]) -> list[Plan]:
    """Line breaks tell where blocks end, pairs from matrix rows, and coordinates from a cut matrix."""
    lengths = np.array([len(line) for line in lines])
    breaks = np.concatenate([[0], np.cumsum(lengths)])
    is_flowing = len(set(lengths[1:-1])) <= 1 and (len(lines) < 3 or all(lengths[1] != p.size for p in plans))

    def lengths_of(plan: Plan, *blocks: str) -> set[int]:
        spans = [
            (start, end)
            for b, start, end in zip(plan.blocks, [0, *plan.ends], plan.ends, strict=False)
            if b in blocks
        ]
        return {int(n) for start, end in spans for n in lengths[(breaks[1:] > start) & (breaks[:-1] < end)]}

    def is_shaped(plan: Plan) -> bool:
        if plan.size == 2:
            return True
        if plan.layout in ("ap", "interleaved"):
            return lengths_of(plan, "coordinates", "pairs") != {plan.size}
        return lengths_of(plan, "flow", "distance") != {2}

    # Without n, only its lines show that a file starts with coordinates.
    plans = [
        p
        for p in filter(is_shaped, plans)
        if p.blocks[0] != "coordinates" or len(set(lengths)) == 2 == lengths[0]
    ]
    if is_flowing:
        return plans
    aligned = [plan for plan in plans if np.isin(plan.ends, breaks).all()]
    tidy = [
        plan
        for plan in aligned
        if lengths_of(plan, "coordinates", "pairs") == {2} and 2 not in lengths_of(plan, "flow", *_LISTS)
    ]
    others = [plan for plan in aligned if plan.layout not in {p.layout for p in tidy}]
    return tidy + others or [plan for plan in plans if plan.is_customary]


def unlikeness(plan: Plan, numbers: Floats) -> float:
    """A negative log-likelihood: low where each block is of one magnitude, and parameters are small."""
    total = 0.0
    for position, (block, values) in enumerate(plan.cut(numbers)):
        scaled = np.arcsinh(values[np.isfinite(values)])
        if isinstance(block, int):
            scaled = scaled[position == 0 :]
            total += float((np.log(0.8) + ((scaled - 1.2) / 0.8) ** 2 / 2).sum())
        elif len(scaled):
            total += len(scaled) * (np.log(scaled.std() + 0.02) + 0.5)
    return total
