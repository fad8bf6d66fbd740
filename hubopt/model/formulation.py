"""The one place where settings become terms and limits."""

from dataclasses import replace
from functools import cached_property

from hubopt.model.checks import Ints
from hubopt.model.constraints import HubRules, Limit
from hubopt.model.instance import Instance
from hubopt.model.network import Network
from hubopt.model.settings import Settings
from hubopt.model.tables import Prices, Rules, Tables
from hubopt.model.terms import Driving, Median, Term, WorstTime
from hubopt.model.traffic import Traffic


class Formulation:
    """A design's value is the sum of `terms`. A front sets the worst time against the other terms.

    `aim` and `title` word the objective for a report, with {worst} for the name of the worst time.
    """

    def __init__(self, instance: Instance, settings: Settings) -> None:
        self.network = network = Network(instance, settings)
        self.is_front = settings.objective == "pareto"
        self.time = time = WorstTime(network, thriftiest=self.is_front)
        self.driving = driving = Driving(network)
        self.terms: list[Term]
        match settings.objective:
            case "weighted":
                time.price, driving.price = settings.time_price, settings.fuel_price
                self.terms, self.title = [time, driving], "Priced time and fuel"
                self.aim = "the least priced sum of {worst} and fuel"
            case "time":
                self.terms, self.title, self.aim = [time], "", "the least {worst}"
            case "fuel":
                self.terms, self.title, self.aim = [driving], "Fuel (litres)", "the least fuel"
            case "cost":
                self.terms, self.title = [Median(network)], "Transport cost"
                self.aim = "the least transport cost"
            case "pareto":
                self.terms, self.title, self.aim = (
                    [time, driving],
                    "",
                    "the trade-off between {worst} and fuel",
                )
        self.limits: list[Limit] = [HubRules(network)]

    @cached_property
    def tables(self) -> Tables:
        network, demand = self.network, self.network.instance.demand.copy()
        p = network.settings.p
        tables = Tables(Rules(p, demand, network.load_limit, network.home, network.required, network.allowed))
        for limit in self.limits:
            limit.add_to(tables)
        for term in self.terms:
            term.add_to(tables)
        return tables

    def tie_break(self, max_time: float) -> Tables:
        """The tables that choose among designs of equal value: the thriftiest that is no slower."""
        costs = self.driving.trips
        return replace(self.tables, time_price=0.0, deadline=max_time, costs=costs, cost_price=1.0)

    def traffic(self, allocation: Ints, deadline: float | None = None) -> Traffic:
        # Only a price on time is a reason to drive faster than is thriftiest.
        hurry = self.time.price if self.time in self.terms and not self.is_front else 0.0
        thrift = self.driving.price if self.driving in self.terms else float(not hurry)
        return Traffic(self.network, allocation, Prices(hurry, thrift), deadline)
