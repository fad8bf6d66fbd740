"""Land, coastlines and borders from Natural Earth. Points are rows of (longitude, latitude) in degrees."""

from hubopt.geography.outlines import CREDIT, Scale, borders, coastlines, land
from hubopt.geography.surface import km_from_inhabited_land, on_land

__all__ = ["CREDIT", "Scale", "borders", "coastlines", "km_from_inhabited_land", "land", "on_land"]
