"""The exports of callers and lifetimes, held to valgrind's own summary and to a bounded size."""
import csv
import os
import random
import re
import subprocess
import tempfile
import unittest
from xml.etree import ElementTree

from harness import CLI, main


class Exports(unittest.TestCase):
    def setUp(self):
        self.folder = self.enterContext(tempfile.TemporaryDirectory())

    def export(self, text, view, ending, status=0, *flags):
        log, output = (os.path.join(self.folder, name) for name in ("log", "out." + ending))
        with open(log, "w") as file:
            file.write(text)
        done = subprocess.run([CLI, "export", log, "--view", view, "-o", output, *flags],
                              capture_output=True, text=True)
        self.assertEqual(done.returncode, status, done.stderr)
        return done.stderr if status else output

    def rows(self, text, view):
        with open(self.export(text, view, "csv")) as file:
            return list(csv.DictReader(file))

    def test_figures_agree_with_valgrind(self):
        log = subprocess.run(["valgrind", "--trace-malloc=yes", "perl", "-e", "@a = (1..999)"],
                             capture_output=True, text=True).stderr
        summary = re.search(r"in use at exit: (\S+) bytes in (\S+) blocks\n.* usage: (\S+) allocs,"
                            r" \S+ frees, (\S+) bytes", log)
        left, blocks, calls, total = (int(n.replace(",", "")) for n in summary.groups())
        callers, bars = self.rows(log, "callers"), self.rows(log, "lifetimes")
        self.assertGreater(blocks, 0)
        self.assertEqual([sum(int(row[key]) for row in callers)
                          for key in ("never_freed_bytes", "never_freed_blocks", "calls")],
                         [left, blocks, calls])
        self.assertEqual(sum(int(bar["size"]) for bar in bars), total)
        self.assertEqual(sum(int(bar["size"]) for bar in bars if not bar["freed"]), left)

    def test_pictures_stay_small(self):
        sizes = random.Random(1)
        for count in (1400, 200000):
            text = "".join(f"a {i} {sizes.randrange(1, 900)}\n" + f"f {i // 2}\n" * (i % 2)
                           for i in range(count))
            for ending in ("png", "pdf", "svg"):
                path = self.export(text, "lifetimes", ending)
                self.assertLess(os.path.getsize(path), 3 << 20)
            ElementTree.parse(path)

    def test_a_caller_stays_text(self):
        for view in ("callers", "lifetimes"):
            ElementTree.parse(self.export("@ <b>&x:[0x1] + 0x1000 0x400\n", view, "svg"))

    def test_real_addresses(self):
        path = self.export("+ 0x7f00001000 0x20\n", "lifetimes", "csv", 0, "--recorded")
        with open(path) as file:
            self.assertEqual(file.read().splitlines()[1], "1,,0x7f00001000,32,")

    def test_refusals(self):
        self.assertIn("real addresses", self.export("a 0 8\n", "lifetimes", "png", 2, "--recorded"))
        self.assertIn("Only a trace", self.export("a = malloc(4)\n", "callers", "csv", 2))
        self.assertIn("or CSV", self.export("a 0 8\n", "lifetimes", "tex", 2))


if __name__ == "__main__":
    main()
