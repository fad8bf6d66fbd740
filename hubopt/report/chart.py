"""What a chart shows. Sizes are in CSS pixels."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from hubopt.model.checks import Floats
from hubopt.report.wording import tick

INK, MUTED, GRID = "#1c2733", "#5a6675", "#e8ecf0"
BLUE, RED = "#2166ac", "#c81e2b"
# No red among them: that marks the worst route and overloads.
HUB_COLOURS = (BLUE, "#e08e0b", "#1b9e77", "#8456b8", "#2bb0d0", "#8c613c", "#d873b0", "#86a61e", "#56677f")
COST_COLOURS = ("#1c3f66", "#5b9bd0", "#e0a030", *HUB_COLOURS[2:4], *HUB_COLOURS[5:])


class Line(NamedTuple):
    """A row of NaN lifts the pen. `key` is its entry in the legend."""

    points: Floats
    colour: str
    width: float = 2
    key: str = ""
    dashed: bool = False
    opacity: float = 1


class Dots(NamedTuple):
    """`tips` are shown when a reader points at a dot."""

    points: Floats
    colour: str
    radius: float = 4
    key: str = ""
    shape: Literal["circle", "square", "cross"] = "circle"
    hollow: bool = False
    tips: Sequence[str] = ()


class Label(NamedTuple):
    """It keeps `clearance` from its point. A minor one is left out unless it fits right there."""

    point: Floats
    text: str
    colour: str = INK
    clearance: float = 8
    minor: bool = False

    @property
    def font_size(self) -> float:
        return 11 if self.minor else 13


class Axis(NamedTuple):
    """`ticks` are fixed, with their texts. Without them or `tick_text`, there are none."""

    title: str = ""
    tick_text: Callable[[float, float], str] | None = tick
    ticks: Mapping[float, str] | None = None


@dataclass(frozen=True)
class Chart:
    """`aspect` makes it a map: the drawn length of one unit of y, in units of x.

    `has_basemap` puts land and borders under longitudes and latitudes.
    """

    title: str
    caption: str
    x: Axis
    y: Axis
    marks: Sequence[Line | Dots]
    labels: Sequence[Label] = ()
    aspect: float | None = None
    has_basemap: bool = False


class Bar(NamedTuple):
    name: str
    value: float
    limit: float | None
    colour: str
    text: str
    overloaded: bool = False


@dataclass(frozen=True)
class BarChart:
    """`reach` is the end of the scale."""

    title: str
    caption: str
    bars: Sequence[Bar]
    reach: float
