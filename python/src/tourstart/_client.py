"""The protocol's operations, as methods."""

from __future__ import annotations

import os
import warnings
import weakref
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from . import _server
from ._connection import Connection, Pending
from ._errors import ServerError, TourstartWarning
from ._types import Array, Edges, LkhFiles, Options, Population, Rows, Solution, Source, Tour, read

if TYPE_CHECKING:
    from typing import Self

    from typing_extensions import Unpack

PROTOCOL = 1


class Client:
    """Starts `tourstart serve`, and keeps it until `close`. Threads may share a client; their requests run side by side.

    `binary` defaults to the environment variable `TOURSTART`, then to the program of the wheel, and then to `tourstart`
    on `PATH`. `flags` are those of `tourstart serve`, such as `["--threads", "2"]`.

    An instance is `coords`, or one of the keywords `matrix`, `path`, `tsplib` and `instance`.

    A copy of a client is that client. An unpickled one has a server of its own, with nothing loaded.
    """

    def __init__(self, binary: str | os.PathLike[str] | None = None, *, flags: Iterable[str] = ()) -> None:
        if isinstance(flags, str):
            raise TypeError('flags is a list of words, such as ["--threads", "2"]')
        self._arguments = (os.fspath(binary) if binary else None, tuple(flags))
        program = self._arguments[0] or _server.find()
        self._connection = Connection([program, "serve", *self._arguments[1]])
        self._close = weakref.finalize(self, self._connection.close)
        try:
            if (protocol := self.hello()["protocol"]) != PROTOCOL:
                raise ServerError(f"{program} speaks protocol {protocol}, and this client {PROTOCOL}")
        except BaseException:
            self.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, _: object) -> Self:
        return self

    def __getstate__(self) -> tuple[str | None, tuple[str, ...]]:
        return self._arguments

    def __setstate__(self, arguments: tuple[str | None, tuple[str, ...]]) -> None:
        Client.__init__(self, arguments[0], flags=arguments[1])

    def close(self) -> None:
        """Ends the server at once. Requests that have no reply yet raise `ServerError`."""
        self._close()

    @property
    def alive(self) -> bool:
        """False once the client is closed, or has seen its server end."""
        return self._connection.is_open()

    @property
    def pid(self) -> int:
        """The server's process id."""
        return self._connection.process.pid

    def solve(self, coords: Rows | None = None, **options: Unpack[Options]) -> Solution:
        """Builds one tour."""
        return read(Solution, self._ask("solve", coords=coords, **options))

    def sample(
        self, coords: Rows | None = None, *, count: int, temperature: float | None = None, **options: Unpack[Options]
    ) -> Population:
        """Builds `count` distinct tours, or all that exist. A higher `temperature` trades length for variety."""
        return read(Population, self._ask("sample", coords=coords, count=count, temperature=temperature, **options))

    def edges(self, coords: Rows | None = None, *, per_city: int | None = None, **options: Unpack[Options]) -> Edges:
        """Gives the most probable edges at each city."""
        reply = self._ask("edges", coords=coords, per_city=per_city, **options)
        return read(Edges, reply | {"edges": [tuple(edge) for edge in reply["edges"]]})

    def improve(self, coords: Rows | None = None, *, tour: Tour, **options: Unpack[Options]) -> Solution:
        """Shortens a tour by local search."""
        return read(Solution, self._ask("improve", coords=coords, tour=tour, **options))

    def recombine(
        self, coords: Rows | None = None, *, tours: Iterable[Tour] | Array, **options: Unpack[Options]
    ) -> Solution:
        """Breeds one tour from several, by edge assembly crossover. It is no longer than the best of them."""
        return read(Solution, self._ask("recombine", coords=coords, tours=tours, **options))

    def lkh(self, coords: Rows | None = None, *, out: str | os.PathLike[str], **options: Unpack[Options]) -> LkhFiles:
        """Writes a tour and learned candidates for LKH into the folder `out`. It does not start LKH."""
        return read(LkhFiles, self._ask("lkh", coords=coords, out=out, **options))

    def length(self, coords: Rows | None = None, *, tour: Tour, closed: bool = True, **source: Unpack[Source]) -> float:
        """Checks and measures a tour."""
        return float(self._ask("length", coords=coords, tour=tour, closed=closed, **source)["length"])

    def load(self, name: str, coords: Rows | None = None, **source: Unpack[Source]) -> int:
        """Keeps an instance in the server, for requests with `instance=name`. Returns the number of its cities."""
        return int(self._ask("load", name=name, coords=coords, **source)["cities"])

    def unload(self, name: str) -> None:
        """Frees a loaded instance."""
        self._ask("unload", name=name)

    def hello(self) -> dict[str, Any]:
        """The server's version, engine, device, methods and limits."""
        return self._ask("hello")

    def stats(self) -> dict[str, Any]:
        """What the server is doing and holding."""
        return self._ask("stats")

    def submit(self, op: str, /, **fields: Any) -> Pending:
        """Sends any request of protocol.md, and does not wait for its reply. Keep the client until that has come."""
        return self._connection.send(op, fields)

    def _ask(self, op: str, /, **fields: Any) -> dict[str, Any]:
        pending = self.submit(op, **fields)
        try:
            reply = pending.result()
        except BaseException:
            # After Ctrl-C, or an exception from `progress`, nobody wants the result.
            pending.cancel()
            raise
        for warning in reply.get("warnings", []):
            warnings.warn(warning, TourstartWarning, stacklevel=3)
        return reply
