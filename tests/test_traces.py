"""The four trace formats, and recordings of real programs."""
import csv
import gzip
import json
import os
import pty
import re
import subprocess
import unittest

from harness import CLI, RECORDS, Case, main

REP = "20000\n3\n4\n1\na 0 100\na 1 24\nr 0 300\nf 1\n"
PROGRAM = r"""
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>
int main(void) {
    void *volatile kept[200];
    for (int i = 0; i < 200; i++) kept[i] = i % 3 ? malloc(i) : calloc(i, 3);
    for (int i = 0; i < 200; i += 2) free(kept[i]);
    for (int i = 1; i < 200; i += 4) kept[i] = realloc(kept[i], i == 5 ? 0 : 5000 * i);
    kept[0] = realloc(NULL, 20);
    kept[2] = aligned_alloc(64, 128);
    kept[4] = malloc((size_t)-1 / 4);
    free(NULL);
    if (!getenv("ALONE") && !fork()) { for (int i = 0; i < 500; i++) kept[0] = malloc(9); exit(0); }
    wait(NULL);
    return getenv("MALLOC_TRACE") ? 1 : 7;
}
"""


class Traces(Case):
    def stats(self, text, *arguments):
        done = self.cli("stats", "-", "--json", *arguments, text=text)
        self.warning = done.stderr
        self.assertLessEqual(len(done.stderr.splitlines()), 1)
        metrics = json.loads(done.stdout)["metrics"]
        self.assertEqual(self.run_json(text, *arguments)["metrics"], metrics)
        return metrics

    def live(self, text):
        metrics = self.stats(text)
        return metrics["live_blocks"], metrics["live_requested"]


