"""How the search went, and the front that it found."""

import numpy as np

from hubopt.errors import InputError
from hubopt.model.checks import Floats, counted
from hubopt.model.result import Result
from hubopt.report.chart import BLUE, HUB_COLOURS, MUTED, RED, Axis, Chart, Dots, Label, Line
from hubopt.report.subject import max_time_text, time_title, value_title
from hubopt.report.wording import rounded

_MOST_DOTS = 300


def thrifty(result: Result) -> tuple[str, str]:
    """The words for a design with less, and with least, of what a front sets against time."""
    is_litres = result.design is None or not result.design.terms
    return ("thriftier", "thriftiest") if is_litres else ("cheaper", "cheapest")


def has_progress(result: Result) -> bool:
    return any(step.value is not None or step.max_time is not None for step in result.history)


def convergence_chart(result: Result) -> Chart:
    if not has_progress(result):
        raise InputError("this result has no convergence to draw: no search found a design for it")
    if result.front:
        times, litres = (_above_last(_recorded(result, name)) for name in ("max_time", "litres"))
        marks = [
            *_stairs(times, BLUE, "Fastest design"),
            *_stairs(litres, HUB_COLOURS[1], f"{thrifty(result)[1].capitalize()} design"),
        ]
        y, caption = Axis("Above its final figure (%)"), "The two ends of the front, as the search went on."
    else:
        values, bounds = _recorded(result, "value"), _recorded(result, "bound")
        marks = _stairs(values, BLUE, "Best design so far")
        if len(bounds := bounds[bounds[:, 1] > 0]):
            marks.insert(0, Line(_stepped(bounds), MUTED, 1.5, "No design is below this", dashed=True))
        found = values[(values[:, 1] == values[-1, 1]).argmax(), 0]
        y = Axis(value_title(result))
        caption = f"The best design was found after {found:.2f} s, in a search of {result.seconds:.2f}\xa0s."
    return Chart("How the search went", caption, Axis("Seconds"), y, marks)


def _recorded(result: Result, name: str) -> Floats:
    rows = np.array([(step.seconds, getattr(step, name)) for step in result.history], dtype=np.float64)
    return rows[np.isfinite(rows[:, 1])]


def _above_last(rows: Floats) -> Floats:
    return np.column_stack([rows[:, 0], 100 * (rows[:, 1] - rows[-1, 1]) / (rows[-1, 1] or 1)])


def _stairs(rows: Floats, colour: str, key: str) -> list[Line | Dots]:
    return [Line(_stepped(rows), colour, key=key), Dots(rows[-1:], colour)]


def _stepped(rows: Floats) -> Floats:
    """Each y holds until the next x."""
    return np.column_stack([rows[:, 0].repeat(2)[1:], rows[:, 1].repeat(2)[:-1]])


def knee_number(result: Result) -> int:
    return next(number for number, point in enumerate(result.front, start=1) if point is result.design)


def front_chart(result: Result) -> Chart:
    if not result.front:
        raise InputError("this result has no front; objective=pareto gives one")
    points = np.array([(point.max_time, point.front_value) for point in result.front])
    knee, (better, best) = knee_number(result), thrifty(result)
    tips = [
        f"Point {number}: {max_time_text(result, point.max_time)}, "
        + f"cost {rounded(point.front_value)}, " * bool(point.terms)
        + f"{rounded(point.litres)} litres, {counted(len(point.hubs), 'hub')}"
        for number, point in enumerate(result.front, start=1)
    ]
    every = -(-len(points) // _MOST_DOTS)
    marks: list[Line | Dots] = [
        Line(_stepped(points), BLUE, 1.2, opacity=0.6),
        Dots(
            points[::every], BLUE, 4 if len(points) <= 60 else 2.6, "Design on the front", tips=tips[::every]
        ),
        Dots(points[[knee - 1]], RED, 6, "Knee: the best balance", tips=[tips[knee - 1]]),
    ]
    labels = [Label(points[knee - 1], f"Knee, point {knee}", RED, 9)]
    ends = ((1, "Fastest"), (len(points), best.capitalize()))
    labels += [Label(points[number - 1], f"{end}, point {number}") for number, end in ends if number != knee]
    caption = (
        f"The front has {counted(len(points), 'design')}: none that was found is both faster and {better}. "
        "The knee is the one nearest to the best of both."
    )
    title = "Time against " + ("cost" if result.front[0].terms else "fuel")
    return Chart(title, caption, Axis(time_title(result)), Axis(value_title(result)), marks, labels)
