import numpy as np
import pytest

import hubopt
from hubopt import InputError
from towns import GERMANY

MATRICES = "3\n0 9 1\n2 0 70\n50 3 0\n0 4 5\n4 0 3\n5 3 0\n"


@pytest.mark.parametrize(
    ("name", "size", "layout"),
    [
        *((f"ap/{size}.3", size, "ap") for size in (10, 20, 25, 40, 50, 100, 200)),
        ("cab/CAB25.txt", 25, "flow-distance"),
        ("cab/okelly.txt", 25, "rows"),
        ("large/USA423.txt", 423, "flow-distance"),
        ("large/250IIIi.txt", 250, "ap"),
        ("large/500IIIi.txt", 500, "ap"),
        ("layouts/orlib-phub3.txt", 200, "ap"),
        ("layouts/cab-interleaved.txt", 25, "interleaved"),
        ("layouts/cab-ampl.txt", 25, "rows"),
        ("layouts/ap25-no-trailer.txt", 25, "ap"),
        ("layouts/turkey-distance-first.txt", 81, "distance-flow"),
    ],
)
def test_public_layouts_are_recognised(data, name, size, layout):
    instance = hubopt.read(data / name)
    assert len(instance.centers) == size
    assert f"layout {layout} " in instance.notes[-1]


@pytest.mark.parametrize("name", ["cab/okelly.txt", "layouts/cab-interleaved.txt", "layouts/cab-ampl.txt"])
def test_the_layouts_of_cab_agree(data, name):
    cab, other = hubopt.read(data / "cab/CAB25.txt"), hubopt.read(data / name)
    assert np.allclose(other.flow / other.flow.sum(), cab.flow / cab.flow.sum(), atol=1e-5)
    assert np.allclose(other.distance.collect, cab.distance.collect, atol=1)


@pytest.mark.parametrize("size", [10, 20, 25, 40, 50, 100, 200])
@pytest.mark.parametrize("kind", ["CapL", "CapT"])
def test_public_capacity_files(data, kind, size):
    path = data / f"ap/{kind}.{size}"
    instance = hubopt.read(data / f"ap/{size}.3", capacity_path=path)
    assert np.array_equal(instance.capacity, np.loadtxt(path))


def test_the_first_nodes_are_kept_with_their_capacities(save):
    instance = hubopt.read(save("cab.txt", MATRICES), nodes=2, capacity_path=save("cap.txt", "7\n8\n9\n"))
    assert instance.flow.tolist() == [[0, 9], [2, 0]]
    assert instance.distance.collect.tolist() == [[0, 4], [4, 0]]
    assert instance.capacity.tolist() == [7, 8]


def test_two_plausible_layouts_need_the_setting(save):
    path = save("cab.txt", "3\n0 6 7\n6 0 8\n7 8 0\n0 4 5\n4 0 3\n5 3 0\n")
    with pytest.raises(InputError, match=r"flow-distance.*distance-flow.*problem\.layout"):
        hubopt.read(path)
    assert hubopt.read(path, layout="distance-flow").distance.collect[0, 1] == 6


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (MATRICES[:-6], "may be cut short"),
        (MATRICES[:22].replace(" ", "\t"), "may be cut short"),
        (MATRICES.replace("70", "nan"), "line 3 holds NaN"),
        (MATRICES.replace("70", "-70"), "flow from '2' to '3' is negative"),
        (MATRICES.replace("70", "7o"), "line 3: '7o' is not a number"),
        ("5000\n1 2\n", "over the limit of 4,000"),
        ("Dear reader\n", "no line of numbers"),
        ("", "is empty"),
    ],
)
def test_bad_files_are_named(save, text, message):
    with pytest.raises(InputError, match=rf"cab\.txt.*{message}"):
        hubopt.read(save("cab.txt", text))


@pytest.mark.parametrize(
    ("text", "message"), [("1 2", "2 numbers, but there are 3"), ("1 x 3", "'x'"), ("1 -2 3", "negative")]
)
def test_bad_capacity_files_are_named(save, text, message):
    with pytest.raises(InputError, match=message):
        hubopt.read(save("cab.txt", MATRICES), capacity_path=save("cap.txt", text))


def lines(*blocks):
    return "".join(" ".join(map(str, row)) + "\n" for block in blocks for row in np.atleast_2d(block))


FLOWS = np.random.default_rng(1).uniform(1, 60, (7, 7)).round(2)
PLANE = np.random.default_rng(2).uniform(1e4, 5e4, (7, 2)).round()
COSTS = np.arange(7) * 1e4 + 4e5


