"""The values of frames and Arrow tables as JSON, which has fewer types than they do."""

from __future__ import annotations

import json
import math
from collections.abc import Iterable, Mapping
from datetime import timedelta
from decimal import Decimal
from enum import Enum
from pathlib import PurePath
from typing import Any
from uuid import UUID

_encode = json.JSONEncoder(ensure_ascii=False).encode


def object_of(cells: Iterable[tuple[str, object]]) -> str:
    """Raises a TypeError that names the column, if a value has no form in JSON."""
    members = []
    for name, value in cells:
        try:
            members.append(f"{_encode(name)}:{json_of_cell(value)}")
        except TypeError as error:
            raise TypeError(
                f"the column {name!r} {error}; drop it, or make text of it with astype(str)"
            ) from None
    return f"{{{','.join(members)}}}"


def json_of_cell(value: Any) -> str:
    if isinstance(value, float):
        return float.__repr__(value) if math.isfinite(value) else "null"
    if value is None or isinstance(value, (str, int)):
        return _encode(value)
    if isinstance(value, Decimal):  # Digit for digit.
        return str(value) if value.is_finite() else "null"
    if isinstance(value, Mapping):
        members = (f"{_encode(str(key))}:{json_of_cell(one)}" for key, one in value.items())
        return f"{{{','.join(members)}}}"
    if isinstance(value, (list, tuple)):
        return f"[{','.join(map(json_of_cell, value))}]"
    if isinstance(value, (set, frozenset)):
        return f"[{','.join(sorted(map(json_of_cell, value)))}]"
    return json_of_cell(_plainer(value))


def _plainer(value: Any) -> object:
    kind = type(value).__name__
    if kind in ("NAType", "NaTType"):
        return None
    if hasattr(value, "isoformat"):
        return value.isoformat()
    if isinstance(value, timedelta):
        return f"PT{value.total_seconds()}S"
    if isinstance(value, (bytes, bytearray, memoryview)):
        return value.hex().upper()
    if hasattr(value, "wkt"):
        return value.wkt
    if isinstance(value, Enum):
        return value.value
    if isinstance(value, (UUID, PurePath)) or kind in ("Period", "Interval", "datetime64"):
        return None if str(value) == "NaT" else str(value)
    if kind == "ndarray":
        return list(value) if value.ndim > 0 else value[()]
    if hasattr(value, "item") and kind != "timedelta64":
        plain = value.item()
        return float(value) if type(plain) is type(value) else plain
    raise TypeError(f"has a {kind}, which JSON cannot hold")
