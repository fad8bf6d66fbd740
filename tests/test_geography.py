import numpy as np
import pytest

from hubopt import geography

LAND = {
    "Bogota": (-74.07, 4.71),
    "Anadyr hills": (-175, 67),
    "Moscow": (37.6, 55.8),
    "Vostok": (106.8, -78.5),
}
SEA = {"Atlantic": (0, 0), "Caspian": (51, 42), "Bering": (-179, 58), "Pacific": (170, -16.5)}


def test_points_on_land_and_at_sea():
    assert geography.on_land(np.array([*LAND.values()])).all()
    assert not geography.on_land(np.array([*SEA.values()])).any()


def test_ice_is_not_inhabited_but_harbours_are():
    bogota, nuuk, venice, summit, vostok, gulf = geography.km_from_inhabited_land(
        np.array([LAND["Bogota"], (-51.72, 64.18), (12.34, 45.43), (-38.5, 72.6), LAND["Vostok"], (0, 0)])
    )
    assert bogota == 0
    assert max(nuuk, venice) < 15
    assert min(summit, vostok) > 200
    assert gulf == pytest.approx(570, abs=20)


@pytest.mark.parametrize("scale", ["110m", "50m"])
def test_rings_are_closed_and_no_line_jumps_across_the_map(scale):
    assert all(np.allclose(ring[0], ring[-1]) for ring in geography.land(scale))
    for line in (*geography.coastlines(scale), *geography.borders(scale)):
        assert np.abs(np.diff(line, axis=0)).max() < 20


def test_the_rhine_is_a_border_and_no_coast():
    def degrees_to(lines):
        return np.hypot(*(np.concatenate(lines) - (7.8, 48.57)).T).min()

    assert degrees_to(geography.borders()) < 0.2 < 3 < degrees_to(geography.coastlines())
