"""The map: who is served from where, the loads between hubs, and the worst route."""

from dataclasses import replace

import numpy as np

from hubopt.geography import CREDIT
from hubopt.model.checks import Floats, counted
from hubopt.model.links import heaviest_trunks
from hubopt.report.chart import INK, MUTED, RED, Axis, Chart, Dots, Label, Line
from hubopt.report.subject import Subject
from hubopt.report.wording import latitude, longitude, shortened, weight

# Beyond these counts, the extra ink would hide the network.
_SHOWN_TRUNKS, _NAMED_CENTERS, _SHOWN_CANDIDATES = 36, 90, 60
_NAMED_ON_A_SMALL_MAP = 12
_THINNEST, _WIDEST, _TRUNK_COLOUR = 0.7, 10, "#66758a"
# Coasts are drawn to within a few km, which would put a town's streets at sea.
_LEAST_DEGREES = 0.25
_NOWHERE = np.empty((0, 2))
_TITLES = {"scaled": "The network, laid out from distances", "schematic": "The network as a diagram"}
_CAPTIONS = {
    "geographic": "Lines are straight, and do not follow roads.",
    "plane": "Places are drawn at their x and y.",
    "scaled": "There are no coordinates, so places are laid out from their distances. North may be anywhere.",
    "schematic": "There are no coordinates, and the distances give no flat map, so this is a diagram: "
    "each hub lies amid its centers, with the more distant ones further out.",
}


def network_chart(subject: Subject) -> Chart:
    layout = subject.layout
    trunks, remark = _trunks(subject)
    caption = f"Each center has the colour of its hub. {remark}{_CAPTIONS[layout.kind]}"
    x, y, aspect, has_basemap = Axis(tick_text=None), Axis(tick_text=None), 1.0, False
    if layout.kind == "geographic":
        middle = (layout.centers[:, 1].min() + layout.centers[:, 1].max()) / 2
        x, y, aspect = Axis("", longitude), Axis("", latitude), 1 / max(np.cos(np.radians(middle)), 0.1)
        places = np.vstack([layout.centers, layout.hubs[subject.hubs]])
        has_basemap = bool(np.ptp(places, axis=0).max() >= _LEAST_DEGREES)
        caption += f" {CREDIT}." if has_basemap else " The area is too small to show coastlines."
    marks = [*trunks, *_spokes(subject), *_worst_route(subject), *_candidates(subject), *_places(subject)]
    title = _TITLES.get(layout.kind, "The network")
    return Chart(title, caption, x, y, marks, _labels(subject), aspect, has_basemap)


def small_map(subject: Subject) -> Chart:
    """One of many, without axes or key. All of a network have the same view."""
    chart, (centers, hubs, kind) = network_chart(subject), subject.layout
    places = np.vstack([centers, hubs])
    frame = np.array([np.nanmin(places, axis=0), np.nanmax(places, axis=0)])
    marks: list[Line | Dots] = [Line(frame, INK, 0, opacity=0)]
    for mark in chart.marks:
        if isinstance(mark, Line):
            marks.append(mark._replace(width=0.6 * mark.width, key=""))
        elif not mark.key:
            tips = mark.tips if mark.shape == "square" or len(centers) <= _NAMED_CENTERS else ()
            marks.append(mark._replace(radius=0.65 * mark.radius, tips=tips))
    labels = [label._replace(clearance=7) for label in chart.labels[: len(subject.hubs)]]
    if len(labels) > _NAMED_ON_A_SMALL_MAP:
        labels = [label._replace(minor=True) for label in labels]
    caption, bare = _CAPTIONS[kind] + f" {CREDIT}." * chart.has_basemap, Axis(tick_text=None)
    return replace(chart, caption=caption, x=bare, y=bare, marks=marks, labels=labels)


def _segments(starts: Floats, ends: Floats) -> Floats:
    return np.stack(np.broadcast_arrays(starts, ends, np.nan), axis=1).reshape(-1, 2)


def _trunks(subject: Subject) -> tuple[list[Line], str]:
    """The heaviest, each as wide as its load, and a remark for the caption."""
    shown, count = heaviest_trunks(subject.network, subject.allocation, _SHOWN_TRUNKS)
    noun, lines = "Trunk" if subject.settings.trucks == "shared" else "Load", list[Line]()
    for first, second, load in shown:
        width, key = max(_THINNEST, _WIDEST * load / shown[0][2]), "" if lines else f"{noun}, {weight(load)}"
        lines.append(Line(subject.layout.hubs[[first, second]], _TRUNK_COLOUR, width, key, opacity=0.45))
    remark = "A grey line is as wide as the load between its two hubs, both ways together"
    remark += f"; the {len(shown)} heaviest of {count:,} are drawn" * (count > len(shown))
    return lines, f"{remark}. " if lines else ""


