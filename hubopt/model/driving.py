"""The term for what trucks burn and cost."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hubopt.model.checks import Floats
from hubopt.model.links import plan_links, spoke_loads
from hubopt.model.tables import Speeds, Tables, Trips, Trunks
from hubopt.model.terms import Term
from hubopt.model.traffic import Traffic


@dataclass
class Driving(Term):
    """With a truck for every two centers. `price` is that of a litre.

    Where the network's tariff has km prices, they count too, and `trips` are in money rather than litres.
    """

    def parts(self, traffic: Traffic) -> dict[str, float]:
        driving = {"driving": traffic.money["driving"]} if self.network.tariff.km.any() else {}
        return {"fuel": self.price * traffic.total_litres, **driving}

    def add_to(self, tables: Tables) -> None:
        if self.cost_price:
            tables.costs, tables.cost_price = self.trips, self.cost_price
            if tables.times and self.network.settings.speed_affects_time:
                tables.speeds = self._speeds()

    def assumptions(self) -> list[tuple[str, str]]:
        return [("Price of fuel", f"{self.price:g} a litre")] * (self.price != 1)

    @property
    def cost_price(self) -> float:
        return 1.0 if self.network.tariff.km.any() else self.price

    @cached_property
    def trips(self) -> Trips:
        # Both directions are driven over their mean length, so each length carries half of both rates.
        rate = self.network.thrifty_plan.cost_per_km(self.network.tariff)
        return Trips.along((rate + rate.T) / 2, self.network.distance)

    def _speeds(self) -> Speeds:
        network, fuel, tariff = self.network, self.network.settings.fuel, self.network.tariff
        empty = fuel.empty_litres_per_km()
        # Below every vehicle's thriftiest speed, nothing is left to save.
        slowest = int(empty.argmin(axis=1).min())
        empty = np.minimum.accumulate(empty[:, ::-1], axis=1)[:, ::-1][:, slowest:]
        return Speeds(
            np.array(network.weight, order="C"),
            network.load_kg,
            np.array([vehicle.payload_kg for vehicle in fuel.vehicles.values()], dtype=np.float64),
            np.ascontiguousarray(tariff.litre * empty + tariff.km[:, None]),
            tariff.litre * fuel.load_litres_per_kg_km().item(0),
            network.pace[slowest:],
        )


class SharedDriving(Driving):
    """`trips` hold the spokes, and what a load adds on a trunk in any vehicle. The trunks hold the rest."""

    def add_to(self, tables: Tables) -> None:
        super().add_to(tables)
        if self.cost_price:
            tables.trunks = self._trunks
            tables.features += ("trucks=shared",)

    @cached_property
    def trips(self) -> Trips:
        network, legs = self.network, self.network.distance
        flow = network.instance.flow * network.driven
        per_km = plan_links(network, spoke_loads(network)).cost_per_km(network.tariff).sum(axis=0)
        total = flow.sum(axis=0) + flow.sum(axis=1)
        per_unit = np.divide(per_km, total, out=np.zeros(len(flow)), where=total > 0)
        spokes = np.ascontiguousarray(per_unit[:, None] * (legs.collect + legs.distribute.T) / 2)
        return Trips(flow, spokes, self._trunks.length * self._load_costs().min(), spokes)

    @cached_property
    def _trunks(self) -> Trunks:
        network, settings, tariff = self.network, self.network.settings, self.network.tariff
        length = np.ascontiguousarray(network.distance.transfer + network.distance.transfer.T) / 2
        np.fill_diagonal(length, 0)
        return Trunks(
            length,
            np.array([vehicle.payload_kg / settings.unit_kg for vehicle in settings.fuel.vehicles.values()]),
            2 * (tariff.litre * settings.fuel.empty_litres_per_km().min(axis=1) + tariff.km),
            self._load_costs() - self._load_costs().min(),
            float(network.instance.flow.min(where=network.instance.flow > 0, initial=np.inf)) / 2,
        )

    def _load_costs(self) -> Floats:
        """For each vehicle, per unit of flow and km."""
        settings = self.network.settings
        return self.network.tariff.litre * settings.unit_kg * settings.fuel.load_litres_per_kg_km()
