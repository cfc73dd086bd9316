"""Populations, recombination, the lower bound and proven optima."""

import itertools

import numpy as np
import pytest
import tourstart

SQUARE = [[0, 0], [3, 4], [3, 0], [0, 4]]


def test_recombining_beats_the_best_of_the_tours(client, root):
    client.load("board", path=root / "fixtures/board-500.tsp")
    given = client.sample(instance="board", count=8, method="savings")
    child = client.recombine(instance="board", tours=np.array(given.tours))
    assert client.length(instance="board", tour=child.tour) == child.length < min(given.lengths)


def test_a_population_search_reports_its_best_and_a_bound(client, root):
    path = root / "fixtures/uniform-100.tsp"
    solution = client.solve(path=path, improve="eax", population=8, bound=True)
    assert solution.improve == "eax" and 0.95 * solution.length < solution.lower_bound <= solution.length
    assert client.solve(path=path).lower_bound is None


def test_a_sample_has_one_bound_for_all_its_tours(client, root):
    drawn = client.sample(path=root / "fixtures/uniform-100.tsp", count=3, bound=True)
    assert 0 < drawn.lower_bound <= min(drawn.lengths)


def test_recombining_names_the_tour_that_is_wrong(client):
    with pytest.raises(tourstart.RequestError, match="tour 1") as refusal:
        client.recombine(SQUARE, tours=[[0, 1, 2, 3], [0, 1, 2, 2]])
    assert refusal.value.code == "bad_tour"


def test_a_few_cities_are_solved_exactly(client):
    matrix = np.random.default_rng(1).integers(1, 100, (7, 7))
    shortest = min(matrix[[0, *rest], [*rest, 0]].sum() for rest in itertools.permutations(range(1, 7)))
    solution = client.solve(matrix=matrix, bound=True)
    assert (solution.method, solution.length, solution.lower_bound) == ("exact", shortest, shortest)


def test_a_search_that_meets_the_bound_stops(client):
    grid = [[100 * x, 100 * y] for x in range(6) for y in range(6)]
    solution = client.solve(grid, metric="EUC_2D", improve="eax", bound=True, time_limit=60)
    assert (solution.stopped, solution.length, solution.lower_bound) == ("optimal", 3600, 3600)
