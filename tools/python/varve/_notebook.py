"""What a store and a result show in a notebook. Each reads only its first few features."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterable, Sequence
from html import escape

from ._feature import Feature

SHOWN_ROWS = 10
_SHOWN_KEYS = 12
_SHOWN_CHARACTERS = 60


def table_of(caption: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    def line(tag: str, values: Sequence[object]) -> str:
        return "<tr>" + "".join(f"<{tag}>{_shown(one)}</{tag}>" for one in values) + "</tr>"

    body = "".join(line("td", row) for row in rows)
    return (
        f"<div><p>{escape(caption)}</p>"
        f"<table><thead>{line('th', header)}</thead><tbody>{body}</tbody></table></div>"
    )


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def caption_of(count: int, noun: str) -> str:
    return counted(count, noun) + (f"; the first {SHOWN_ROWS}" if count > SHOWN_ROWS else "")


def features_table(caption: str, features: Sequence[Feature]) -> str:
    features = features[:SHOWN_ROWS]
    uses = Counter(key for one in features for key in one.properties or ())
    keys = [key for key, _ in uses.most_common(_SHOWN_KEYS)]
    has_distances = any(one.distance is not None for one in features)
    if len(uses) > len(keys):
        caption += f", with {len(keys)} of their {len(uses)} keys"
    rows = (
        [
            one.id,
            *([float(f"{one.distance or 0:.6g}")] if has_distances else []),
            *map((one.properties or {}).get, keys),
            one.geometry and one.geometry.wkt,
        ]
        for one in features
    )
    header = ["id", *(["distance"] if has_distances else []), *keys, "geometry"]
    return table_of(caption, header, rows)


def _shown(value: object) -> str:
    if value is None:
        return ""
    text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, default=str)
    return escape(text if len(text) <= _SHOWN_CHARACTERS else text[:_SHOWN_CHARACTERS - 1] + "…")
