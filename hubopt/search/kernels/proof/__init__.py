"""The inner loops of the proof for sums, which docs/algorithms.md explains.

`reduction` shrinks a node, `facilities` bounds it, `messages` raises that bound, and `enumeration`
finishes a small node. A label is a pair of a center and a hub that it may still take.
"""
