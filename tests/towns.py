"""Real towns with made-up roads, as the text of tables."""

import itertools

import numpy as np

from hubopt.model.geography import straight_distances


class Towns:
    def __init__(self, listed):
        rows = [entry.split() for entry in listed.split(";")]
        self.names = [name for name, *_ in rows]
        self.latitudes, self.longitudes = np.array([point for _, *point in rows], dtype=float).T
        self.points = np.column_stack([self.longitudes, self.latitudes])
        self.straight = straight_distances(self.points, self.points, True)
        random = np.random.default_rng(len(rows))
        detours = np.triu(random.uniform(1.15, 1.35, self.straight.shape))
        self.km = (self.straight * (detours + detours.T)).round(1)
        self.hours = (self.km / random.uniform(55, 80, self.km.shape)).round(2)

    def places(self, header="name,latitude,longitude"):
        return table(header, zip(self.names, self.latitudes, self.longitudes, strict=True))

    def matrix(self, values):
        return table(
            ",".join(["", *self.names]), ([n, *row] for n, row in zip(self.names, values, strict=True))
        )

    def pairs(self, header, *matrices):
        ends = itertools.permutations(range(len(self.names)), 2)
        return table(header, ([self.names[i], self.names[j], *(m[i, j] for m in matrices)] for i, j in ends))


def table(header, rows):
    return "".join(f"{line}\n" for line in (header, *(",".join(map(str, row)) for row in rows)))


GERMANY = Towns(
    "Berlin 52.520 13.405; Hamburg 53.551 9.994; Munich 48.137 11.575; Cologne 50.938 6.960;"
    "Leipzig 51.340 12.375; Stuttgart 48.776 9.183; Kassel 51.313 9.480"
)
USA = Towns(
    "Chicago 41.878 -87.630; Dallas 32.777 -96.797; Denver 39.739 -104.990; Atlanta 33.749 -84.388;"
    "Memphis 35.149 -90.049; Omaha 41.257 -95.935"
)
POLAND = Towns(
    "Warszawa 52.23 21.01; Kraków 50.06 19.94; Łódź 51.76 19.46; Wrocław 51.11 17.04; Poznań 52.41 16.93;"
    "Gdańsk 54.35 18.65"
)
KENYA = Towns(
    "Nairobi -1.286 36.817; Kisumu -0.092 34.768; Nakuru -0.303 36.080; "
    "Garissa -0.453 39.646; Voi -3.396 38.556"
)
LYON = Towns(
    "Bellecour 45.758 4.832; Gerland 45.727 4.831; Bron 45.738 4.913; Ecully 45.775 4.778; Vaulx 45.787 4.925"
)
PORTS = Towns(
    "Rotterdam 51.95 4.14; Santos -23.98 -46.29; Durban -29.87 31.03; "
    "Singapore 1.26 103.84; Halifax 44.64 -63.57"
)
