"""Populations, recombination and the lower bound."""

import numpy as np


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
