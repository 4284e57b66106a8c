"""GeoParquet through pyarrow, by way of a temporary GeoJSON file.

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
from itertools import islice
from typing import Any, TextIO

from . import _native
from ._cells import object_of
from ._errors import Error, InvalidArgumentError, InvalidInputError

_ROWS_PER_BATCH = 8192
_MAX_COLUMNS = 1000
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
    write: Callable[[bytes, dict[str, Any]], tuple[int, list[str]]],
    path: bytes,
    options: dict[str, Any],
    is_geographic: bool,
) -> tuple[int, list[str]]:
    """`write` exports to a path with other options. Returns the count and the warnings."""
    for name in ("layer", "add_layer", "rfc7946"):
        if options.get(name):
            raise InvalidArgumentError(f"the format parquet takes no {name}")
    column: dict[str, Any] = {"encoding": "WKB", "geometry_types": []}
    if options.get("crs") or not is_geographic:
        column["crs"] = _projjson_of(options["crs"]) if options.get("crs") else None
    target = os.path.realpath(os.fsdecode(path))
    # In the target's folder, so that the finished file can be renamed into place.
    with tempfile.TemporaryDirectory(prefix=".varve-", dir=os.path.dirname(target)) as folder:
        lines, draft = os.path.join(folder, "features"), os.path.join(folder, "draft")
        count, _ = write(os.fsencode(lines), {**options, "format": "geojson"})
        warnings = _write_table(lines, draft, column)
        with open(draft, "rb") as file:
            os.fsync(file.fileno())
        os.replace(draft, target)
    return count, warnings


def _projjson_of(crs: str) -> Any:
    if not find_spec("pyproj"):
        raise InvalidArgumentError("naming a crs in a Parquet file takes pyproj; install it")
    import pyproj

    return pyproj.CRS(crs).to_json_dict()


def _features_in(lines: str) -> Iterator[dict[str, Any]]:
    """An export has one feature a line, between the two lines of its collection."""
    with open(lines, encoding="utf-8", newline="\n") as file:
        for line in file:
            if line.startswith('{"type":"Feature",'):
                yield json.loads(line.rstrip(",\n"))


def _cells_of(feature: dict[str, Any]) -> dict[tuple[bool, str], Any]:
    """By whether each is a property, and by its name."""
    cells = {(False, key): feature[key] for key in ("id", "distance") if key in feature}
    return cells | {(True, key): value for key, value in (feature["properties"] or {}).items()}


def _kind_of(value: object) -> str:
    if type(value) is not int:
        return type(value).__name__
    return "int" if abs(value) <= 2**53 else "long" if -(2**63) <= value < 2**63 else "huge"


def _type_of(kinds: set[str]) -> str:
    if kinds == {"bool"}:
        return "bool"
    if kinds and kinds <= {"int", "long"}:
        return "int64"
    return "double" if kinds and kinds <= {"int", "float"} else "string"


def _write_table(lines: str, path: str, column: dict[str, Any]) -> list[str]:
    import pyarrow.parquet

    kinds: dict[tuple[bool, str], set[str]] = {(False, "id"): set()}
    for feature in _features_in(lines):
        for key, value in _cells_of(feature).items():
            kinds.setdefault(key, set()).update([] if value is None else [_kind_of(value)])
        if len(kinds) > _MAX_COLUMNS:
            raise InvalidArgumentError(
                f"the features have more than {_MAX_COLUMNS} keys; choose some with columns"
            )
    types = {key: _type_of(kinds[key]) for key in kinds}
    names = ["geometry"]
    for _, name in types:
        names.append(name + "_2" * next(n for n in range(99) if name + "_2" * n not in names))
    geo = {"version": "1.1.0", "primary_column": "geometry", "columns": {"geometry": column}}
    schema = pyarrow.schema(
        [*zip(names[1:], types.values()), ("geometry", "binary")], {"geo": json.dumps(geo)}
    )

    features = _features_in(lines)
    with pyarrow.parquet.ParquetWriter(path, schema, compression="zstd") as writer:
        while batch := list(islice(features, _ROWS_PER_BATCH)):
            rows = list(map(_cells_of, batch))
            columns = [[_as(type, row.get(key)) for row in rows] for key, type in types.items()]
            shapes = (one["geometry"] for one in batch)
            columns.append([one and _native.wkb_of_shape(json.dumps(one)) for one in shapes])
            writer.write_table(pyarrow.table(columns, schema=schema))
    lossy = [
        key[1] for key in types if key[0] and types[key] == "string" and kinds[key] - {"str"}
    ]
    cause = "values became text, since no other type holds them all"
    return [f"{cause}: {', '.join(map(repr, lossy))}"] if lossy else []


def _as(type: str, value: object) -> object:
    if type != "string" or value is None or isinstance(value, str):
        return value
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"))
