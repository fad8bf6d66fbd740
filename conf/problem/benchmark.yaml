source: benchmark
path: ???
layout: auto  # auto, ap, flow-distance, distance-flow, interleaved or rows
section: null  # of an OR-Library bundle
capacity_path: null
nodes: null  # keep the first n
objective: time
weights: all
