"""Keeps shards open in a worker between tasks, and has them catch up instead of opening anew."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .. import _native
from .._errors import Error
from ._layout import Layout

# An opening keeps the files that it has mapped from being freed, also once they are deleted.
_LIFETIME = 30.0
_MAX_OPEN = 64

# By device and inode too, since a path may come to name another store.
_open: dict[tuple[Path, int, int], _native.Database] = {}
_lock = threading.Lock()
_timer: threading.Timer | None = None


@contextmanager
def reading(layout: Layout, shard: int) -> Iterator[_native.Database]:
    """Takes no lock of the shard's, and sees every write that has returned."""
    folder = layout.shard(shard)
    try:
        status = folder.stat()
        key = (folder, status.st_dev, status.st_ino)
    except OSError:
        key = (folder, 0, 0)  # The opening then says what is wrong.
    store = _caught_up(_open.get(key)) or _native.open(os.fsencode(folder), True)
    try:
        yield store
    finally:
        store.release_mapped_pages()  # Dask counts them against the worker's limit.
    _keep(key, store)


def _caught_up(store: _native.Database | None) -> _native.Database | None:
    try:
        if store is not None:
            store.refresh()
    except Error:
        return None
    return store


def _keep(key: tuple[Path, int, int], store: _native.Database) -> None:
    with _lock:
        if len(_open) > _MAX_OPEN:
            _open.clear()
        if not _open:
            _start_timer()
        _open[key] = store


def _start_timer() -> None:
    global _timer
    if _timer is not None:
        _timer.cancel()
    _timer = threading.Timer(_LIFETIME, _drop_all)
    _timer.daemon = True
    _timer.start()


def _drop_all() -> None:
    with _lock:
        _open.clear()