class Formats(Traces):
    def test_rep(self):
        result = self.run_json(REP)
        self.assertEqual(result["machine"], "csapp")
        self.assertEqual([(op["line"], op["address"]) for op in result["operations"]],
                         [(5, 16), (6, 128), (7, 160), (8, None)])
        self.assertEqual((result["metrics"]["peak_requested"], result["metrics"]["heap_size"]),
                         (324, 4112))

    def test_rep_reads_alike_with_spaces_and_tabs(self):
        """Single spaces take the reader's short cut, and tabs never do."""
        numbers = [n for k in range(11) for n in (10 ** k - 1, 10 ** k, 123456789012 % 10 ** k)]
        lines = [line for i, n in enumerate(numbers * 5)
                 for line in (f"a {n} {numbers[-i % 33]}", f"r {n:03} {n}", f"a 7{i}", f"f {n}")]
        for end in ("\n", "\r\n"):
            text = end.join(lines)
            self.assertEqual(self.run_json(text), self.run_json(text.replace(" ", "\t")))
        damaged = self.cli("stats", "-", text="a 1 2\n" * 99 + "a 3 4:\n" + "f 1\n" * 99, status=2)
        self.assertRegex(damaged.stderr, r":100:1: .*damaged")

    def test_a_trace_frees_only_the_top_of_a_stack(self):
        done = self.cli("run", "-", "--json", "--machine", "private", status=1,
                        text="a 0 50\na 1 50\nf 0\nf 1\n")
        self.assertEqual([op["status"] for op in json.loads(done.stdout)["operations"]],
                         ["ok", "ok", "error", "ok"])

    def test_sizes_beyond_32_bits(self):
        text = "a 0 4294967295\na 1 4294967296\nr 0 9000000000\nf 1\nf -1\n"
        self.assertEqual(self.live(text), (1, 9000000000))

    def test_rep_oddities(self):
        text = ("1\r\n9\r\n9\r\n0\r\n\r\na 0 10  \r\nf 0\r\na 0 7\r\na 1\r\nf -1\r\nr 2 5\r\n"
                "r 1 0\r\na 3 0\r\na 99999999999 1\r\na 4 1000\r\n")
        self.assertEqual(self.live(text), (4, 13))
        self.assertIn("promises 9 operations", self.warning)
        big = 2 ** 53 + 1
        self.assertEqual(self.live(f"0 2 2 0\na 0 {big}\na 1 2\n"), (2, big + 2))

    def test_packed_and_encoded(self):
        expected, data = self.stats(REP), REP.encode()
        for form in (gzip.compress(data), gzip.compress(data[:20]) + gzip.compress(data[20:]),
                     REP.encode("utf-16"), gzip.compress(REP.encode("utf-16")),
                     REP.encode("utf-8-sig"), REP.replace("\n", "\r"), REP.rstrip()):
            self.assertEqual(self.stats(form), expected)
        self.assertIn("cut short", self.cli("stats", "-", text=gzip.compress(data)[:-12],
                                            status=2).stderr)

    def test_lines_across_buffers(self):
        count = 150000
        text = f"0\r\n{count}\r\n{count + 1}\r\n1\r\n" + "".join(
            f"a {n} 3\r\n" for n in range(count))
        for form in (text + "x\r\n", gzip.compress((text + "x\r\n").encode("utf-16"))):
            self.assertIn(f":{count + 5}:", self.cli("stats", "-", text=form, status=2).stderr)

    def test_mtrace(self):
        text = ("= Start\n@ ./a b:[0x1] + 0x100 0x10\n+ 0x200 0\n@ x:(f+0x1)[0x2] - 0x999\n"
                "+ (nil) 0xffff\n@ x:[0x3] < 0x100\n@ x:[0x3] > 0x300 0x40\n! 0x300 0xffffff\n"
                "@ x:[0x3] + 0x")
        self.assertEqual(self.live(text), (2, 64))
        self.assertRegex(self.warning, "2 calls that failed.*1 free of an unknown.*line 9")

    def test_valgrind(self):
        text = ("==7== Memcheck\nhello\n--7-- malloc(10) = 0x4A0\n--7-- calloc(3,8) = 0x4B0\n"
                "no newline--7-- memalign(al 64, size 100) = 0x500\n--7-- free(0x0)\n"
                "--7-- realloc(0x0,20)malloc(20) = 0x600\n--7-- realloc(0x4A0,0)free(0x4A0)\n"
                "--7--  = 0\n--7-- _Znwm(4) = 0x700\n--7-- _Znam(20) = 0x800\n"
                "--7-- _ZnwmSt11align_val_t(size 64, al 64) = 0x900\n--7-- _ZdlPvm(0x700)\n"
                "--7-- _ZdaPv(0x800)\n--7-- malloc(99999) = 0x0\n--8-- malloc(5) = 0xA00\n"
                "--7-- realloc(0x600,30) = 0xB00\n--7-- malloc_usable_size(0xB00) = 30\n")
        self.assertEqual(self.live(text), (4, 24 + 100 + 64 + 30))

    def test_ltrace(self):
        text = ("My notes: malloc(3) is traced below.\n\nmalloc(10)   = 0x100\n"
                'puts("malloc(99) = 0x1") = 5\n[pid 42] prog->calloc(2, 8) = 0x200 <0.000101>\n'
                "42 12:00:01.5 libc.so.6->malloc(1) = 0x300\nmalloc@libc.so.6(2) = 0x400\n"
                "free(nil) = <void>\nfree(0x300) = <void>\nmalloc(7) = NULL\nxmalloc(5) = 0x999\n"
                "prog->realloc((nil), 12 <unfinished ...>\nlibc.so.6->malloc(12) = 0x500\n"
                "<... realloc resumed> ) = 0x500\nmalloc(100 <unfinished ...>\n"
                "calloc(1, 3) = 0x700\n<... malloc resumed> ) = 0x600\n"
                "free(0x400 <unfinished ...>\nfree@libc.so.6(0x400) = <void>\n"
                "<... free resumed> ) = <void>\n+++ exited (status 0) +++\n")
        self.assertEqual(self.live(text), (5, 10 + 16 + 12 + 100 + 3))
        self.assertEqual(self.warning, "<stdin>: warning: Skipped 1 call that failed in the "
                                       "program.\n")

    def test_what_is_no_trace(self):
        for text, message in (
                ("% time     seconds  usecs/call     calls      function\n", "ltrace -c"),
                ("= Start\n= End\n", "no allocation"), ("==1== Memcheck\n", "--trace-malloc=yes"),
                (REP.replace("a 1 24", "a 1 2x"), ":6:1: this line is damaged"),
                ("= Start\n+ 0x10 zz\n- 0x10\n", ":2:1: this line is damaged"),
                ("9\na 0 1\n", "header")):
            self.assertIn(message, self.cli("stats", "-", text=text, status=2).stderr)
        self.assertEqual(self.run_json("# malloc(10) = 0x20\nnote malloc(1) = 2\nmalloc(1)")
                         ["machine"], "headers")
        self.cli("stats", "-", "--machine", "cells", text=REP, status=2)

    def test_as_recorded_folds_the_gaps(self):
        text = "+ 0x1000 0x20\n+ 0x1030 0x20\n+ 0x1100 0x10\n+ 0x7f0000000000 0x100\n- 0x1030\n"
        recorded, simulated = json.loads(self.cli("compare", "-", "--recorded", "--json",
                                                  text=text).stdout)["variants"]
        self.assertEqual([recorded["metrics"][key] for key in
                          ("heap_size", "free_blocks", "free_total", "live_blocks")],
                         [0x110 + 0x100, 1, 0xe0, simulated["metrics"]["live_blocks"]])
        self.cli("compare", "-", "--recorded", "-o", "a.pdf", text=text)
        self.assertIn("0x7f00000000", self.pdf_text("a.pdf"))

    def test_charts_and_their_data(self):
        text = ("@ =a:[0x1] + 0x100 0x80\n@ b:[0x2] + 0x200 0x8\n@ b:[0x2] + 0x300 0x80\n"
                "@ =a:[0x1] + 0x400 0x90\n- 0x100\n- 0x300\n")

        def rows(view):
            self.cli("export", "-", "--view", view, "-o", "a.svg", text=text)
            self.cli("export", "-", "--view", view, "-o", "a.csv", text=text)
            return list(csv.reader((self.dir / "a.csv").read_text().splitlines()))[1:]

        self.assertEqual([row[1] for row in rows("chart")],
                         ["0", "128", "136", "264", "408", "280", "152"])
        self.assertEqual(rows("holes")[0], ["128", "255", "2", "272"])
        self.assertEqual(rows("pins"), [["148", "16", "288", "2"]])
        self.assertEqual(rows("leaks"), [["'=a:[0x1]", "", "1", "144", "4"],
                                         ["b:[0x2]", "", "1", "8", "2"]])

    def test_progress_shows_on_a_terminal(self):
        os.mkfifo(self.dir / "slow.rep")
        ours, theirs = pty.openpty()
        with subprocess.Popen([CLI, "stats", self.dir / "slow.rep"], stderr=theirs,
                              stdout=subprocess.DEVNULL, env=self.env):
            shown = os.read(ours, 100)
            (self.dir / "slow.rep").write_text(REP)
        self.assertIn(b"Reading", shown)


