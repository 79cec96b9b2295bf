"""Makes variants of the sound allocators in lab/, and has heapboard-cli test them."""
import json
import os
import pathlib
import shutil
import tempfile
import unittest

from harness import ROOT, Case

COURSES = ("classic", "older-cmu", "newer-cmu", "utah", "cs107")
STORY = "a = malloc(20)\nb = calloc(3, 8)\na = realloc(a, 100)\nfree(b)\nc = malloc(1)\nfree(a)\n"
# Half of a short exam is the compiling of Heapboard's driver, so this gcc does that only once.
KEEPER = """#!/bin/sh
case "$*" in */driver/all.c) ;; *) exec {gcc} "$@" ;; esac
case " $* " in *" -m32 "*) kept=$0.32.o ;; *) kept=$0.o ;; esac
for source; do :; done
[ -e "$kept" ] && exec cp "$kept" "${{source%.c}}.o"
{gcc} "$@" && cp "${{source%.c}}.o" "$kept"
"""
GCC = shutil.which("gcc")
TOOLS = tempfile.TemporaryDirectory()
pathlib.Path(TOOLS.name, "gcc").write_text(KEEPER.format(gcc=GCC))
pathlib.Path(TOOLS.name, "gcc").chmod(0o755)


def edited(course, *edits):
    """Each edit is a text that occurs once, and what replaces it."""
    source = (ROOT / f"tests/lab/{course}.c").read_text()
    for old, new in edits:
        assert source.count(old) == 1, (course, old)
        source = source.replace(old, new)
    return source


def line_of(source, text):
    assert source.count(text) == 1, text
    return source[:source.index(text)].count("\n") + 1


@unittest.skipIf(os.environ.get("HPB_NO_LIBDW"), "this build runs no allocators")
class LabCase(Case):
    def setUp(self):
        super().setUp()
        self.write("story.heap", STORY)
        self.scratch = self.dir / "scratch"
        self.scratch.mkdir()
        self.env.update(TMPDIR=str(self.scratch), PATH=f"{TOOLS.name}:{self.env['PATH']}")

    def exam(self, source, *arguments, status=0):
        self.write("mm.c", source)
        done = self.cli("test", "mm.c", "--json", *arguments, status=None)
        self.assertEqual((done.returncode, done.stderr), (status, ""), done.stdout)
        self.assertEqual(list(self.scratch.iterdir()), [])
        return json.loads(done.stdout)

    def fault(self, source, *arguments):
        runs = self.exam(source, *arguments, status=1)["runs"]
        return next(run["fault"] for run in runs if run["status"] == "fault")
