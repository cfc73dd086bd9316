"""Runs OR-Tools' routing solver on a TSPLIB file with a full matrix, and prints the tour's length.

usage: or_tools.py FILE [SECONDS]      Without SECONDS it ends at its first local optimum.
"""

import math
import sys
from pathlib import Path

from ortools.constraint_solver import pywrapcp, routing_enums_pb2


def read_matrix(path: Path) -> list[list[int]]:
    costs = [int(word) for word in path.read_text().partition("EDGE_WEIGHT_SECTION")[2].partition("EOF")[0].split()]
    side = math.isqrt(len(costs))
    return [costs[start : start + side] for start in range(0, len(costs), side)]


def solve(matrix: list[list[int]], seconds: float | None) -> int | None:
    model = pywrapcp.RoutingModel(pywrapcp.RoutingIndexManager(len(matrix), 1, 0))
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(matrix))
    parameters = pywrapcp.DefaultRoutingSearchParameters()
    if seconds is not None:
        parameters.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
        parameters.time_limit.FromMilliseconds(math.ceil(1000 * seconds))
    solution = model.SolveWithParameters(parameters)
    return int(solution.ObjectiveValue()) if solution else None


if __name__ == "__main__":
    length = solve(read_matrix(Path(sys.argv[1])), float(sys.argv[2]) if sys.argv[2:] else None)
    print("" if length is None else length)
