"""What the proof's kernels read and write."""

from hubopt.model.checks import Bools, Floats, Ints
from hubopt.search.kernels.compiler import inline
from hubopt.search.kernels.struct import Struct

CLOSED, UNDECIDED, OPEN = -1, 0, 1
# Far above any rounding error in a bound, as a share of the figures that it adds up.
ROUNDING = 1e-12


class Relaxation(Struct):
    """The terms between two centers. A leg without a route takes forever."""

    flow: Floats
    distance: Floats
    urgency: Floats  # what a trip's time is multiplied by
    collect: Floats
    transfer: Floats
    distribute: Floats
    size: Floats  # a center's flow, never 0
    demand: Floats
    home: Ints
    is_symmetric: int
    is_timed: int
    time_price: float
    least_coupling: float  # what two centers count for if only a limit on time joins them


class Node(Struct):
    """The designs that complete `design` from the labels, with a worst time from `earliest` to `latest`.

    The labels of `center[slot]` are those from `start[slot]` to `start[slot + 1]`. The message that
    a label gets from the center in `slot` is `messages[slot * labels + label]`.
    """

    design: Ints
    state: Ints
    room: Floats
    served: Ints
    opening: Floats
    gain: Floats
    rent: Floats  # a hub's price for a unit of its capacity
    ranking: Ints  # the hubs by falling gain
    center: Ints
    start: Ints
    premium: Floats  # what a center's price is over its least cost
    hub: Ints
    alive: Bools
    access: Floats  # with all that the label pays towards fixed centers
    time: Floats  # its worst trip to itself or a fixed center
    cost: Floats  # access and messages, rounded down
    surcharge: Floats  # the share of its hub's slack and rent that a label bears
    messages: Floats
    free: int
    labels: int
    consistent_labels: int  # with fewer, arc consistency is worth another pass
    least_hubs: int
    most_hubs: int
    fixed_cost: float
    scale: float  # of all distances
    trunk_fee: float  # what a km between two open hubs costs besides
    earliest: float
    latest: float
    bound: float  # of all terms but time
    cutoff: float  # only a design that costs less is of interest
    step: float


class Workspace(Struct):
    """One thread's scratch arrays."""

    reduced: Floats
    weight: Floats  # of each slot towards all others
    kept: Ints
    item_cost: Floats
    item_slot: Ints
    hub_start: Ints
    own_item: Ints
    chosen: Bools
    by_center: Floats
    by_hub: Floats
    rows: Ints
    panels: Floats
    all_panels: Floats  # the same memory in one row
    proposal: Ints


@inline
def time_limit(node: Node) -> float:
    """Rounding never rules out a design."""
    return node.latest * (1 + 1e-13) + 1e-100


@inline
def pair_cost(terms: Relaxation, i: int, k: int, j: int, m: int) -> float:
    return float(terms.flow[i, j] * terms.distance[k, m] + terms.flow[j, i] * terms.distance[m, k])


@inline
def _trip_time(terms: Relaxation, i: int, k: int, j: int, m: int) -> float:
    legs = terms.collect[i, k] + terms.transfer[k, m] + terms.distribute[j, m]
    return float(terms.urgency[i, j] * legs) if terms.urgency[i, j] > 0 else 0.0


@inline
def pair_time(terms: Relaxation, i: int, k: int, j: int, m: int) -> float:
    return max(_trip_time(terms, i, k, j, m), _trip_time(terms, j, m, i, k)) if terms.is_timed else 0.0
