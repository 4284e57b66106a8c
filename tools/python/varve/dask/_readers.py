"""Keeps shards open in a worker between tasks, and has them catch up instead of opening anew."""

import mmap
import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .. import _native
from .._errors import Error
from ._layout import Layout

# An opening keeps the files that it has mapped from being freed, also once they are deleted.
_LIFETIME = 30.0
_MAX_OPEN = 64

# Dask counts mapped pages. A query gives them back only if it is the first of its opening to read
# them, so an opening is not kept after a long task, or once the process has mapped this much more.
_LONG_TASK = 0.02
_MAX_MAPPED = 32 << 20

# By device and inode too, since a path may come to name another store.
_open: dict[tuple[Path, int, int], _native.Database] = {}
_lock = threading.Lock()
_timer: threading.Timer | None = None
_mapped_before = 0


@contextmanager
def reading(layout: Layout, shard: int) -> Iterator[_native.Database]:
    """Takes no lock of the shard's, and sees every write that has returned."""
    folder = layout.shard(shard)
    start = time.monotonic()
    try:
        status = folder.stat()
        key = (folder, status.st_dev, status.st_ino)
    except OSError:
        key = (folder, 0, 0)  # The opening then says what is wrong.
    store = _caught_up(_open.get(key)) or _native.open(os.fsencode(folder), True)
    yield store
    with _lock:
        _keep(key, store, time.monotonic() - start)


def _caught_up(store: _native.Database | None) -> _native.Database | None:
    try:
        if store is not None:
            store.refresh()
    except Error:
        return None
    return store


def _keep(key: tuple[Path, int, int], store: _native.Database, seconds: float) -> None:
    global _mapped_before
    if _open and (_mapped() - _mapped_before > _MAX_MAPPED or len(_open) > _MAX_OPEN):
        _open.clear()
    elif seconds > _LONG_TASK:
        _open.pop(key, None)
    else:
        if not _open:
            _mapped_before = _mapped()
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


def _mapped() -> int:
    return int(Path("/proc/self/statm").read_text().split()[2]) * mmap.PAGESIZE
