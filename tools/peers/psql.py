"""The PostGIS server that with-postgis has started, through psql."""

import os
import re
import subprocess
import sys

# Set by with-postgis alone, so that no server of the user's is ever touched.
POSTGIS = os.environ.get("VARVE_POSTGIS")


def psql(address: str, *lines: str) -> str:
    command = ["psql", "-XAtq", "-v", "ON_ERROR_STOP=1", address]
    done = subprocess.run(command, input="\n".join(lines), capture_output=True, text=True)
    if done.returncode != 0:
        sys.exit(f"benchmark: error: PostGIS: {done.stderr.strip()}")
    return done.stdout


def seconds_in(output: str) -> list[float]:
    """The time of each statement that came after psql's timing was turned on."""
    return [float(ms) / 1e3 for ms in re.findall(r"^Time: ([0-9.]+) ms", output, re.M)]


def literal(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"
