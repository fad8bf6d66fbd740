"""Random tiny problems of every awkward kind, and their optima by enumeration in plain code."""

from itertools import product

import numpy as np

import hubopt

SINGLE_OBJECTIVES = ("time", "fuel", "weighted", "cost")


def tiny_instance(random, centers, hubs):
    """Asymmetric and not metric. Some have zero flows, ties, tight capacities, or hubs that are centers."""
    whole = random.random() < 0.3

    def draw(*shape):
        values = random.uniform(0, 10, shape)
        return values.round() if whole else values

    names = [f"c{i}" for i in range(centers)]
    homes = random.permutation(names)[: random.choice([0, hubs // 2, hubs])].tolist()
    shapes = ((centers, hubs), (hubs, hubs), (hubs, centers))
    time = [np.sort(draw(*shape, 4)) if random.random() < 0.5 else draw(*shape) for shape in shapes]
    if random.random() < 0.25:
        time = [time[0], time[1] + time[1].swapaxes(0, 1), time[0].swapaxes(0, 1)]
    flow = draw(centers, centers) * (random.random((centers, centers)) < random.choice([0, 0.4, 1, 1, 1]))
    if random.random() < 0.5:
        np.fill_diagonal(flow, 0)
    demand = draw(centers)
    return hubopt.Instance(
        centers=names,
        hubs=[*homes, *(f"h{k}" for k in range(hubs - len(homes)))],
        flow=flow,
        time=time,
        distance=[50 * draw(*shape) for shape in shapes],
        demand=demand,
        capacity=None if random.random() < 0.3 else demand.sum() * random.uniform(0.2, 0.8, hubs),
    )


def tiny_problem(seed, centers=None, hubs=None, **settings):
    random = np.random.default_rng(seed)
    centers, hubs = centers or random.integers(2, 7), hubs or random.integers(2, 5)
    instance = tiny_instance(random, centers, hubs)
    kept, barred = random.permutation(instance.hubs)[:2].tolist()
    drawn = {
        "p": int(min(random.choice([1, 2, 2, 3, 3]), centers, hubs)),
        "objective": SINGLE_OBJECTIVES[seed % 4],
        "weights": str(random.choice(["flow", "served", "all"])),
        "credibility": random.uniform(0.05, 1),
        "discount": random.uniform(0, 1.2),
        "fuel_price": 10 ** random.uniform(-3, 2),
        "unit_kg": 300,
        "collection": 3,
        "speed_affects_time": bool(random.random() < 0.25),
        "open": [kept] * (random.random() < 0.2),
        "closed": [barred] * (random.random() < 0.2),
    }
    return hubopt.HubProblem(instance, **(drawn | settings))


def every_allocation(problem):
    instance = problem.instance
    return np.array(list(product(range(len(instance.hubs)), repeat=len(instance.centers))))


def feasible_allocations(problem):
    rows = (row for row in every_allocation(problem) if len(set(row)) == problem.settings.p)
    return [row for row in rows if hubopt.evaluate(problem, row).feasible]


def optimum(problem):
    """None where no design is feasible."""
    return min((hubopt.evaluate(problem, row).value for row in feasible_allocations(problem)), default=None)
