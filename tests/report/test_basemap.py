import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from hubopt import geography, plots
from hubopt.report import axes
from hubopt.report.basemap import draw_basemap

# West, east, south and north.
VIEWS = {
    "the Baltic": (8, 16, 53, 58),
    "the Caspian, a hole in the land": (44, 58, 35, 48),
    "across the date line": (160, 200, 55, 72),
    "east of the date line": (230, 245, 30, 50),
    "no coast": (20, 22, 20, 22),
    "no land": (-40, -30, 20, 30),
    "the world": (-180, 180, -60, 80),
}


@pytest.mark.parametrize("view", VIEWS)
def test_land_is_painted_where_it_lies(view):
    west, east, south, north = VIEWS[view]
    canvas = FigureCanvasAgg(Figure(figsize=(8, 6)))
    ax = canvas.figure.add_axes((0, 0, 1, 1))
    draw_basemap(ax)
    canvas.draw()
    ax.axis(VIEWS[view])  # As when a user zooms.
    canvas.draw()
    points = np.random.default_rng(1).uniform((west, south), (east, north), (400, 2))
    x, y = ax.transData.transform(points).astype(int).T
    red, _, blue, _ = np.asarray(canvas.buffer_rgba())[::-1][y, x].T
    assert np.mean((red >= blue) == geography.on_land(points)) > 0.95


def test_a_border_runs_where_it_should(placed):
    ax = plots.plot_network(placed([[-110, 47], [-106, 51]], 1, geographic=True), Figure().subplots())
    ax.figure.draw_without_rendering()
    [borders] = (patch.get_path().vertices for patch in ax.patches if patch.get_gid() == "borders")
    assert borders[:, 1] == pytest.approx(49, abs=0.02)
    assert -115 < borders[:, 0].min() <= ax.get_xlim()[0]
    assert ax.get_title("right") == geography.CREDIT


@pytest.mark.parametrize(
    "corners", [[[-130, -55], [0, 0], [100, 0], [170, 75]], [[-10, 5], [70, 75]], [[-125, 50], [-55, 82]]]
)
def test_coastlines_add_under_150_kb(report, placed, monkeypatch, corners):
    design = placed(corners, 1, geographic=True)
    page = report(design)
    monkeypatch.setattr(axes, "draw_basemap", lambda ax: None)
    assert 20_000 < len(page.source) - len(report(design).source) < 150_000
    assert geography.CREDIT in page.text


def test_a_town_and_a_plane_get_no_coastlines(report, placed):
    town = report(placed([[-74, 40.7], [-73.9, 40.8]], 1, geographic=True)).text
    assert "too small to show coastlines" in town
    assert "Natural Earth" not in town + report(placed([[5, 50], [9, 54]], 1)).text
