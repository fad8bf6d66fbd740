"""The sum over the trunks of shared trucks, kept as the flow that each two slots exchange."""

from hubopt.model.checks import Floats
from hubopt.model.tables import NO_TRUNKS, Trunks
from hubopt.search.kernels.compiler import helper, inline
from hubopt.search.kernels.local.pair_sum import PairSum
from hubopt.search.kernels.local.solution import Memory, Solution
from hubopt.search.kernels.struct import Struct
from hubopt.search.kernels.trunks import cost_per_km


class TrunkSum(Struct):
    """It has the fields of `Trunks`. Without shared trucks, `carried` has no rows."""

    length: Floats
    payload: Floats
    trip_cost: Floats
    load_cost: Floats
    least_flow: float
    carried: Floats  # [slot, other]

    @classmethod
    def of(cls, trunks: Trunks | None, memory: Memory) -> "TrunkSum":
        slots = memory.slots if trunks else 0
        return cls(**(trunks or NO_TRUNKS)._asdict(), carried=memory.take(slots, slots))


@inline
def _per_km(trunks: TrunkSum, out: float, back: float) -> float:
    return cost_per_km(trunks, out, back)  # type: ignore[arg-type]


@helper
def total(trunks: TrunkSum, solution: Solution) -> float:
    cost, carried = 0.0, trunks.carried
    for slot in range(len(carried)):
        for other in range(slot):
            length = trunks.length[solution.hub[slot], solution.hub[other]]
            cost += length * _per_km(trunks, carried[slot, other], carried[other, slot])
    return cost


@helper
def added_on(trunks: TrunkSum, flows: PairSum, solution: Solution, i: int, slot: int, enough: float) -> float:
    """What center i's flows would add to the trunks of a slot. Counting may stop at `enough`."""
    own, cost, length = solution.slot[i], 0.0, trunks.length[solution.hub[slot]]
    for other in range(len(trunks.carried)):
        if other == slot or solution.served[other] == 0:
            continue
        sent, received = flows.sent[other, i], flows.received[other, i]
        out, back = trunks.carried[slot, other], trunks.carried[other, slot]
        if slot == own:
            out, back = out - sent, back - received
        elif other == own:
            out, back = out - flows.received[slot, i], back - flows.sent[slot, i]
        cost += length[solution.hub[other]] * (
            _per_km(trunks, out + sent, back + received) - _per_km(trunks, out, back)
        )
        if cost >= enough:
            break
    return cost


@helper
def add_center(trunks: TrunkSum, flows: PairSum, i: int, slot: int, share: float) -> None:
    for other in range(len(trunks.carried)):
        trunks.carried[slot, other] += share * flows.sent[other, i]
        trunks.carried[other, slot] += share * flows.received[other, i]
