"""Drawing the consequences of what was ruled out, and shrinking a node to what is left."""

import numpy as np

from hubopt.search.kernels.compiler import helper, kernel
from hubopt.search.kernels.proof.node import (
    CLOSED,
    OPEN,
    UNDECIDED,
    Node,
    Relaxation,
    Workspace,
    pair_cost,
    pair_time,
    time_limit,
)

_EPSILON = 2.3e-16


@helper
def _fix(terms: Relaxation, node: Node, j: int, label: int) -> None:
    """Center j takes its last label, and its terms with the others become part of their access."""
    m = node.hub[label]
    node.design[j], node.state[m] = m, OPEN
    node.room[m] -= terms.demand[j]
    node.served[m] += 1
    node.fixed_cost += node.access[label]
    for slot in range(node.free):
        i = node.center[slot]
        if node.design[i] < 0:
            for other in range(node.start[slot], node.start[slot + 1]):
                k = node.hub[other]
                node.access[other] += node.scale * pair_cost(terms, i, k, j, m)
                node.time[other] = max(node.time[other], pair_time(terms, i, k, j, m))


@helper
def _filter_labels(terms: Relaxation, node: Node, work: Workspace) -> int:
    """The number of centers that it fixed, or -1 if one has no label. Marks the hubs that can open."""
    fixed, limit = 0, time_limit(node)
    for k in range(len(node.state)):
        work.chosen[k] = node.served[k] > 0
    for slot in range(node.free):
        i, count, last, quickest, own = node.center[slot], 0, 0, np.inf, -1
        if node.design[i] >= 0:
            continue
        for label in range(node.start[slot], node.start[slot + 1]):
            if terms.home[node.hub[label]] == i and node.state[node.hub[label]] == OPEN:
                own = label
        for label in range(node.start[slot], node.start[slot + 1]):
            k = node.hub[label]
            fits = (node.state[k] != CLOSED) & (terms.demand[i] <= node.room[k]) & (node.time[label] <= limit)
            if node.alive[label] & fits & ((own < 0) | (own == label)):
                count, last, quickest = count + 1, label, min(quickest, node.time[label])
                work.chosen[k] |= (terms.home[k] < 0) | (terms.home[k] == i)
            else:
                node.alive[label] = False
        if count == 0:
            return -1
        node.earliest = max(node.earliest, quickest)
        if count == 1:
            _fix(terms, node, i, last)
            fixed += 1
    return fixed


@helper
def _raise_times(terms: Relaxation, node: Node, work: Workspace) -> None:
    """Arc consistency: a label's trips take at least as long as to the other end's best hub."""
    onward, arrival = work.by_hub[0], work.by_hub[1]
    for other in range(node.free):
        j = node.center[other]
        for k in range(len(node.state)):
            out = back = np.inf
            for label in range(node.start[other], node.start[other + 1] * (node.state[k] != CLOSED)):
                m = node.hub[label]
                out = min(out, terms.transfer[k, m] + terms.distribute[j, m])
                back = min(back, terms.transfer[m, k] + terms.collect[j, m])
            onward[k], arrival[k] = min(out, 1e300), min(back, 1e300)
        for slot in range(node.free):
            i = node.center[slot]
            there, home = terms.urgency[i, j], terms.urgency[j, i]
            for label in range(node.start[slot], node.start[slot + 1]):
                k = node.hub[label]
                time = max(
                    there * (terms.collect[i, k] + onward[k]), home * (terms.distribute[i, k] + arrival[k])
                )
                node.time[label] = max(node.time[label], time)


