"""Sets aside, while a file is loaded, how Dask has tuned the memory allocator.

A nanny starts its worker with MALLOC_TRIM_THRESHOLD_, under which glibc gives every freed block of
some size back to the kernel at once. A load frees and takes such blocks all the time, and the page
faults make it about three times as slow. If the user has also set MALLOC_MMAP_THRESHOLD_, the
allocator is left as it is.
"""

import ctypes
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager

# From <malloc.h>.
_M_TRIM_THRESHOLD = -1
_M_MMAP_THRESHOLD = -3

# Where glibc starts, and how far it goes when it is left to tune itself.
_FIRST_MMAP_THRESHOLD = 128 << 10
_LAST_MMAP_THRESHOLD = 32 << 20

_lock = threading.Lock()
_loads = 0


@contextmanager
def reusing_memory() -> Iterator[None]:
    """The setting is the whole process's, so the last load to end puts it back."""
    global _loads
    libc = ctypes.CDLL(None)
    trim = os.environ.get("MALLOC_TRIM_THRESHOLD_", "")
    is_set_by_hand = "MALLOC_MMAP_THRESHOLD_" in os.environ
    if not trim.isdigit() or is_set_by_hand or not hasattr(libc, "malloc_trim"):
        yield
        return
    with _lock:
        _loads += 1
        libc.mallopt(_M_MMAP_THRESHOLD, _LAST_MMAP_THRESHOLD)
        libc.mallopt(_M_TRIM_THRESHOLD, 2 * _LAST_MMAP_THRESHOLD)
    try:
        yield
    finally:
        with _lock:
            _loads -= 1
            if _loads == 0:
                libc.mallopt(_M_MMAP_THRESHOLD, _FIRST_MMAP_THRESHOLD)
                libc.mallopt(_M_TRIM_THRESHOLD, int(trim))
                libc.malloc_trim(0)
