import numpy as np
import pandas as pd
import pytest

from hubopt import InputError, Instance

KM = np.array([[0, 1, 2], [3, 0, 4], [5, 6, 0]])
FRAME = pd.DataFrame(KM, index=list("ABC"), columns=list("ABC"))


def test_arrays_are_numbered_from_1_and_copied():
    distance = KM.astype(float)
    instance = Instance.from_matrices(distance=distance)
    distance[0, 1] = 99
    assert instance.centers == ("1", "2", "3")
    assert np.array_equal(instance.distance.collect, KM)
    assert instance.demand.tolist() == [2, 2, 2]


def test_frames_series_and_mappings_are_matched_by_label():
    instance = Instance.from_matrices(
        distance=FRAME[list("CAB")],
        flow=FRAME.loc[list("BCA"), list("CBA")] * 10,
        time=FRAME.iloc[::-1],
        demand=pd.Series({"C": 3, "A": 1, "B": 2}),
        capacity={"B": None, "C": 9, "A": 7},
    )
    assert instance.centers == ("A", "B", "C")
    for matrix in (instance.distance.collect, instance.flow / 10, instance.time.collect):
        assert np.array_equal(matrix, KM)
    assert (instance.demand.tolist(), instance.capacity.tolist()) == ([1, 2, 3], [7, np.inf, 9])


def test_names_put_a_frame_in_order():
    assert Instance.from_matrices(distance=FRAME, names=["C", "B", "A"]).distance.collect[0, 1] == 6


@pytest.mark.parametrize(
    ("distance", "names"), [(pd.DataFrame(KM), "123"), (FRAME.reset_index(drop=True), "ABC")]
)
def test_an_index_that_pandas_counted_is_no_label(distance, names):
    instance = Instance.from_matrices(distance=distance, demand=pd.Series([4, 5, 6]))
    assert (instance.centers, instance.demand.tolist()) == (tuple(names), [4, 5, 6])


def test_a_sorted_series_keeps_its_places():
    instance = Instance.from_matrices(distance=pd.DataFrame(KM), demand=pd.Series([6, 4, 5]).sort_values())
    assert instance.demand.tolist() == [6, 4, 5]
    assert np.array_equal(instance.distance.collect, KM)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"flow": FRAME.rename(columns={"C": "D"})}, "flow has the label 'D', which names no center"),
        ({"flow": FRAME.rename(index={"C": "B"})}, "'B' is repeated in flow"),
        ({"demand": pd.Series({"A": 1, "B": 2})}, "demand has no entry for 'C'"),
        ({"flow": FRAME.where(FRAME != 4)}, "from 'B' to 'C' is NaN"),
        ({"flow": KM[:2]}, "wrong shape"),
    ],
)
def test_faults_are_named(given, message):
    with pytest.raises(InputError, match=message):
        Instance.from_matrices(distance=FRAME, **given)