@helper
def _decide_hubs(terms: Relaxation, node: Node, work: Workspace) -> int:
    """The number of hubs that it opened or closed, or -1 if no choice of hubs will do."""
    changed = opened = undecided = 0
    missing = widest = 0.0
    for slot in range(node.free):
        missing += terms.demand[node.center[slot]] * (node.design[node.center[slot]] < 0)
    for k in range(len(node.state)):
        home = terms.home[k]
        is_deserted = home >= 0 and node.design[home] >= 0 and node.design[home] != k
        if node.state[k] != CLOSED and (is_deserted or not work.chosen[k]):
            if node.state[k] == OPEN:
                return -1
            node.state[k], changed = CLOSED, changed + 1
        if node.state[k] == OPEN:
            opened, missing = opened + 1, missing - node.room[k]
        elif node.state[k] == UNDECIDED:
            undecided, widest = undecided + 1, max(widest, node.room[k])
    seats = min(node.most_hubs - opened, undecided)
    if seats < 0 or missing > seats * widest:
        return -1
    while missing > (node.least_hubs - opened) * widest and missing > 0:
        node.least_hubs += 1
    if opened + undecided < node.least_hubs:
        return -1
    for k in range(len(node.state)):
        if node.state[k] != UNDECIDED:
            continue
        if seats == 0 or missing > (seats - 1) * widest + node.room[k]:
            node.state[k], changed = CLOSED, changed + 1
        elif opened + undecided == node.least_hubs:
            node.state[k], changed = OPEN, changed + 1
    return changed


@helper
def _compact(node: Node, work: Workspace) -> None:
    """Everything moves towards the front of its array, so nothing is overwritten before it is read."""
    labels = free = 0
    for slot in range(node.free):
        first, end = node.start[slot], node.start[slot + 1]
        if node.design[node.center[slot]] >= 0:
            continue
        node.start[free], node.center[free], node.premium[free] = (
            labels,
            node.center[slot],
            node.premium[slot],
        )
        work.rows[free] = slot
        free += 1
        for label in range(first, end):
            if node.alive[label]:
                node.hub[labels], node.alive[labels], work.kept[labels] = node.hub[label], True, label
                node.access[labels], node.time[labels] = node.access[label], node.time[label]
                node.cost[labels], node.surcharge[labels] = node.cost[label], node.surcharge[label]
                labels += 1
    node.start[free] = labels
    if labels < node.labels and len(node.messages):
        for slot in range(free):
            source, target = work.rows[slot] * node.labels, slot * labels
            for label in range(labels):
                node.messages[target + label] = node.messages[source + work.kept[label]]
    node.free, node.labels = free, labels


@helper
def _add_up_messages(node: Node, work: Workspace) -> None:
    """The margin covers the rounding of this sum, and that of the messages themselves."""
    margin, labels, cost = 2 * (node.free + 8) * _EPSILON, node.labels, node.cost
    for label in range(labels):
        cost[label] = node.access[label]
    for slot in range(node.free):
        row = node.messages[slot * labels :]
        for label in range(labels):
            cost[label] += row[label] - margin * abs(row[label])


@kernel
def reduce(terms: Relaxation, node: Node, work: Workspace) -> None:
    """The node's bound becomes infinite if it holds no design. With messages, its costs are renewed."""
    while True:
        fixed = _filter_labels(terms, node, work)
        decided = -1 if fixed < 0 else _decide_hubs(terms, node, work)
        if decided < 0:
            node.bound = np.inf
            return
        if fixed or decided:
            continue
        _compact(node, work)
        # Going over nearly the same labels again would find little.
        if not terms.is_timed or node.labels >= node.consistent_labels:
            break
        _raise_times(terms, node, work)
        node.consistent_labels = node.labels * 49 // 50
    if len(node.messages):
        _add_up_messages(node, work)
    for slot in range(node.free):
        i, least, work.weight[slot] = node.center[slot], np.inf, 0
        for other in range(node.free * (len(node.messages) > 0)):
            j = node.center[other]
            work.weight[slot] += terms.flow[i, j] + terms.flow[j, i] or terms.least_coupling * terms.is_timed
        for label in range(node.start[slot], node.start[slot + 1]):
            least = min(least, node.cost[label] + node.surcharge[label])
        for label in range(node.start[slot], node.start[slot + 1]):
            work.reduced[label] = node.cost[label] + node.surcharge[label] - least
