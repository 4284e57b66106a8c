"""The manual page, as man shows it, and the completion, as an interactive bash does it."""

import os
import re
import shlex
import subprocess
import tempfile
import unittest
from pathlib import Path

VARVE = Path(os.environ["VARVE_COMMAND"])
MADE = Path(os.environ["VARVE_MANUAL_FOLDER"])


def varve(*words, **settings):
    return subprocess.run([VARVE, *words], capture_output=True, text=True, **settings)


def commands():
    listing = varve("--help").stdout.split("Commands:\n")[1].split("\n\n")[0]
    return [re.match(r"  ([a-z]+(?: [a-z]+)?) +[A-Z]", line)[1] for line in listing.splitlines()]


def choices_in(error):
    listing = re.search(r"(?:choose from:|takes one of) (.*?)(?:, and got.*)?$", error)[1]
    return set(listing.split(", "))


def help_of(command):
    return varve(*command.split(), "--help").stdout


def flags_of(command):
    """Those that the parser owns up to when it is given another."""
    return varve(*command.split(), "--no-such-flag").stderr.split("it has ")[1].strip().split(", ")


class Manual(unittest.TestCase):
    def show(self, width):
        settings = dict(os.environ, MANWIDTH=str(width), LC_ALL="C.UTF-8")
        return subprocess.run(["man", "--warnings=w", "--local-file", MADE / "varve.1"],
                              env=settings, capture_output=True, text=True, check=True)

    def test_has_no_warnings(self):
        self.assertEqual(self.show(80).stderr, "")

    def test_says_all_that_help_says_of_each_command(self):
        page = " ".join(self.show(2000).stdout.split())
        self.assertGreaterEqual(len(commands()), 18)
        for command in commands():
            for line in help_of(command).splitlines():
                self.assertIn(" ".join(line.removeprefix("Usage:").split()), page)


class Completion(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        (self.folder / "shapes").mkdir()
        (self.folder / "shapes/park.wkt").write_text("POINT(1 2)")
        (self.folder / "my roads.osm").touch()
        varve("create", "my city.varve", cwd=self.folder, check=True)
        varve("index", "add", "my city.varve", "cafes", cwd=self.folder, check=True)

    def type_in(self, lines, key):
        """Types each line and the key, and gives the words that then stand on the line."""
        keys = f"source {shlex.quote(str(MADE / 'varve.bash'))}\n"
        keys += "show() { printf '%s\\t' \"$@\"; echo; }\n"
        keys += "".join(f"varve {line}{key}\x01show \n" for line in lines)
        settings = {"PATH": f"{VARVE.parent}:{os.environ['PATH']}", "HOME": str(self.folder),
                    "TERM": "dumb", "INPUTRC": os.devnull, "HISTFILE": ""}
        shell = subprocess.run(["bash", "--norc", "-i"], input=keys, env=settings, cwd=self.folder,
                               capture_output=True, text=True, start_new_session=True, timeout=120)
        shown = [line.split("\t")[1:-1] for line in shell.stdout.splitlines()]
        self.assertEqual(len(shown), len(lines), shell.stderr)
        return shown

    def offers(self, lines):
        """All that bash would choose from for the last word of each line."""
        insert_all = "\x1b*"
        return [set(words[len(shlex.split(line + "x")) - 1:])
                for line, words in zip(lines, self.type_in(lines, insert_all))]

    def test_offers_each_command_and_its_flags(self):
        names = commands()
        first, second, *flags = self.offers(["", "index "] + [f"{name} -" for name in names])
        self.assertEqual(first, {name.split()[0] for name in names} | {"help"})
        self.assertEqual(second, {"add", "drop", "list"})
        self.assertEqual(flags, [set(flags_of(name)) for name in names])

    def test_offers_the_values_that_an_error_lists(self):
        lines = [f"create new.varve {flag} " for flag in (
            "--policy", "--primary-policy", "--comparator", "--partitioner", "--maintenance",
            "--structure", "--primary-partitioner", "--scheduler", "--component-limit")]
        lines += ["query 'my city.varve' --bbox 0,0,1,1 --predicate ", "bench ",
                  "bench load --order ", "compare --synthetic ",
                  "compare --synthetic uniform --order ", "simulate --flushes 1 --policy "]
        for line, offered in zip(lines, self.offers(lines)):
            error = varve(*shlex.split(line), "wrong", cwd=self.folder).stderr
            self.assertEqual(offered, choices_in(error), line)

    def test_offers_only_formats_that_there_are(self):
        line = "query 'my city.varve' --format "
        error = varve(*shlex.split(line), "wrong", cwd=self.folder).stderr
        offered, = self.offers([line])
        self.assertLessEqual({"geojson", "csv", "gpkg"}, offered)
        self.assertLessEqual(offered, choices_in(error))

    def test_tab_completes_what_belongs_at_each_place(self):
        cases = {
            "ing": "ingest",
            "help sim": "simulate",
            "help index dr": "drop",
            "stats my": "my city.varve/",
            "ingest --json --policy tiered my": "my city.varve/",
            "ingest a.varve one.osm my\\ r": "my roads.osm",
            "backup a.varve sha": "shapes/",
            "get a.varve sha": "sha",
            "query a.varve --limit sha": "sha",
            "query a.varve -o shapes/p": "shapes/park.wkt",
            "query a.varve --geometry @shapes/p": "@shapes/park.wkt",
            "query a.varve --geometry @sha": "@shapes/",
            "create a.varve --comparator=z": "--comparator=zorder",
            "query --where a=b --bbox -8,1,2,3 my": "my city.varve/",
            "index add --policy binomial:k=4 my": "my city.varve/",
            "query 'my city.varve' --index c": "cafes",
            "index drop my\\ city.varve c": "cafes",
            "index drop ~/my\\ city.varve c": "cafes",
            "query absent.varve --index c": "c",
            "stats a.varve --j": "--json",
            "stats -- a.varve --j": "--j",
        }
        shown = self.type_in(list(cases), "\t")
        self.assertEqual({line: words[-1] for line, words in zip(cases, shown)}, cases)


if __name__ == "__main__":
    unittest.main()
