#!/usr/bin/env python3
"""Checks that the documentation holds together.

    check_links.py ROOT

- Every relative link in a Markdown file leads to a file, and every #anchor to a heading.
- Every page under docs/ that a source file names exists, as does any anchor after the name.
- Every page under docs/ is linked from an index.

It prints one line for each fault, and exits with 1 if there are any.
"""

from __future__ import annotations

import os
import re
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote

FRONT_PAGE = "docs/README.md"
INDEXES = (FRONT_PAGE, "docs/research/README.md")

FENCED_CODE = re.compile(r"^ *(`{3,}).*?^ *\1", re.MULTILINE | re.DOTALL)
INLINE_CODE = re.compile(r"(`+)(?:[^\n]|\n(?!\n))+?\1")
HEADING = re.compile(r"^#{1,6} +(.+?) *$", re.MULTILINE)
LINK = re.compile(
    r"""\]\(([^)\s]+)[^)]*\)         # [text](target "title")
      | ^\[[^]^\n]+\]:[ ]+(\S+)      # [label]: target
      | <(?:a|img)\s[^>]*?(?:href|src)="([^"]+)"
    """,
    re.MULTILINE | re.VERBOSE,
)
EXTERNAL = re.compile(r"[a-zA-Z][a-zA-Z0-9+.-]*:|//")
NAMED_PAGE = re.compile(r"(?<![\w.-])docs/[\w/-]+\.md(?:#[\w-]+)?")
URL = re.compile(r"\w+://\S+")


def project_files(root: Path) -> Iterator[Path]:
    """Walks the folders instead of asking Git, so that an unpacked release can be checked too."""
    for folder, subfolders, names in os.walk(root):
        if "CMakeCache.txt" in names and Path(folder) != root:
            subfolders.clear()
            continue
        subfolders[:] = sorted(name for name in subfolders if is_source_folder(name))
        yield from (path for name in sorted(names) if (path := Path(folder, name)).is_file())


def is_source_folder(name: str) -> bool:
    is_hidden = name.startswith(".") and name != ".ci"
    return not (is_hidden or name in ("build", "__pycache__") or name.endswith(".egg-info"))


def text_of(path: Path) -> str:
    """The text of a file, or nothing if the file is binary."""
    data = path.read_bytes()
    return "" if b"\0" in data else data.decode(errors="replace")


def without(pattern: re.Pattern[str], text: str) -> str:
    """Removes the matches but keeps their line breaks, so that line numbers stay right."""
    return pattern.sub(lambda match: "\n" * match[0].count("\n"), text)


def anchors_of(page: Path) -> set[str]:
    """The anchors that GitHub gives to a page's headings."""
    anchors = set()
    earlier: Counter[str] = Counter()
    for heading in HEADING.findall(without(FENCED_CODE, text_of(page))):
        words = re.sub(r"\]\([^)]*\)", "", heading).lower()
        anchor = re.sub(r"[^\w -]", "", words).replace(" ", "-")
        anchors.add(f"{anchor}-{earlier[anchor]}" if earlier[anchor] else anchor)
        earlier[anchor] += 1
    return anchors


def references_in(path: Path) -> Iterator[tuple[int, str]]:
    """The relative links of a page, or the pages that another file names, with their lines."""
    if path.suffix == ".md":
        pattern, text = LINK, without(INLINE_CODE, without(FENCED_CODE, text_of(path)))
    else:
        pattern, text = NAMED_PAGE, without(URL, text_of(path))
    for match in pattern.finditer(text):
        reference = match[match.lastindex or 0]
        if not EXTERNAL.match(reference):
            yield text.count("\n", 0, match.start()) + 1, reference


def faults_in(root: Path) -> Iterator[str]:
    indexed = {root / FRONT_PAGE}
    for path in project_files(root):
        name = path.relative_to(root).as_posix()
        base = path.parent if path.suffix == ".md" else root
        for line, reference in references_in(path):
            file, _, anchor = unquote(reference).partition("#")
            target = Path(os.path.normpath(base / file)) if file else path
            if not (target.is_relative_to(root) and target.exists()):
                yield f"{name}:{line}: {reference}: no such file"
            elif anchor and target.suffix == ".md" and anchor not in anchors_of(target):
                yield f"{name}:{line}: {reference}: no such heading"
            if name in INDEXES and target != path:
                indexed.add(target)
    if not (root / FRONT_PAGE).is_file():
        yield f"{FRONT_PAGE}: the index is missing"
    for page in project_files(root / "docs"):
        if page.suffix == ".md" and page not in indexed:
            yield f"{page.relative_to(root)}: not linked from {' or '.join(INDEXES)}"


def main() -> int:
    if len(sys.argv) != 2:
        print(__doc__, file=sys.stderr)
        return 2
    faults = list(faults_in(Path(sys.argv[1]).resolve()))
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
