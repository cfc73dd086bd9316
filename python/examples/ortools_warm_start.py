"""OR-Tools' routing solver, started from a tour of `solve`."""

import time
from typing import Any

import numpy as np
import tourstart
from numpy.typing import NDArray
from ortools.constraint_solver import pywrapcp, routing_enums_pb2


def route(distances: NDArray[np.int64], first: list[int] | str, seconds: float) -> list[int]:
    """Guided local search from `first`, which is a tour from city 0 or the name of a first-solution strategy."""
    deadline = time.perf_counter() + seconds
    manager = pywrapcp.RoutingIndexManager(len(distances), 1, 0)
    model = pywrapcp.RoutingModel(manager)
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(distances.tolist()))
    search: Any = pywrapcp.DefaultRoutingSearchParameters()
    search.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    search.time_limit.FromMilliseconds(max(1, int(1000 * (deadline - time.perf_counter()))))

    if isinstance(first, str):
        search.first_solution_strategy = getattr(routing_enums_pb2.FirstSolutionStrategy, first)
        solution = model.SolveWithParameters(search)
    else:
        # Reading a route closes the model, with the default search unless it has been closed before.
        model.CloseModelWithParameters(search)
        # A route leaves out the depot, where every closed tour of tourstart begins.
        start = model.ReadAssignmentFromRoutes([[manager.NodeToIndex(city) for city in first[1:]]], True)
        solution = start and model.SolveFromAssignmentWithParameters(start, search)
    if solution is None:
        raise TimeoutError(f"OR-Tools has no tour after {seconds:.1f} seconds")

    tour, index = [], model.Start(0)
    while not model.IsEnd(index):
        tour.append(manager.IndexToNode(index))
        index = solution.Value(model.NextVar(index))
    return tour


def main() -> None:
    cities = np.random.default_rng(1).integers(0, 10_000, (150, 2))
    # OR-Tools needs whole distances. These are the ones of the metric EUC_2D.
    distances = (np.linalg.norm(cities[:, None] - cities, axis=2) + 0.5).astype(np.int64)
    with tourstart.Client() as client:
        start = client.solve(cities, metric="EUC_2D")
        tour = route(distances, start.tour, seconds=2)
        print(f"start: {start.length:.0f}")
        print(f"after OR-Tools: {client.length(cities, metric='EUC_2D', tour=tour):.0f}")


if __name__ == "__main__":
    main()
