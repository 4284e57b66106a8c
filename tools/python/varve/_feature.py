"""A feature as it is read from a store."""

from __future__ import annotations

import json
from functools import cached_property
from typing import Any

from . import _native
from ._values import Id, Row, id_of, shape_of

_COORDINATES = json.JSONDecoder(parse_int=float)


class Geometry(dict[str, Any]):
    """A GeoJSON geometry: a dict with `type`, and `coordinates` or `geometries`.

    Coordinates are exactly those that were written. `shapely.geometry.shape(geometry)` converts the
    dict to a Shapely geometry.
    """

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        return dict(self)

    @property
    def wkt(self) -> str:
        """Well-known text whose numbers read back exactly."""
        return _native.to_wkt(shape_of(self))


class Feature:
    """An id, a geometry and properties. It owns its data, outlives its store, and can be pickled.

    The geometry and the properties are decoded when they are first used. Changing them changes
    nothing in the store until the feature is given to `put`.
    """

    def __init__(self, row: Row) -> None:
        self._row = row

    @property
    def id(self) -> Id:
        """An int if the id was written as a whole number, and otherwise a str.

        An id that a file gave as a number with a point or an exponent, such as `1e3`, is a str.
        """
        return id_of(self._row[0])

    @cached_property
    def geometry(self) -> Geometry | None:
        """The geometry as a GeoJSON dict, or None if the feature has no geometry."""
        members = _COORDINATES.decode(str(self._row[1]))
        return None if members is None else Geometry(members)

    @cached_property
    def properties(self) -> dict[str, Any] | None:
        """The properties in the order in which they were written, or None if they were `null`.

        Integers are exact, up to the size that Python converts (4,300 digits by default).
        """
        members: dict[str, Any] | None = json.loads(self._row[2])
        return members

    @property
    def distance(self) -> float | None:
        """The distance in metres or a planar store's units.

        None unless the query has `near`, `radius` or `nearest`.
        """
        return self._row[3]

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        return {
            "type": "Feature",
            "id": self.id,
            "geometry": None if self.geometry is None else dict(self.geometry),
            "properties": self.properties,
        }

    def __eq__(self, other: object) -> bool:
        """Compares the id, the geometry and the properties, and not the distance."""
        if not isinstance(other, Feature):
            return NotImplemented
        return self.__geo_interface__ == other.__geo_interface__

    def __repr__(self) -> str:
        kind = "without geometry" if self.geometry is None else self.geometry["type"]
        distance = "" if self.distance is None else f" at {self.distance:g}"
        return f"<varve.Feature {self.id!r} {kind} {self.properties}{distance}>"
