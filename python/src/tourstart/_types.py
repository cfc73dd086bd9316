"""The fields of requests and replies. protocol.md says what each means."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields
from typing import Any, Protocol, SupportsFloat, SupportsIndex, TypeAlias, TypedDict, TypeVar


class Array(Protocol):
    """A NumPy array, or something that turns into one."""

    def __array__(self) -> Any: ...


Rows: TypeAlias = Iterable[Iterable[SupportsFloat]] | Array
Costs: TypeAlias = Iterable[Iterable[SupportsFloat | None]] | Array
Tour: TypeAlias = Iterable[SupportsIndex] | Array


@dataclass(frozen=True, kw_only=True)
class Progress:
    """How far a stage has come. `total` is 0 where it is not known. `length` is that of the best tour so far."""

    stage: str
    done: int
    total: int
    seconds: float
    length: float | None = None


class Source(TypedDict, total=False):
    """The ways to give an instance other than by coordinates."""

    matrix: Costs
    path: str | os.PathLike[str]
    tsplib: str
    instance: str
    metric: str | None
    no_edge: float | None


class Options(Source, total=False):
    """An instance, and what to build on it."""

    method: str | None
    improve: str | None
    kicks: int | None
    population: int | None
    bound: bool | None
    threshold: float | None
    depth: int | None
    seed: int | None
    time_limit: float | None
    fixed_edges: Iterable[Iterable[SupportsIndex]] | Array | None
    start: SupportsIndex | None
    end: SupportsIndex | None
    start_id: str | SupportsIndex | None
    end_id: str | SupportsIndex | None
    closed: bool | None
    reference: Tour | None
    progress: Callable[[Progress], object] | None


@dataclass(frozen=True, kw_only=True)
class Report:
    """What really ran. `stopped` is `time_limit`, `cancelled`, `optimal`, or None for a run that came to its end."""

    method: str | None
    improve: str
    engine: str
    device: str
    seconds: float
    warnings: list[str]
    stopped: str | None = None
    directed: bool = False


@dataclass(frozen=True, kw_only=True)
class Solution(Report):
    """One tour, as 0-based positions in input order."""

    tour: list[int]
    length: float
    learned_edges: int
    length_before: float | None = None
    lower_bound: float | None = None


@dataclass(frozen=True, kw_only=True)
class LkhFiles(Solution):
    """The starting tour that was written for LKH, and the full path of the file to give LKH."""

    parameter_file: str


@dataclass(frozen=True, kw_only=True)
class Population(Report):
    """Distinct tours, and the length of each."""

    tours: list[list[int]]
    lengths: list[float]
    lower_bound: float | None = None


@dataclass(frozen=True, kw_only=True)
class Edges(Report):
    """Candidate edges, each as its two cities and the probability that an optimal tour has it."""

    edges: list[tuple[int, int, float]]


Message = TypeVar("Message", bound=Report | Progress)


def read(kind: type[Message], message: dict[str, Any]) -> Message:
    """Takes the fields that `kind` has. A later server may send more."""
    build: Callable[..., Message] = kind
    return build(**{field.name: message[field.name] for field in fields(kind) if field.name in message})
