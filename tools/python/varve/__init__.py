"""An embedded spatial database: a folder of features, searched by window, shape and distance.

    with varve.create("city.varve") as db:
        db.ingest("monaco.osm.pbf")
        db.put(42, (7.42, 43.73), {"name": "Pier"})
        for feature in db.query(bbox=(7.41, 43.72, 7.43, 43.74)):
            print(feature.id, feature.properties)

`varve.dask` spreads a store over the workers of a Dask cluster.
"""

from . import _native
from . import dask as dask  # noqa: F401 (it imports nothing of Dask's)
from ._arrow import ArrowStream
from ._batch import Batch
from ._conditional import ConditionalBatch
from ._database import Database, check, create, open, repair
from ._errors import (
    AlreadyExistsError,
    ClosedError,
    CorruptError,
    Error,
    InvalidArgumentError,
    InvalidInputError,
    LimitExceededError,
    LockedError,
    NewerFormatError,
    NotFoundError,
    ReadOnlyError,
    StorageError,
)
from ._feature import Feature, Geometry
from ._join import JoinCounts, JoinPairs
from ._reader import Snapshot
from ._report import IngestReport, RepairReport
from ._results import FeatureIterator, FeatureList

__version__: str = _native.version()

__all__ = [
    "AlreadyExistsError",
    "ArrowStream",
    "Batch",
    "ClosedError",
    "ConditionalBatch",
    "CorruptError",
    "Database",
    "Error",
    "Feature",
    "FeatureIterator",
    "FeatureList",
    "Geometry",
    "IngestReport",
    "InvalidArgumentError",
    "InvalidInputError",
    "JoinCounts",
    "JoinPairs",
    "LimitExceededError",
    "LockedError",
    "NewerFormatError",
    "NotFoundError",
    "ReadOnlyError",
    "RepairReport",
    "Snapshot",
    "StorageError",
    "check",
    "create",
    "open",
    "repair",
]

# Tracebacks and pickles then name what is public, and not the file that it happens to be in.
for _name in __all__:
    globals()[_name].__module__ = __name__
