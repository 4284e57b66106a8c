"""The link check passes a sound project, and reports each kind of fault."""

from __future__ import annotations

import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

CHECK = Path(__file__).with_name("check_links.py")

# The made-up pages are named through this constant, or the check would look for them in varve.
DOCS = "docs"

GUIDE = """\
# Guide

## The `B+-tree`, and [more](README.md)
## Limits
## Limits

[up](../README.md) [folder](research) [here](#the-b-tree-and-more) [second](#limits-1)
[away](https://example.org/absent.md) `[code](absent.md)`

```sh
# Comment
[code](absent.md)
```
"""

SOUND = {
    "README.md": f"See the [guide]({DOCS}/guide.md#limits).\n",
    f"{DOCS}/README.md": "[Guide](guide.md) [Research](research/README.md)\n",
    f"{DOCS}/guide.md": GUIDE,
    f"{DOCS}/research/README.md": "[Results](results.md)\n",
    f"{DOCS}/research/results.md": "# Results\n",
    "core/engine.h": f"// See {DOCS}/guide.md, and https://example.org/{DOCS}/absent.md.\n",
    "build/README.md": "[generated](absent.md)\n",
    "out/CMakeCache.txt": f"{DOCS}/absent.md\n",
}


class LinkCheck(unittest.TestCase):
    def expect(self, files: dict[str, str], *faults: str) -> None:
        with tempfile.TemporaryDirectory() as root:
            for name, text in files.items():
                Path(root, name).parent.mkdir(parents=True, exist_ok=True)
                Path(root, name).write_text(text)
            result = subprocess.run([sys.executable, CHECK, root], capture_output=True, text=True)
        self.assertEqual(result.stderr.splitlines(), list(faults))
        self.assertEqual(result.returncode, 1 if faults else 0)

    def test_passes_a_sound_project(self) -> None:
        self.expect(SOUND)

    def test_finds_a_missing_file_in_each_form_of_link(self) -> None:
        for link in ("[a](gone)", '![a](gone "Title")', "[a]: gone", '<img alt="a" src="gone">'):
            with self.subTest(link):
                self.expect(
                    SOUND | {"README.md": f"```\ncode\n```\n{link}\n"},
                    "README.md:4: gone: no such file",
                )

    def test_finds_a_link_that_leaves_the_project(self) -> None:
        self.expect(SOUND | {"README.md": "[a](..)"}, "README.md:1: ..: no such file")

    def test_finds_a_missing_heading(self) -> None:
        for target in ("#limits", f"{DOCS}/guide.md#limits-2", f"{DOCS}/guide.md#comment"):
            with self.subTest(target):
                self.expect(
                    SOUND | {"README.md": f"[a]({target})"},
                    f"README.md:1: {target}: no such heading",
                )

    def test_finds_a_missing_page_that_a_source_file_names(self) -> None:
        for source in ("core/engine.h", ".ci/run"):
            with self.subTest(source):
                self.expect(
                    SOUND | {source: f"\nSee $root/{DOCS}/gone.md.\n"},
                    f"{source}:2: {DOCS}/gone.md: no such file",
                )

    def test_finds_a_page_that_no_index_links(self) -> None:
        orphan = f"{DOCS}/orphan.md"
        self.expect(
            SOUND | {orphan: "# Orphan\n", "README.md": f"[a]({orphan})"},
            f"{orphan}: not linked from {DOCS}/README.md or {DOCS}/research/README.md",
        )

    def test_finds_that_there_is_no_index(self) -> None:
        self.expect({"README.md": ""}, f"{DOCS}/README.md: the index is missing")


if __name__ == "__main__":
    unittest.main()