def _spokes(subject: Subject) -> list[Line]:
    centers, hubs, _ = subject.layout
    width, opacity = (1.3, 0.65) if len(centers) <= 150 else (0.7, 0.45 if len(centers) <= 800 else 0.25)
    return [
        Line(_segments(centers[served], hubs[k]), subject.colours[k], width, opacity=opacity)
        for k, served in subject.served.items()
    ]


def _ends_of_worst_route(subject: Subject) -> list[int]:
    route = subject.design.worst_route
    ends = (route.origin, route.destination) if subject.has_worst_route else ()
    return [subject.instance.centers.index(name) for name in ends]


def _worst_route(subject: Subject) -> list[Line | Dots]:
    if not (ends := _ends_of_worst_route(subject)):
        return []
    centers, hubs, _ = subject.layout
    stops = np.vstack([centers[ends[0]], hubs[subject.allocation[ends]], centers[ends[1]]])
    return [Line(stops, RED, 3, "Worst route"), Dots(centers[ends], RED, 7, hollow=True)]


def _closed(subject: Subject) -> list[int]:
    """The hubs of the starting design that this one gives up, where they have a place."""
    start = subject.result.start
    before = map(subject.instance.hubs.index, start.hubs if start else [])
    return [k for k in before if k not in subject.served and np.isfinite(subject.layout.hubs[k]).all()]


def _candidates(subject: Subject) -> list[Dots]:
    names, points, closed = subject.instance.hubs, subject.layout.hubs, _closed(subject)
    unused = np.setdiff1d(np.flatnonzero(np.isfinite(points[:, 0])), [*subject.hubs, *closed]).tolist()
    all_are_candidates = set(subject.instance.centers) == set(names)
    if all_are_candidates or len(unused) > _SHOWN_CANDIDATES:
        unused = []
    dots = [
        Dots(points[unused], MUTED, 6, "Other candidate", "square", True, [names[k] for k in unused]),
        Dots(points[closed], INK, 7, "Former hub", "cross", tips=[names[k] for k in closed]),
    ]
    return [group for group in dots if len(group.points)]


def _places(subject: Subject) -> list[Dots]:
    instance, (centers, hubs, _) = subject.instance, subject.layout
    radius = 4 if len(centers) <= 150 else 2.6 if len(centers) <= 800 else 1.9
    center_dots, hub_dots = [], []
    for k, served in subject.served.items():
        name, colour = instance.hubs[k], subject.colours[k]
        tips = [f"{instance.centers[i]}, served by {name}" for i in served]
        center_dots.append(Dots(centers[served], colour, radius, tips=tips))
        tip = f"Hub {name}: {counted(len(served), 'center')}"
        hub_dots.append(Dots(hubs[[k]], colour, _hub_radius(subject), shape="square", tips=[tip]))
    keys = [Dots(_NOWHERE, MUTED, 7, "Hub", "square"), Dots(_NOWHERE, MUTED, 4, "Center")]
    return [*center_dots, *hub_dots, *keys]


def _hub_radius(subject: Subject) -> float:
    return 8 if len(subject.hubs) <= 20 else 5.5


def _labels(subject: Subject) -> list[Label]:
    """In the order in which they may choose their room."""
    instance, (centers, hubs, _) = subject.instance, subject.layout
    ends = _ends_of_worst_route(subject)
    on_route = subject.allocation[ends].tolist()
    ranked = sorted(subject.hubs, key=lambda k: (k not in on_route, -len(subject.served[k])))
    labels = {instance.hubs[k]: Label(hubs[k], "", clearance=_hub_radius(subject) + 2) for k in ranked}
    for i in ends:
        labels.setdefault(instance.centers[i], Label(centers[i], "", RED, 9))
    for k in _closed(subject):
        labels.setdefault(instance.hubs[k], Label(hubs[k], "", MUTED, 9, minor=True))
    if len(centers) <= _NAMED_CENTERS:
        for i in np.argsort(-instance.demand, kind="stable"):
            labels.setdefault(instance.centers[i], Label(centers[i], "", MUTED, 7, minor=True))
    return [label._replace(text=shortened(name)) for name, label in labels.items()]
