"""Directed costs and missing edges."""

import math

import numpy as np
import pytest

# Only the way 0, 2, 1, 3 costs 1 a leg. The way back costs 5.
RING = np.array([[0, 9, 1, 5], [9, 0, 5, 1], [5, 1, 0, 9], [1, 5, 9, 0]], dtype=float)


def test_a_directed_tour_is_in_its_direction_of_travel(client):
    for matrix, tour in [(RING, [0, 2, 1, 3]), (RING.T, [0, 3, 1, 2])]:
        solution = client.solve(matrix=matrix)
        assert (solution.tour, solution.length, solution.directed) == (tour, 4, True)
    assert not client.solve(matrix=RING + RING.T).directed


@pytest.mark.parametrize("missing", [math.inf, math.nan, None, np.float32("inf"), np.ma.masked])
def test_what_json_lacks_is_a_missing_edge_in_a_matrix(client, missing):
    matrix = RING.tolist()
    matrix[0][2] = missing
    if missing is np.ma.masked:
        matrix = np.ma.masked_array(RING, np.arange(16) == 2)
    assert client.solve(matrix=matrix).tour[1] != 2


def test_no_edge_names_another_stand_in(client):
    matrix = RING.copy()
    matrix[0, 2] = 0
    assert client.solve(matrix=matrix, no_edge=0).tour[1] != 2
    assert client.solve(matrix=RING, no_edge=math.inf).length == 4


def test_infinite_coordinates_and_minus_infinity_are_refused(client):
    for instance in [{"coords": [[0, math.inf]]}, {"matrix": [[0, -math.inf], [1, 0]]}]:
        with pytest.raises(ValueError):
            client.solve(**instance)
