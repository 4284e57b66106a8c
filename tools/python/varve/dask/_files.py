"""Locks, and small JSON files that are replaced whole, on the storage that the workers share."""

import fcntl
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from .._errors import CorruptError


@contextmanager
def locked(file: Path) -> Iterator[None]:
    """Waits for its turn. The operating system takes the lock away from a process that dies."""
    with open(file, "ab") as held:
        fcntl.flock(held, fcntl.LOCK_EX)
        yield


def sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def save(file: Path, members: dict[str, Any]) -> None:
    """On disk when it returns. The caller holds a lock that covers the file."""
    draft = file.with_name(file.name + ".draft")
    draft.write_text(json.dumps(members, separators=(",", ":")) + "\n")
    sync(draft)
    draft.replace(file)
    sync(file.parent)


def load(file: Path) -> dict[str, Any] | None:
    """None if there is no such file."""
    try:
        members = json.loads(file.read_bytes())
    except (FileNotFoundError, NotADirectoryError):
        return None
    except ValueError as error:
        raise CorruptError(f"{file} is damaged: {error}") from None
    if not isinstance(members, dict):
        raise CorruptError(f"{file} is damaged: it holds no JSON object")
    return members
