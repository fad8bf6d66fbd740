"""SplitMix64 random numbers. Each design has its own stream, so threads cannot change a result."""

import numpy as np
from numpy.typing import NDArray

from hubopt.search.kernels.compiler import helper

Stream = NDArray[np.uint64]


def streams(random: np.random.Generator, count: int) -> Stream:
    return random.integers(2**63, size=count, dtype=np.uint64)


@helper
def uniform(stream: Stream) -> float:
    stream[0] += np.uint64(0x9E3779B97F4A7C15)
    mixed = stream[0]
    mixed = (mixed ^ (mixed >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float((mixed ^ (mixed >> np.uint64(31))) >> np.uint64(11)) * 2.0**-53


@helper
def below(stream: Stream, count: int) -> int:
    return int(uniform(stream) * count)
