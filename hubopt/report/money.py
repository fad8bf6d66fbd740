"""What a design costs, and at which prices."""

from hubopt.model.design import Design
from hubopt.model.fuel import Vehicle
from hubopt.model.network import Network
from hubopt.model.result import Result
from hubopt.model.settings import Settings
from hubopt.model.terms import Median

# Those of conf/problem/carrier.yaml.
_PRESET_KM_PRICES = {"light": 0.6, "medium": 0.8, "heavy": 1.1}


def value_is_cost(design: Design) -> bool:
    """The p-hub median's is, unless trucks have prices of their own."""
    formulation = design.formulation
    prices_trucks = design.money["driving"] or formulation.network.settings.trucks == "shared"
    is_median = any(isinstance(term, Median) for term in formulation.terms)
    return formulation.in_money or (is_median and not prices_trucks)


def cost_by_kind(design: Design) -> dict[str, float]:
    """The objective's terms where they are costs, else what hubs and trucks cost. No kind is 0."""
    parts = dict.fromkeys(design.money, 0.0)
    parts |= design.terms if value_is_cost(design) else design.money | {"time": 0.0}
    return {kind: amount for kind, amount in parts.items() if amount}


def cost(design: Design) -> float:
    return sum(cost_by_kind(design).values())


def is_illustrative(name: str, vehicle: Vehicle) -> bool:
    return vehicle.km_price == _PRESET_KM_PRICES.get(name)


def has_illustrative_prices(settings: Settings) -> bool:
    return any(is_illustrative(name, vehicle) for name, vehicle in settings.fuel.vehicles.items())


def price_remarks(result: Result) -> str:
    settings = result.settings
    text = "Amounts are in the currency of your prices, for carrying all flows once."
    if settings.fuel.km_prices().any():
        text += " Driving is driver, tolls and wear"
        text += ", at the preset's illustrative km prices." if has_illustrative_prices(settings) else "."
    if settings.p == "any" and not Network(result.instance, settings).opening_cost.any():
        text += " Hubs cost nothing to open here; problem.opening_cost gives them a price."
    return text
