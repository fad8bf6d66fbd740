import re
from dataclasses import replace

import numpy as np
import pytest

import hubopt
from hubopt.report.money import cost_by_kind
from hubopt.report.network_chart import network_chart
from hubopt.report.search_charts import front_chart
from hubopt.report.subject import Subject, as_result

VAN = {"payload_kg": 9e9, "litres_per_100km_empty": 9, "litres_per_100km_full": 12, "km_price": 0.5}


def test_a_carrier_reads_hours_money_and_co2(report, planned):
    text, design = report(planned).text, planned.design
    assert f"Cost{design.value:,.0f}" in text
    for kind in ("opening", "driving", "fuel"):
        assert f"{kind}{planned.start.money[kind]:,.0f}{design.money[kind]:,.0f}" in text
        assert (
            f"{design.money[kind]:,.0f} ({design.money[kind] / design.value:.1%})".replace(".0%", "%") in text
        )
    for words in ("the deadline is 20 h", "2 h of it handling", "any, up to 15", "1.1 a km (illustrative)"):
        assert words in text
    assert not re.search("× (a )?flow|their own|Price of time", text)


def test_the_truck_plan_has_every_link(report, planned):
    text = report(planned).text
    for link in planned.design.links():
        row = f"{link.start} ⇄ {link.end}{link.vehicle}{link.km:,.1f}{link.trips}{link.out_kg / 1000:,.1f}"
        assert f"{row}{link.back_kg / 1000:,.1f}{link.fill:.0%}" in text


def test_trunks_are_as_wide_as_their_loads(planned):
    subject = Subject(planned)
    at = dict(zip(map(tuple, subject.layout.hubs), planned.instance.hubs, strict=True))
    trunks = {(t.start, t.end): t.out_kg + t.back_kg for t in planned.design.links() if t.kind == "trunk"}
    lines = network_chart(subject).marks[: len(trunks)]
    widths = {tuple(at[tuple(end)] for end in line.points): line.width for line in lines}
    heaviest = max(trunks.values())
    assert widths == pytest.approx({ends: max(0.7, 10 * kg / heaviest) for ends, kg in trunks.items()})


def test_own_prices_and_measured_vehicles(report, solved, germany, carrier):
    fleet = {"light": None, "medium": None, "heavy": None, "<i>van$^$": VAN}
    page = report(solved(germany, **carrier | {"fuel": {"vehicles": fleet}}))
    assert "<i>van$^$: carries 9,000,000 t, burns 9 litres per 100 km empty and 12 full" in page.text
    assert "Hubs cost nothing to open" in page.text
    assert not re.search("illustrative km|a km \\(illus|van\\S*, \\d+ km/h|<i>", page.source)


@pytest.mark.parametrize("objective", ["time", "fuel", "hubs", "cost"])
def test_money_is_shown_under_any_objective(report, germany, today, carrier, objective):
    settings = carrier | {"objective": objective, "opening_cost": 100, "time_price": 7}
    design = hubopt.evaluate(hubopt.HubProblem(germany, **settings), today)
    total = 400 + design.money["driving"] + 1.5 * design.litres
    assert f"Cost{total:,.0f}at illustrative km prices" in report(design).text


def test_the_median_is_split_by_leg(germany, today):
    design = hubopt.evaluate(hubopt.HubProblem(germany, p=4, objective="cost", opening_cost=9), today)
    assert cost_by_kind(design) == design.terms


def test_a_front_in_money(report, solved, germany, carrier):
    result = solved(germany, **carrier | {"objective": "pareto", "opening_cost": 50_000})
    chart, text = front_chart(result), report(replace(result, status="optimal")).text
    assert chart.marks[1].points[:, 1] == pytest.approx([sum(point.money.values()) for point in result.front])
    assert (chart.title, chart.y.title) == ("Time against cost", "Cost")
    assert f"{result.front[0].front_value:,.0f}" in text
    assert "proved that no better design exists" in text
    assert "may exist" not in text


def test_only_uncertain_times_get_a_chart_of_credibility(report, planned, germany, today, carrier):
    crisp = report(hubopt.evaluate(hubopt.HubProblem(germany, **carrier), today)).text
    assert "taken as certain" in crisp
    assert "redibility" not in crisp
    assert "How sure is the worst time?" in report(planned).text


def test_an_impossible_deadline(report, solved, germany, carrier):
    result = solved(germany, **carrier, deadline=3)
    text = report(result).text
    assert result.reason in text
    assert "Change the deadline" in text


@pytest.mark.parametrize("objective", ["weighted", "time", "pareto"])
def test_extras_are_named(report, solved, objective):
    rule = hubopt.Constraint("<b>rule", lambda designs: np.zeros(len(designs)))
    jam = hubopt.Cost("$j^$ {am}", lambda designs: 50.0 + designs[:, 0])
    page = report(solved(hubopt.generate(centers=8, hubs=5), objective=objective, extras=[rule, jam]))
    assert "Own constraints<b>rule" in page.text
    assert "Own cost$j^$ {am}" in page.text
    assert ("+ $j^$ {am}" in page.text) == (objective != "weighted")


def test_a_leg_without_a_route_is_not_drawn(report):
    distance = abs(np.arange(4.0)[:, None] - np.arange(4)) + 5 * (1 - np.eye(4))
    distance[0, 3] = distance[3, 0] = np.inf
    instance = hubopt.Instance.from_matrices(distance=distance, flow=np.isfinite(distance) * 1.0)
    problem = hubopt.HubProblem(instance, p=4, weights="served", trucks="shared")
    design = hubopt.evaluate(problem, np.arange(4))
    subject = Subject(as_result(design))
    assert subject.layout.kind == "schematic"
    assert sum(getattr(mark, "opacity", 1) == 0.45 for mark in network_chart(subject).marks) == 5
    assert "no design may use them" in report(design).text
