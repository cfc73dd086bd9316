"""A request's fields as a line of JSON."""

from __future__ import annotations

import json
import math
import os
from collections.abc import Iterable
from typing import Any


def encode(request: dict[str, Any]) -> str:
    """Raises `ValueError` or `TypeError` for a value that JSON lacks."""
    request = dict(request)
    for field in ("path", "out"):
        if request.get(field) is not None:
            # The working folder may have changed since the server started.
            request[field] = os.path.join(os.getcwd(), os.fsdecode(request[field]))
    if isinstance(no_edge := request.get("no_edge"), float) and not no_edge < math.inf:
        # Infinity and NaN mean that anyway.
        del request["no_edge"]
    matrix = request.pop("matrix", None)
    line = _dump(request, allow_nan=False)
    if matrix is None:
        return line
    # Replacing words is many times as fast as looking at each number.
    rows = _dump(matrix, allow_nan=True)
    if "-Infinity" in rows:
        raise ValueError("the matrix has -inf, which is neither a cost nor a missing edge")
    return f'{line[:-1]},"matrix":{rows.replace("Infinity", "null").replace("NaN", "null")}}}'


def _dump(value: Any, *, allow_nan: bool) -> str:
    return json.dumps(value, separators=(",", ":"), allow_nan=allow_nan, default=_plain)


def _plain(value: Any) -> object:
    """What JSON has in place of arrays, NumPy's numbers, and other iterables. A masked value becomes null."""
    if hasattr(value, "__array__"):
        return (value if hasattr(value, "tolist") else value.__array__()).tolist()
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        return list(value)
    raise TypeError(f"a request cannot hold a {type(value).__name__}")
