"""GeoParquet through pyarrow: read by way of a temporary GeoJSON file, and written from a stream.

Without pyarrow these files go to GDAL, which has a driver for them in some builds.
"""

from __future__ import annotations

import json
import math
import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from importlib.util import find_spec
from typing import Any, TextIO

from . import _native
from ._arrow import ArrowStream
from ._cells import object_of
from ._errors import Error, InvalidArgumentError, InvalidInputError

_ROWS_PER_BATCH = 8192
_ROWS_PER_GROUP = 65536
_NATIVE_TYPES = {
    name.lower(): name
    for kind in ("Point", "LineString", "Polygon")
    for name in (kind, "Multi" + kind)
}


@dataclass
class Converted:
    """The files of an ingest, with a GeoJSON copy in place of each that is Parquet."""

    paths: list[bytes] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    originals: dict[str, str] = field(default_factory=dict)

    def renamed(self, message: str) -> str:
        """Names the original, in which a copy's line means nothing."""
        for copy, original in self.originals.items():
            before, found, after = message.partition(copy)
            if found:
                is_line = after[1:2].isdigit()
                message = before + original + (after[1:].lstrip("0123456789") if is_line else after)
        return message


@contextmanager
def readable(paths: list[bytes]) -> Iterator[Converted]:
    if not any(map(_is_parquet, paths)) or not find_spec("pyarrow"):
        yield Converted(paths)
        return
    with tempfile.TemporaryDirectory() as folder:
        files = Converted()
        for path in paths:
            if _is_parquet(path):
                name, copy = os.fsdecode(path), os.path.join(folder, f"{len(files.paths)}.json")
                with open(copy, "w", encoding="utf-8") as out:
                    files.warnings += (f"{name}: {one}" for one in _copy_as_json(name, out))
                files.originals[copy], path = name, os.fsencode(copy)
            files.paths.append(path)
        try:
            yield files
        except Error as error:
            raise type(error)(files.renamed(str(error))) from None


def ingest(store: _native.Database, paths: list[bytes], options: dict[str, Any]) -> dict[str, Any]:
    """As the store's own `ingest`, for files of which some may be Parquet."""
    with readable(paths) as files:
        given = {**options, "format": ""} if files.originals else options
        report = store.ingest(files.paths, given)
    return {**report, "warnings": [*files.warnings, *map(files.renamed, report["warnings"])]}


def _is_parquet(path: bytes) -> bool:
    if not os.path.isfile(path) or not os.access(path, os.R_OK):
        return False
    with open(path, "rb") as file:
        return file.read(5) == b"PAR1\x15"


def _copy_as_json(path: str, out: TextIO) -> list[str]:
    import pyarrow.parquet

    try:
        with pyarrow.parquet.ParquetFile(path) as table:
            metadata = (table.schema_arrow.metadata or {}).get(b"geo")
            if metadata is not None:
                return _write_features(table, json.loads(metadata), out)
            # A plain table, whose columns may hold coordinates or WKB.
            out.writelines(object_of(row.items()) + "\n" for row in _rows_of(table))
            return []
    except (pyarrow.ArrowException, OSError, ValueError, KeyError, TypeError) as error:
        cause = f"its metadata lacks {error}" if isinstance(error, KeyError) else error
        raise InvalidInputError(f"{path}: {cause}") from None


def _rows_of(table: Any) -> Iterator[dict[str, Any]]:
    for batch in table.iter_batches(_ROWS_PER_BATCH):
        try:
            rows = batch.to_pylist(maps_as_pydicts="lossy")
        except TypeError:  # Before pyarrow 20, a map can only be a list of pairs.
            rows = batch.to_pylist()
        yield from rows


def _write_features(table: Any, geo: dict[str, Any], out: TextIO) -> list[str]:
    name = geo["primary_column"]
    column = geo["columns"][name]
    covering = {path[0] for path in column.get("covering", {}).get("bbox", {}).values()}
    crs = column.get("crs")
    if isinstance(crs, dict):
        crs = "{authority}:{code}".format(**crs["id"]) if "id" in crs else json.dumps(crs)
    warnings = set()
    if len(geo["columns"]) > 1:
        warnings.add("of the geometry columns, only the primary one was read")
    if column.get("edges", "planar") != "planar":
        warnings.add("its edges follow the globe, but were taken as straight in degrees")

    out.write(f'{{"type":"FeatureCollection","crs":{json.dumps(crs)},"features":[')
    for number, row in enumerate(_rows_of(table), 1):
        try:
            geometry = _geometry_of(row[name], column["encoding"], warnings)
        except InvalidArgumentError as error:
            geometry = json.dumps(str(error))  # The ingest refuses it by its number, or skips it.
        cells = (one for one in row.items() if one[0] not in {*geo["columns"], *covering})
        feature = f'{{"type":"Feature","geometry":{geometry},"properties":{object_of(cells)}}}'
        out.write(("\n" if number == 1 else ",\n") + feature)
    out.write("]}\n")
    return sorted(warnings)


