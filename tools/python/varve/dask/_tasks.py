"""Runs calls on the cluster."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from distributed import Client, Future

T = TypeVar("T")


def submit(client: Client, call: Callable[..., object], *inputs: Future) -> Future:
    """Arguments are bound beforehand, or Dask would search them for tasks and keys of its own."""
    return client.submit(call, *inputs, pure=False)


def run_all(client: Client, calls: Iterable[Callable[[], T]]) -> list[T]:
    """If some fail, it raises what the first of them did, and only once all have ended."""
    futures = [submit(client, call) for call in calls]
    for future in futures:
        future.exception()
    for future in futures:
        if future.status == "error":
            future.result()
    results: list[T] = client.gather(futures)
    return results


def run(client: Client, call: Callable[[], T]) -> T:
    return run_all(client, [call])[0]
