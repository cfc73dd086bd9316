"""Tours for the travelling salesman problem, from `tourstart serve`.

print(tourstart.solve([[0, 0], [3, 4], [3, 0], [0, 4]]).tour)
"""

from ._client import Client
from ._connection import Pending
from ._errors import Error, RequestError, ServerError, TourstartWarning
from ._shared import solve
from ._types import Edges, LkhFiles, Population, Progress, Report, Solution

__all__ = [
    "Client",
    "Edges",
    "Error",
    "LkhFiles",
    "Pending",
    "Population",
    "Progress",
    "Report",
    "RequestError",
    "ServerError",
    "Solution",
    "TourstartWarning",
    "solve",
]