def _geometry_of(value: Any, encoding: str, warnings: set[str]) -> str:
    if value is None:
        return "null"
    if encoding.upper() == "WKB":
        geometry, dropped = _native.geojson_of_wkb(value)
        warnings.update(dropped)
        return geometry
    if encoding not in _NATIVE_TYPES:
        raise ValueError(f"the encoding {encoding!r} is not one of GeoParquet 1.1")
    return json.dumps({"type": _NATIVE_TYPES[encoding], "coordinates": _coordinates_of(value)})


def _coordinates_of(value: Any) -> list[Any]:
    if isinstance(value, list):
        return list(map(_coordinates_of, value))
    position = [value[axis] for axis in "xyz" if value.get(axis) is not None]
    return [number for number in position if not math.isnan(number)]


def is_written_here(path: bytes, options: dict[str, Any]) -> bool:
    format = options.get("format") or os.fsdecode(os.path.splitext(path)[1][1:])
    return format.lower() == "parquet" and find_spec("pyarrow") is not None


def export(
    stream_with: Callable[[dict[str, Any]], object],
    path: bytes,
    options: dict[str, Any],
    is_geographic: bool,
) -> tuple[int, list[str]]:
    """`stream_with` makes the stream for some options. Returns the count and the warnings."""
    for name in ("layer", "add_layer", "rfc7946"):
        if options.get(name):
            raise InvalidArgumentError(f"the format parquet takes no {name}")
    column: dict[str, Any] = {"encoding": "WKB", "geometry_types": []}
    if options.get("crs") or not is_geographic:
        column["crs"] = _projjson_of(options["crs"]) if options.get("crs") else None
    target = os.path.realpath(os.fsdecode(path))
    # In the target's folder, so that the finished file can be renamed into place.
    with tempfile.TemporaryDirectory(prefix=".varve-", dir=os.path.dirname(target)) as folder:
        draft = os.path.join(folder, "draft")
        settings = {"crs": options.get("crs", ""), "batch_rows": _ROWS_PER_GROUP}
        count, warnings = _write_table(ArrowStream(lambda: stream_with(settings)), draft, column)
        with open(draft, "rb") as file:
            os.fsync(file.fileno())
        os.replace(draft, target)
    return count, warnings


def _projjson_of(crs: str) -> Any:
    if not find_spec("pyproj"):
        raise InvalidArgumentError("naming a crs in a Parquet file takes pyproj; install it")
    import pyproj

    return pyproj.CRS(crs).to_json_dict()


def _write_table(stream: ArrowStream, path: str, column: dict[str, Any]) -> tuple[int, list[str]]:
    import pyarrow.parquet

    reader = pyarrow.RecordBatchReader.from_stream(stream)
    geo = {"version": "1.1.0", "primary_column": "geometry", "columns": {"geometry": column}}
    # Plain types, which every reader of GeoParquet 1.1 knows.
    fields = [(one.name, getattr(one.type, "storage_type", one.type)) for one in reader.schema]
    schema = pyarrow.schema(fields, {"geo": json.dumps(geo)})
    count = 0
    with reader, pyarrow.parquet.ParquetWriter(path, schema, compression="zstd") as writer:
        try:
            for batch in reader:
                arrays = [getattr(array, "storage", array) for array in batch.columns]
                writer.write_table(pyarrow.table(arrays, schema=schema))
                count += len(batch)
        except pyarrow.ArrowInvalid as error:
            raise InvalidInputError(str(error)) from None
    lossy = [one.name for one in list(reader.schema)[1:-1] if _holds_more_than_text(one)]
    cause = "values became text, since no other type holds them all"
    return count, [f"{cause}: {', '.join(map(repr, lossy))}"] if lossy else []


def _holds_more_than_text(column: Any) -> bool:
    marks = (column.metadata or {}).keys() & {b"varve:mixed", b"ARROW:extension:name"}
    return bool(marks) or hasattr(column.type, "storage_type")
