"""What an ingest or a repair has done."""

from dataclasses import dataclass


@dataclass(frozen=True)
class IngestReport:
    """What `ingest` or `apply` has done.

    `replaced` counts the features that took the place of another, from the store or from earlier in
    the input. `skipped` counts what gave no feature, by reason. `overwritten` counts the OSM
    features that have lost edits made in the store.
    """

    inserted: int
    replaced: int
    deleted: int
    skipped: dict[str, int]
    warnings: list[str]
    seconds: float
    overwritten: int = 0


@dataclass(frozen=True)
class RepairReport:
    """What `varve.repair` has found and done. With no `faults` it has changed nothing.

    `rebuilt` names the indexes that were built again. After any other damage, `saved` features were
    copied to `new_store`, and `losses` tells what could not be.
    """

    faults: list[str]
    rebuilt: list[str]
    new_store: str | None
    saved: int
    losses: list[str]
