"""The counter behind `auto:N`, of which a sharded store has one for all its shards."""

import re

from .._errors import CorruptError, LimitExceededError
from .._values import Key
from . import _files
from ._layout import Layout

# Numbers from here on stand in for fresh ids while an ingest is under way.
LIMIT = 2**58


def number_of(key: Key) -> int:
    """The N of `auto:N`, and zero for any other id."""
    match = re.fullmatch(r"auto:([1-9][0-9]{0,18})", key) if isinstance(key, str) else None
    return int(match[1]) if match and int(match[1]) < 2**63 else 0


def reserve(layout: Layout, seen: int, count: int, token: str) -> int:
    """Raises the counter to `seen`, and takes the `count` numbers after the one that it returns.

    Run again with the same token it gives the same numbers or, after another's turn, unused ones.
    """
    with _files.locked(layout.lock):
        state = _files.load(layout.fresh_ids) or {}
        last = state.get("last")
        if not isinstance(last, int):
            raise CorruptError(f"{layout.fresh_ids} is damaged or missing")
        if state.get("token") == token:
            return last - count
        base = max(last, seen)
        if base + count >= LIMIT:
            raise LimitExceededError(f"a sharded store takes ids auto:N only below auto:{LIMIT}")
        if base + count > last:
            _files.save(layout.fresh_ids, {"last": base + count, "token": token})
        return base
