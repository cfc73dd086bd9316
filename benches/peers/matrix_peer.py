"""Runs fast-tsp or OR-Tools on a TSPLIB file, and prints the tour's length. Both take a full matrix.

usage: matrix_peer.py fast-tsp|or-tools FILE SECONDS
"""

import re
import sys
from importlib import import_module
from pathlib import Path
from typing import Any


def read_matrix(path: Path) -> Any:
    np = import_module("numpy")
    header, _, body = path.read_text().partition("NODE_COORD_SECTION")
    points = np.array(body.partition("EOF")[0].split(), dtype=float).reshape(-1, 3)[:, 1:]
    metric = re.findall(r"EDGE_WEIGHT_TYPE\s*:\s*(\w+)", header)[0]
    if metric == "GEO":
        latitude, longitude = (3.141592 * (np.trunc(points) + 5 * (points - np.trunc(points)) / 3) / 180).T
        q1 = np.cos(longitude[:, None] - longitude)
        q2, q3 = np.cos(latitude[:, None] - latitude), np.cos(latitude[:, None] + latitude)
        distances = 6378.388 * np.arccos(np.clip(0.5 * ((1 + q1) * q2 - (1 - q1) * q3), -1, 1)) + 1
    else:
        squares = sum((axis[:, None] - axis) ** 2 for axis in points.T)
        distances = np.sqrt(squares / 10 if metric == "ATT" else squares)
        distances = {"EUC_2D": lambda d: d + 0.5, "CEIL_2D": np.ceil, "ATT": np.ceil}[metric](distances)
    np.fill_diagonal(distances, 0)
    return distances.astype(int)


def fast_tsp(matrix: Any, seconds: float) -> list[int]:
    """It takes distances of 16 bits, so wider ones are scaled down."""
    shrunk = (matrix * min(1, 65535 / matrix.max()) + 0.5).astype(int)
    return list(import_module("fast_tsp").find_tour(shrunk.tolist(), seconds))


def or_tools(matrix: Any, seconds: float) -> list[int]:
    """The routing solver's default search, which ends at its first local optimum or at the limit."""
    routing = import_module("ortools.constraint_solver.pywrapcp")
    manager = routing.RoutingIndexManager(len(matrix), 1, 0)
    model = routing.RoutingModel(manager)
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(matrix.tolist()))
    parameters = routing.DefaultRoutingSearchParameters()
    parameters.time_limit.FromMilliseconds(round(1000 * seconds))
    solution = model.SolveWithParameters(parameters)
    if not solution:
        # Then its first tour, however long that takes.
        parameters.ClearField("time_limit")
        parameters.solution_limit = 1
        solution = model.SolveWithParameters(parameters)
    tour, index = [], model.Start(0)
    while not model.IsEnd(index):
        tour.append(manager.IndexToNode(index))
        index = solution.Value(model.NextVar(index))
    return tour


def main(peer: str, path: str, seconds: str) -> None:
    matrix = read_matrix(Path(path))
    tour = {"fast-tsp": fast_tsp, "or-tools": or_tools}[peer](matrix, float(seconds))
    if sorted(tour) != list(range(len(matrix))):
        sys.exit(f"{peer} gave no tour")
    print(sum(matrix[tour[k - 1]][city] for k, city in enumerate(tour)))


if __name__ == "__main__":
    main(*sys.argv[1:])
