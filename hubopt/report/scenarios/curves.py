"""A figure against a swept key, with a line for each choice of the other keys."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np

from hubopt.model.checks import Floats
from hubopt.report.chart import HUB_COLOURS, MUTED, Axis, Chart, Dots, Line
from hubopt.report.scenarios.scenario import Scenario, is_in_hours, key_title, label, value_text
from hubopt.report.wording import rounded, shortened, tick

# The share of an axis that a letter of a tick takes.
_LETTER = 0.024


def curve_key(scenarios: Sequence[Scenario]) -> str:
    """The one with the most numbers, else with the most values."""

    def richness(key: str) -> tuple[int, int]:
        values = [scenario.swept[key] for scenario in scenarios]
        return len(set(filter(_is_number, values))), len(set(map(value_text, values)))

    return max(scenarios[0].swept, key=richness)


def curve(scenarios: Sequence[Scenario], key: str, figure: str, title: str) -> Chart:
    """Values that are no numbers, such as `any`, stand apart. A key without numbers runs down the side."""
    values = {value_text(scenario.swept[key]): scenario.swept[key] for scenario in scenarios}
    numbers = {text: value for text, value in values.items() if _is_number(value)}
    positions = _positions(numbers, [text for text in values if text not in numbers])
    groups: dict[str, list[Scenario]] = defaultdict(list)
    for scenario in sorted(scenarios, key=lambda one: positions[value_text(one.swept[key])]):
        others = {other: value for other, value in scenario.swept.items() if other != key}
        groups[label(others, scenario.result)].append(scenario)

    def points(group: Sequence[Scenario | None]) -> Floats:
        rows = [
            (positions[value_text(one.swept[key])], getattr(one.figures, figure, np.nan))
            for one in group
            if one
        ]
        return np.reshape(rows, (-1, 2))[:, :: 1 if numbers else -1]

    marks: list[Line | Dots] = []
    for (name, group), colour in zip(groups.items(), cycle(HUB_COLOURS)):
        along = [one for one in group if _is_number(one.swept[key])]
        found = [one for one in group if one.figures]
        tips = [f"{one.name}: {rounded(getattr(one.figures, figure))}" for one in found]
        name = shortened(name, 44) if len(groups) <= len(HUB_COLOURS) else ""
        today = Line(points([one.today for one in along]), colour, 1.2, dashed=True)
        squares = Dots(points([one.today for one in group]), colour, 3, shape="square", hollow=True)
        marks[:0] = [
            today,
            squares,
            Line(points(along), colour),
            Dots(points(found), colour, 4.5, name, tips=tips),
        ]
    if scenarios[0].today:
        marks.insert(0, Dots(np.empty((0, 2)), MUTED, 3, "today", "square", hollow=True))
    caption = "Point at a dot for its scenario." if len(groups) > len(HUB_COLOURS) else ""
    if not all(scenario.figures for scenario in scenarios):
        caption += " A scenario without a design has no dot."
    name = key_title(key).capitalize() + " (hours)" * is_in_hours(key, scenarios[0].result)
    if numbers:
        x, y = Axis(name, ticks=_spaced(positions, numbers)), Axis(title)
    else:
        x, y = Axis(title), Axis(ticks={at: shortened(text, 20) for text, at in positions.items()})
    return Chart(f"{title.replace(' (hours)', '')} by {key_title(key)}", caption, x, y, marks)


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _positions(numbers: dict[str, float], words: list[str]) -> dict[str, float]:
    last = max(numbers.values(), default=0)
    step = ((last - min(numbers.values())) / 4 or last or 1) if numbers else -1
    return numbers | {word: last + step * count for count, word in enumerate(words, start=1)}


def _spaced(positions: dict[str, float], numbers: dict[str, float]) -> dict[float, str]:
    """The ticks that have room, from the right, where the words are."""
    span, ticks = float(np.ptp(list(positions.values()))), dict[float, str]()
    for text, at in sorted(positions.items(), key=lambda item: -item[1]):
        text = tick(at, max(numbers.values())) if text in numbers else text
        if all(other - at >= span * _LETTER * (len(text + shown) / 2 + 1) for other, shown in ticks.items()):
            ticks[at] = text
    return ticks
