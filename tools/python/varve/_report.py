"""What an ingest or a repair has done."""

from dataclasses import dataclass


@dataclass(frozen=True)
class IngestReport:
    """What `ingest` or `apply` has done.

    Attributes:
        inserted: The number of features with new ids.
        replaced: The number of features that replaced a feature with the same id, either in the
            store or earlier in the input.
        deleted: The number of features removed.
        skipped: The numbers of input records that produced no feature, by reason.
        warnings: Messages about the input, including the first few invalid records.
        seconds: The time that the call took.
        overwritten: The number of OSM features that had been edited in the store, and whose edits
            this call replaced with OSM data.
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
    """What `varve.repair` has found and done.

    Attributes:
        faults: The messages of `varve.check`. If there are none, the repair changed nothing.
        rebuilt: The names of the indexes that were rebuilt.
        new_store: The path of the new store if more than indexes was damaged, and otherwise None.
        saved: The number of features copied to the new store.
        losses: Descriptions of what could not be copied.
    """

    faults: list[str]
    rebuilt: list[str]
    new_store: str | None
    saved: int
    losses: list[str]