@pytest.mark.parametrize("flowing", [False, True])
@pytest.mark.parametrize(
    "blocks",
    [
        ([[7], [3], [3], [0.75], [2]], PLANE, FLOWS),
        ([7, 3, 0.75], PLANE, FLOWS),
        ([[3], [7]], PLANE, FLOWS),
        ([7], PLANE, FLOWS, [3, 3, 0.75, 2]),
        ([7], COSTS[:, None], PLANE, FLOWS),
        ([7, 3], PLANE, COSTS, FLOWS),
        ([7], PLANE, FLOWS, COSTS),
        ([[7], [0.2]], COSTS[:, None], FLOWS, GERMANY.km),
        ([7], COSTS, FLOWS, GERMANY.km),
        ([7, 3, 0.4], FLOWS, GERMANY.km, COSTS),
    ],
)
def test_parameters_and_costs_may_stand_anywhere(save, blocks, flowing):
    text = lines(*blocks)
    instance = hubopt.read(save("hub.txt", " ".join(text.split()) if flowing else text))
    assert np.array_equal(instance.flow, FLOWS)
    assert instance.distance.collect[0, 1] in (GERMANY.km[0, 1], np.hypot(*(PLANE[0] - PLANE[1])))
    assert np.array_equal(
        instance.opening_cost, COSTS if any(np.max(b) == COSTS.max() for b in blocks) else None
    )


def test_blocks_that_look_alike_need_their_order(mended, tmp_path):
    path = tmp_path / "hub.txt"
    instance = mended(
        {"hub.txt": lines([7, 2], PLANE, FLOWS, FLOWS[0] + 1)}, r"2\+coordinates\+flow\+costs", path
    )
    assert instance.flow.shape == (7, 7)
    assert np.array_equal(hubopt.read(path, layout="2+coordinates+flow+costs").flow, FLOWS)


@pytest.mark.parametrize(
    "text",
    [
        lines([7], [[node, *point] for node, point in enumerate(PLANE, 1)], FLOWS),
        f"nodes: 7\np = 3\nCoordinates\n{lines(PLANE)}Flow matrix:\n{lines(FLOWS)}",
    ],
)
def test_node_numbers_and_headings_are_skipped(save, text):
    instance = hubopt.read(save("hub.txt", text))
    assert (instance.coordinates.centers.tolist(), instance.flow.tolist()) == (PLANE.tolist(), FLOWS.tolist())


def test_costs_and_capacities_need_their_order(mended, tmp_path):
    text = lines([7], COSTS, COSTS / 1e3, FLOWS, GERMANY.km)
    instance = mended({"hub.txt": text}, r"1\+costs\+capacities\+flow\+distance$", tmp_path / "hub.txt")
    assert (instance.opening_cost.tolist(), instance.capacity[0]) == (COSTS.tolist(), 400)


def test_degrees_that_look_made_up_are_named(save, ending):
    turkey = [[39.93, 32.86], [37.87, 32.48], [38.72, 35.49], [39.75, 37.02], [40.19, 29.06], [37.01, 35.32]]
    path = save("hub.txt", lines([6], turkey, FLOWS[:6, :6]))
    with pytest.warns(UserWarning, match="count as a plane") as warned:
        hubopt.read(path)
    assert hubopt.read(path, **ending(warned[0].message)).distance.collect[0, 1] == pytest.approx(231, abs=1)


@pytest.mark.parametrize("order", [1, -1])
def test_degrees_give_great_circles(save, order):
    path = save("hub.txt", lines([7], GERMANY.points[:, ::order], FLOWS))
    instance = hubopt.read(path)
    assert np.allclose(instance.distance.collect, GERMANY.straight)
    assert instance.notes[0].startswith("Corrected: the coordinates are read as degrees")
    assert hubopt.read(path, coordinates="plane").distance.collect.max() < 10


@pytest.mark.filterwarnings("ignore:the coordinates count as a plane")
@pytest.mark.parametrize(("low", "high"), [(0, 1), (0, 30), (0, 50), (0, 100), (10, 30), (-50, 50)])
def test_random_points_are_no_degrees(save, low, high):
    for seed in range(10):
        points = np.random.default_rng(seed).uniform(low, high, (7, 2))
        assert not hubopt.read(save("hub.txt", lines([7], points, FLOWS))).coordinates.geographic
