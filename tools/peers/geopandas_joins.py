"""Times one join of joins.py in GeoPandas, which may be in another environment than varve.

It reads the question as JSON, and prints the seconds of the median pass with the answer. Reading
and projecting the shapes is not timed, and building the tree is.
"""

import json
import statistics
import sys
import time
from typing import Any

import geopandas


def frame_of(shapes: Any) -> Any:
    """A frame keeps its tree, so each pass needs a new one."""
    return geopandas.GeoDataFrame(geometry=shapes.values.copy())


def answer_to(job: str, stored: Any, inputs: Any) -> Any:
    if job == "nearest":
        return inputs.sjoin_nearest(stored, distance_col="distance")
    if job == "counts":
        return inputs.sjoin(stored).groupby(level=0).size()
    return stored.sjoin(inputs)  # It prepares the shapes on the left, which is the faster way.


def as_json(job: str, answer: Any, inputs: int) -> Any:
    if job == "nearest":
        return answer["distance"].groupby(level=0).first().tolist()
    if job == "counts":
        return answer.reindex(range(inputs), fill_value=0).tolist()
    return list(zip(answer["index_right"].tolist(), answer.index.tolist()))


def main() -> None:
    question = json.load(sys.stdin)
    job = question["job"]
    sides = [geopandas.GeoSeries.from_wkt(question[key], crs=4326) for key in ("stored", "inputs")]
    if job == "nearest":
        west, south, east, north = sides[0].total_bounds
        local = f"+proj=aeqd +lon_0={(west + east) / 2} +lat_0={(south + north) / 2} +datum=WGS84"
        sides = [side.to_crs(local) for side in sides]
    times = []
    for _ in range(question["passes"]):
        stored, inputs = map(frame_of, sides)
        start = time.perf_counter()
        answer = answer_to(job, stored, inputs)
        times.append(time.perf_counter() - start)
    seconds = statistics.median(times)
    json.dump({"seconds": seconds, "answer": as_json(job, answer, len(inputs))}, sys.stdout)


if __name__ == "__main__":
    main()
