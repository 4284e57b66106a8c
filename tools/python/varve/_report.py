"""What an ingest has done."""

from dataclasses import dataclass


@dataclass(frozen=True)
class IngestReport:
    """What `ingest` or `apply` has done.

    `replaced` counts the features that took the place of another, from the store or from earlier in
    the input. `skipped` counts what gave no feature, by reason.
    """

    inserted: int
    replaced: int
    deleted: int
    skipped: dict[str, int]
    warnings: list[str]
    seconds: float
