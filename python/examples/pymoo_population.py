"""A genetic algorithm in pymoo, whose first population comes from `sample`."""

from typing import Any

import numpy as np
import tourstart
from numpy.typing import NDArray
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import Problem
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.optimize import minimize

POPULATION = 30


class Salesman(Problem):  # type: ignore[misc]
    def __init__(self, distances: NDArray[Any]) -> None:
        super().__init__(n_var=len(distances), n_obj=1, xl=0, xu=len(distances) - 1, vtype=int)
        self.distances = distances

    def _evaluate(self, tours: NDArray[np.int64], out: dict[str, Any], *_: Any, **__: Any) -> None:
        out["F"] = self.distances[tours, np.roll(tours, -1, axis=1)].sum(axis=1)


def evolve(distances: NDArray[Any], first: Any, termination: Any, seed: int = 1) -> list[int]:
    """The best tour that grows from `first`, which is an array of tours or one of pymoo's samplings."""
    algorithm = GA(pop_size=POPULATION, sampling=first, crossover=OrderCrossover(), mutation=InversionMutation())
    return [int(city) for city in minimize(Salesman(distances), algorithm, termination, seed=seed).X]


def main() -> None:
    cities = np.random.default_rng(1).random((100, 2)) * 1000
    distances = np.linalg.norm(cities[:, None] - cities, axis=2)
    with tourstart.Client() as client:
        population = client.sample(cities, count=POPULATION, seed=1)
        tour = evolve(distances, np.array(population.tours), ("n_gen", 50))
        print(f"best sampled: {min(population.lengths):.0f}")
        print(f"after pymoo: {client.length(cities, tour=tour):.0f}")


if __name__ == "__main__":
    main()
