source: benchmark
path: ???
layout: auto  # auto, ap, flow-distance, distance-flow, interleaved, rows, or blocks such as 2+costs+flow+distance
coordinates: auto  # plane, or degrees in the order lat-lon or lon-lat
section: null  # of an OR-Library bundle
capacity_path: null
opening_cost_path: null  # a file of n costs
missing: null  # a pair without a route: error, unusable or path
nodes: null  # keep the first n
objective: time
weights: all
