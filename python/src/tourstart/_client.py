"""The protocol's operations, as methods."""

from __future__ import annotations

import os
import warnings
import weakref
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from ._connection import Connection, Pending
from ._errors import ServerError, TourstartWarning
from ._types import Edges, LkhFiles, Options, Population, Rows, Solution, Source, Tour, read

if TYPE_CHECKING:
    from typing import Self

    from typing_extensions import Unpack

PROTOCOL = 1


class Client:
    """Starts `tourstart serve`, and keeps it until `close`. Threads may share a client; their requests run side by side.

    `binary` defaults to the environment variable `TOURSTART`, and then to `tourstart` on `PATH`. `flags` are those of
    `tourstart serve`, such as `["--threads", "2"]`.

    An instance is `coords`, or one of the keywords `matrix`, `path`, `tsplib` and `instance`.
    """

    def __init__(self, binary: str | os.PathLike[str] | None = None, *, flags: Iterable[str] = ()) -> None:
        if isinstance(flags, str):
            raise TypeError('flags is a list of words, such as ["--threads", "2"]')
        program = os.fspath(binary or os.environ.get("TOURSTART") or "tourstart")
        self._connection = Connection([program, "serve", *flags])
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
