#!/usr/bin/env bash
# The check for skipped tests passes a clean log, and fails on what each runner says of a skip.
set -euo pipefail
check=$1/.ci/check-skips
build=$(mktemp -d)
trap 'rm -rf "$build"' EXIT
mkdir -p "$build/Testing/Temporary"
log=$build/Testing/Temporary/LastTest.log

expect_failure() {
  if "$check" "$build" 2>/dev/null; then
    echo "not noticed: $1" >&2
    exit 1
  fi
}

expect_failure "no log"
echo "skipped 3 objects: missing-nodes" >"$log"
"$check" "$build"

echo "[  SKIPPED ] Suite.Test (0 ms)" >"$log"
expect_failure GoogleTest

cd "$build"
cat >test_one.py <<'PYTHON'
import unittest
class One(unittest.TestCase):
    def test_one(self):
        self.skipTest("no data")
PYTHON
/usr/bin/python3 -m unittest --verbose test_one >"$log" 2>&1
expect_failure unittest
/usr/bin/python3 -m pytest -q -rs test_one.py >"$log" 2>&1
expect_failure pytest
