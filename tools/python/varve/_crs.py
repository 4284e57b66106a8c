"""Coordinate systems, in the forms that pyproj takes. pyproj is imported only when needed."""

from __future__ import annotations

import operator
import re
from collections.abc import Mapping
from importlib.util import find_spec
from typing import Any, Protocol, SupportsIndex, TypeAlias

from ._errors import InvalidArgumentError
from ._values import wrong_type


class HasWkt(Protocol):
    """Such as a CRS of pyproj's, Fiona's or rasterio's."""

    def to_wkt(self) -> str:
        ...


CrsLike: TypeAlias = str | SupportsIndex | tuple[str, str | int] | Mapping[str, Any] | HasWkt

# A code or a URN, a PROJ string, WKT, or a name of WGS 84 that needs no look-up.
_KNOWN_TO_GDAL = re.compile(r"[\w-]+:|\s*\+|\s*\w+\s*\[|(CRS|WGS) ?8[34]h?$", re.IGNORECASE)


def system_of(value: Any, name: str) -> str:
    """Returns the coordinate system as text that GDAL takes."""
    if hasattr(value, "__index__") and not isinstance(value, bool):
        return f"EPSG:{operator.index(value)}"
    if isinstance(value, (tuple, list)) and len(value) == 2:
        return f"{value[0]}:{value[1]}"
    if isinstance(value, str):
        if value.isdecimal():
            return f"EPSG:{value}"
        if not value or _KNOWN_TO_GDAL.match(value) or not find_spec("pyproj"):
            return value
    elif not isinstance(value, Mapping) and not hasattr(value, "to_wkt"):
        raise wrong_type(name, "a str, an EPSG code, a mapping or a CRS", value)
    elif not find_spec("pyproj"):
        if isinstance(value, Mapping):
            raise InvalidArgumentError(f"{name} as a mapping takes pyproj; install it")
        return str(value.to_wkt())
    return _by_pyproj(value, name)


def _by_pyproj(value: Any, name: str) -> str:
    import pyproj

    try:
        crs = pyproj.CRS.from_user_input(dict(value) if isinstance(value, Mapping) else value)
    except pyproj.exceptions.CRSError as error:
        raise InvalidArgumentError(f"{name}: {error}") from None
    # By its code, WGS 84 is known to need no reprojection, and a file names the system briefly.
    code = crs.to_authority(min_confidence=100)
    return ":".join(code) if code else str(crs.to_wkt())
