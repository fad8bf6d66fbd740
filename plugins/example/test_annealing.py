from hubopt.testing import check_algorithm


def test_annealing_conforms():
    check_algorithm("annealing")
