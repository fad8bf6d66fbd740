import hubopt
from hubopt_obbo import OBBO


@hubopt.hookimpl
def hubopt_algorithms():
    return [hubopt.AlgorithmSpec("hybrid", OBBO, objectives=hubopt.OBJECTIVES)]