class RealPrograms(Traces):
    def compile(self, *flags):
        subprocess.run(["gcc", "-w", "-O0", "-fno-builtin", *flags, "-o", self.dir / "program",
                        self.write("program.c", PROGRAM)], check=True)
        return self.dir / "program"

    def assert_agrees_with_mtrace(self, *command, status=0):
        self.cli("record", "-o", "log", "--", *command, status=status)
        listed = subprocess.run(["mtrace", self.dir / "log"], capture_output=True, text=True)
        blocks = re.findall(r"^0x([0-9a-f]+)\s+(0x[0-9a-f]+|0)\s", listed.stdout, re.MULTILINE)
        sizes = [int(size, 16) for address, size in blocks if int(address, 16)]
        self.assertGreater(len(sizes), 0)
        self.assertEqual(self.live((self.dir / "log").read_bytes()), (len(sizes), sum(sizes)))

    @unittest.skipUnless(RECORDS, "built without the recorder")
    def test_recordings_agree_with_mtrace(self):
        self.assert_agrees_with_mtrace(self.compile(), status=7)
        self.assertNotIn(" 0x9\n", (self.dir / "log").read_text().split("(nil)")[1])
        self.assert_agrees_with_mtrace("ls", "-l", "/usr")
        self.assert_agrees_with_mtrace("perl", "-e", "my %h = map { $_ => [$_] } 1..2000")

    def test_logs_agree_with_valgrind(self):
        for command in ([self.compile()], ["sort", "/etc/passwd"]):
            log = subprocess.run(["valgrind", "--trace-malloc=yes", *command], capture_output=True,
                                 env=dict(self.env, ALONE="1")).stderr
            size, count = re.search(rb"in use at exit: ([\d,]+) bytes in ([\d,]+)", log).groups()
            self.assertEqual(self.live(log), (int(count.replace(b",", b"")),
                                              int(size.replace(b",", b""))))


if __name__ == "__main__":
    main()
