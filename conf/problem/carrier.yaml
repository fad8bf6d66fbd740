# A carrier's question: how many hubs, where, and at what cost. `hubopt PATH` is short for it.
defaults:
  - file
  - _self_

trucks: shared
p: any
opening_cost: instance
front: money
weights: served
discount: 1
time_price: 0
fuel:
  vehicles:  # illustrative prices for driver, tolls and wear
    light: {km_price: 0.6}
    medium: {km_price: 0.8}
    heavy: {km_price: 1.1}
  speeds_kmh: ["${problem.reference_kmh}"]  # so that litres and hours agree
