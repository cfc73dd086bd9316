"""One server process, and the requests that wait for it."""

from __future__ import annotations

import contextlib
import itertools
import json
import logging
import os
import threading
import time
from collections import deque
from collections.abc import Callable
from typing import IO, Any

from . import _server
from ._errors import RequestError, ServerError
from ._request import encode
from ._types import Progress, read

_log = logging.getLogger("tourstart")

# How long `close` waits for a server that has been killed to let go of its pipes.
_PATIENCE = 1.0


class Pending:
    """A request that has been sent. `Client.submit` makes these."""

    def __init__(self, connection: Connection, number: int, watcher: Callable[[Progress], object] | None) -> None:
        self._connection, self._number, self._watcher = connection, number, watcher
        self._changed = threading.Condition()
        self._event: dict[str, Any] | None = None
        self._outcome: dict[str, Any] | str | None = None

    def done(self) -> bool:
        """Whether `result` would return or raise at once."""
        return self._outcome is not None

    def cancel(self) -> None:
        """Asks the server to stop. `result` then gives the best tour so far, or raises the error `cancelled`."""
        if not self.done():
            with contextlib.suppress(ServerError):
                self._connection.send("cancel", {"target": self._number})

    def result(self, timeout: float | None = None) -> dict[str, Any]:
        """Waits for the reply. After a `TimeoutError` the request still runs."""
        deadline = None if timeout is None else time.monotonic() + timeout
        while True:
            with self._changed:
                left = None if deadline is None else deadline - time.monotonic()
                if not self._changed.wait_for(lambda: self._event is not None or self.done(), left):
                    raise TimeoutError(f"no reply within {timeout} seconds")
                event, outcome, self._event = self._event, self._outcome, None
            # On the caller's thread, so that a watcher may raise, or use the client.
            if event is not None and self._watcher is not None:
                self._watcher(read(Progress, event))
            if isinstance(outcome, str):
                raise ServerError(outcome)
            if outcome is not None and outcome["ok"]:
                return outcome
            if outcome is not None:
                error = outcome["error"]
                message = "; ".join([error["message"], *outcome.get("warnings", [])])
                raise RequestError(error["code"], message, error.get("line"))

    def _receive(self, message: dict[str, Any] | str) -> None:
        """Takes a line from the server, or the reason why there will be none."""
        with self._changed:
            if isinstance(message, str) or "ok" in message:
                self._outcome = message
            elif message.get("event") == "progress":
                self._event = message
            self._changed.notify_all()


class Connection:
    """Any thread writes requests. One thread reads all replies, so the server never waits for a busy caller."""

    def __init__(self, command: list[str]) -> None:
        self.process = _server.start(command)
        assert self.process.stdin is not None
        self._input = self.process.stdin
        self._owner = os.getpid()
        self._numbers = itertools.count(1)
        self._writing, self._listing = threading.Lock(), threading.RLock()
        self._waiting: dict[int, Pending] = {}
        self._ending: str | None = None
        self._last_logs: deque[str] = deque(maxlen=5)
        self._logger = threading.Thread(target=self._read_logs, args=[self.process.stderr], daemon=True)
        self._reader = threading.Thread(target=self._read_replies, args=[self.process.stdout], daemon=True)
        self._logger.start()
        self._reader.start()

    def is_open(self) -> bool:
        return self._ending is None and os.getpid() == self._owner

    def send(self, op: str, fields: dict[str, Any]) -> Pending:
        if os.getpid() != self._owner:
            raise ServerError("a Client cannot be used after a fork; make one in each process")
        with self._listing:
            number = next(self._numbers)
        # The id goes first, where the server finds it even in a line that is too long, and cannot be overridden.
        request: dict[str, Any] = {"id": number} | fields | {"id": number, "op": op}
        watcher = fields.get("progress") if callable(fields.get("progress")) else None
        if watcher is not None:
            request["progress"] = True
        line = encode(request)

        pending = Pending(self, number, watcher)
        with self._listing:
            if self._ending is not None:
                raise ServerError(self._ending)
            self._waiting[number] = pending
        # If the server is gone, the reader fails the request, with the reason.
        self._write(line)
        return pending

    def _write(self, line: str) -> None:
        with self._writing, contextlib.suppress(OSError, ValueError):
            # The first line end cuts off what an interrupted write has left.
            self._input.write(f"\n{line}\n".encode())
            self._input.flush()

    def close(self) -> None:
        if os.getpid() != self._owner:
            return
        abandoned = self._fail_all("the client is closed")
        _server.end(self.process)
        # The garbage collector may call this on any thread.
        if threading.current_thread() not in (self._reader, self._logger):
            self._reader.join(_PATIENCE)
            if self._reader.is_alive():
                # A wrapper has put the server out of the kill's reach. No thread starts while Python is ending.
                with contextlib.suppress(RuntimeError):
                    threading.Thread(target=self._hang_up, args=[abandoned], daemon=True).start()

    def _fail_all(self, cause: str) -> list[int]:
        """Ends the requests that wait, and refuses later ones. Returns their ids."""
        with self._listing:
            self._ending = self._ending or cause
            orphans, self._waiting = self._waiting, {}
        for pending in orphans.values():
            pending._receive(self._ending)
        return list(orphans)

    def _hang_up(self, abandoned: list[int]) -> None:
        """A server ends at the end of its input, once it has no more work."""
        for number in abandoned:
            self._write(encode({"op": "cancel", "target": number}))
        with self._writing, contextlib.suppress(OSError):
            self._input.close()

    def _read_logs(self, lines: IO[bytes]) -> None:
        with lines:
            for line in lines:
                self._last_logs.append(line.decode(errors="replace").rstrip())
                _log.info("%s", self._last_logs[-1])

    def _read_replies(self, lines: IO[bytes]) -> None:
        cause = None
        with lines:
            for line in lines:
                try:
                    self._deliver(json.loads(line))
                except (ValueError, LookupError, TypeError):
                    # Half a line is all that a killed server leaves, and its exit status says more.
                    if line.endswith(b"\n"):
                        cause = f"the server wrote {line[:100]!r}, which is not a reply"
                        _server.end(self.process)
                    break
        status = self.process.wait()
        self._logger.join(_PATIENCE)
        cause = cause or "the server ended " + (f"by signal {-status}" if status < 0 else f"with status {status}")
        self._fail_all("\n".join([cause, *self._last_logs]))
        self._hang_up([])

    def _deliver(self, message: dict[str, Any]) -> None:
        number = message["id"]
        with self._listing:
            pending = self._waiting.pop(number, None) if "ok" in message else self._waiting.get(number)
        if pending is not None:
            pending._receive(message)
