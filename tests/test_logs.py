"""The logs of ltrace and valgrind, and the files that are mistaken for logs."""
import bz2
import gzip
import io
import json
import lzma
import pathlib
import re
import subprocess
import tarfile
import tempfile
import zipfile

from harness import CLI, ROOT, Case, main

LOGS = ROOT / "tests" / "logs"
BUILT = tempfile.TemporaryDirectory()


def subject():
    program = pathlib.Path(BUILT.name) / "subject"
    if not program.exists():
        subprocess.run(["g++", "-std=c++17", "-w", "-O0", "-fno-builtin", "-pthread",
                        "-o", program, LOGS / "subject.cc"], check=True)
    return program


class Logs(Case):
    def live(self, log, warning=""):
        """Returns the live blocks and bytes. All of the warning must match `warning`."""
        done = self.cli("stats", "-", "--json", text=log)
        self.assertRegex(done.stderr.removeprefix("<stdin>: warning: ").strip(), f"^{warning}$")
        metrics = json.loads(done.stdout)["metrics"]
        return metrics["live_blocks"], metrics["live_requested"]

    def refuses(self, data, message):
        for command in "run", "stats":
            self.assertIn(message, self.cli(command, "-", text=data, status=2).stderr)


class Written(Logs):
    def test_answers(self):
        for name, operations, live, warning in (
                ("ltrace-demangled.log", 4, (2, 110), ""),
                ("ltrace-strdup.log", 2, (2, 14), ""),
                ("ltrace-pids-cxx.log", 3, (1, 100), ""),
                ("valgrind-posix-memalign.log", 2, (2, 310), ""),
                ("valgrind-calloc-overflow.log", 1, (1, 55), "Skipped 1 call that failed.*"),
                ("../problems/headerless.script", 4, (1, 40), "")):
            log = (LOGS / name).read_text()
            self.assertEqual(self.live(log, warning), live, name)
            self.assertEqual(len(self.run_json(log)["operations"]), operations, name)

    def test_newer_valgrind(self):
        log = ("--9-- posix_memalign(al 3, size 5)\n--9-- aligned_alloc(al 64, size 128) = 0x100\n"
               "--9-- memalign(alignment 32, size 7) = 0x200\n--9-- realloc(0x0,9) = 0x300\n"
               "--9-- reallocarray(0x300,9223372036854775807,4)reallocarray(0x300,3,4) = 0x400\n"
               "--9-- malloc(1) = 0x500\n--9-- free_sized(0x500)\n--9-- free_aligned_sized(0x100)\n"
               "--9-- malloc(2) = 0x600\n--9-- realloc(0x600,0) = 0x0\n")
        self.assertEqual(self.live(log, "Skipped 2 calls that failed in the program."), (2, 19))

    def test_valgrind_interrupted(self):
        log = ("--1-- malloc(10)malloc(20) = 0x200\n--1-- free(0x200)\n--1--  = 0x100\n"
               "--2-- malloc(5)--1-- malloc(30) = 0x300\n")
        self.assertEqual(self.live(log, "Skipped 1 call of another process."), (2, 40))

    def test_realloc_gives_its_block_to_another_thread(self):
        log = ("1 malloc(10) = 0x100\n1 realloc(0x100, 500 <unfinished ...>\n2 malloc(7) = 0x100\n"
               "1 <... realloc resumed> ) = 0x200\n")
        self.assertEqual(self.live(log), (2, 507))

    def test_nothing_is_dropped_in_silence(self):
        for line, warning in (
                ("calloc(1, 2 <unfinished ...>", r"1 call with no result in the log \(calloc\)"),
                ("_Znwm(9 <no return ...>", r"1 call with no result in the log \(operator new\)"),
                ("malloc(1 <unfinished ...>\n" * 300, "300 calls with no result"),
                ("<... malloc resumed> ) = 0x200", r"no address or no size \(malloc\)"),
                ("strndup(0x7000, -1, 0, 0) = 0x200", r"no address or no size \(strndup\)"),
                ("g_malloc0(8, 0, 0, 0) = 0x200", r"no address or no size \(g_malloc\)"),
                ("Name: malloc(5) = 0x200", "1 damaged line: line 2"),
                ("malloc(5) = what", "1 damaged line: line 2"),
                ("--1-- memalign(alignment 8, size 9)", r"no result in the log \(memalign\)"),
                ("--1-- zone_alloc(4) = 0x200", r"unknown function \(zone_alloc\)"),
                ("--1--  = 0x200", "1 damaged line: line 2")):
            first = "--1-- " * line.startswith("--") + "malloc(10) = 0x100\n"
            self.assertEqual(self.live(f"{first}{line}\n", f".*{warning}.*"), (1, 10), line)
        self.refuses("posix_memalign(0x7ffc, 64, 300, 0) = 0\n", "no size (posix_memalign)")

    def test_strings(self):
        self.assertEqual(self.live('strndup("abcdef", 2) = 0x10\nstrndup("a", 9) = 0x20\n'), (2, 5))
        self.assertEqual(self.live('__strdup("abcd"...) = 0x10\n', "Guessed .* 1 string.*"), (1, 5))

    def test_copied_from_a_terminal_or_a_page(self):
        for name in "ltrace-demangled.log", "valgrind-posix-memalign.log":
            log = (LOGS / name).read_text()
            for form in log.replace(" ", "\xa0"), re.sub("(.+)", "\x1b[1;31m\\1\x1b[0m", log):
                self.assertEqual(self.live(form), self.live(log))

    def test_first_allocation_beyond_the_head(self):
        log = '7 10:00:00 strlen("abc")     = 3\n' * 40000 + "7 10:00:01 malloc(10) = 0x100\n"
        self.assertEqual(self.live(log), (1, 10))

    def test_cut_at_any_byte(self):
        for first, last in (("malloc(10) = 0x55a010\n", "calloc(4, 25)   = 0x55a030"),
                            ("--71-- malloc(10) = 0x4A5040\n", "--71-- calloc(4,25) = 0x4A5090")):
            for length in range(1, len(last)):
                self.assertEqual(self.live(first + last[:length], ".*is cut short in line 2."),
                                 (1, 10), last[:length])
            self.assertEqual(self.live(first + last), (2, 110))

    def test_gzip(self):
        one, two = gzip.compress(b"malloc(10) = 0x100\n"), gzip.compress(b"malloc(5) = 0x200\n")
        for data in one + two + bytes(1), one + bytes(512) + two, one + two + bytes(3 << 20):
            self.assertEqual(self.live(data), (2, 15))
        for length in range(2, len(one)):
            self.assertIn("cut short", self.cli("stats", "-", text=one[:length], status=2).stderr)
        self.refuses(one + b"rubbish", "gzip data is damaged")

    def test_endless_lines(self):
        for first in "malloc(10) = 0x100\n", "--1-- malloc(10) = 0x100\n":
            for filler in "x", "-", "(", ") ", "--1--", "--1-- operator new", "--1 ":
                self.assertEqual(self.live(first + filler * (3_000_000 // len(filler)),
                                           ".*damaged line.*"), (1, 10))
        bomb = gzip.compress(b"malloc(10) = 0x100\n") + gzip.compress(bytes(1 << 20)) * 1000
        self.assertIn(":2: a line of a log is limited",
                      self.cli("stats", "-", text=bomb, status=2).stderr)

    def test_other_files(self):
        log, zipped, tarred = b"\nmalloc(10) = 0x100\n", io.BytesIO(), io.BytesIO()
        with zipfile.ZipFile(zipped, "w") as archive:
            archive.writestr("log", log)
        with tarfile.open(fileobj=tarred, mode="w:gz") as archive:
            archive.add(LOGS / "ltrace-strdup.log", "log")
        for data, message in (
                (lzma.compress(log), "packed with xz"), (bz2.compress(log), "packed with bzip2"),
                (zipped.getvalue(), "packed with zip"), (tarred.getvalue(), "packed with tar"),
                (gzip.compress(gzip.compress(log)), "packed with gzip"),
                (b"\x28\xb5\x2f\xfd\x00\x58" + log, "packed with zstd"),
                (CLI.read_bytes()[:9999], "this is a program"),
                (b"PERFILE2h\0\0\0", "output of perf"),
                ('{"dhatFileVersion":2\n,"mode":"heap"', "output of DHAT"),
                ("heap_v2/524288\n  t*: 28106: 56637512 [0: 0]\n", "output of jemalloc"),
                ("heap profile:   1:   8 [  1:   8] @ heapprofile\n", "output of tcmalloc"),
                ("brk(NULL)    = 0x5000\n" + 'getcwd("/", 9) = 2\n' * 30, "output of strace"),
                ("% time seconds  usecs/call  calls    errors syscall\n", "output of strace"),
                ("\n=====\n==7==ERROR: LeakSanitizer: detected memory leaks\n", "LeakSanitizer")):
            self.refuses(data, message)

    def test_a_scenario_may_quote_a_tool(self):
        text = "title On ==7==ERROR: AddressSanitizer\np = malloc(8)\n"
        self.assertEqual(len(self.run_json(text)["operations"]), 1)
        self.refuses(text + "fre(p)\n", ":3:")


class Ltrace(Logs):
    def trace(self, steps, flags):
        """Returns the log, and what the program says that it leaves live."""
        # ltrace 0.7.3 now and then loses a race with a thread that ends, and says so.
        for _ in range(20):
            done = subprocess.run(["ltrace", "-o", self.dir / "log", *flags.split(), subject(),
                                   steps], input=b"line\n", capture_output=True, timeout=120)
            if b"not permitted" in done.stderr:
                self.skipTest("ptrace is not permitted")
            if done.stdout and not done.stderr.replace(b"calloc(many) = none\n", b""):
                return (self.dir / "log").read_bytes(), tuple(map(int, done.stdout.split()))
        self.fail(done.stderr)

    def test_flags(self):
        for flags in ("", "-f", "-t", "-tt", "-ttt", "-r", "-i", "-T", "-n 3", "-C", "-S", "-s 999",
                      "-f -tt -i -T -n 2 -C -S", "-f -r -C", "-f -ttt -i -a 0"):
            log, live = self.trace("e", flags)
            for form in log, log[:log.rindex(b"\n", 0, -1) + 1]:
                self.assertEqual(self.live(form, "Skipped 1 call that failed in the program."),
                                 live, flags)

    def test_nested_calls(self):
        for flags in "", "-C -f -n 2":
            log, live = self.trace("e", flags + " -x malloc+free+realloc+_Znwm+_Znam+_ZdlPv")
            self.assertEqual(self.live(log, "Skipped 1 call that failed in the program."), live)

    def test_threads(self):
        log, live = self.trace("t", "-f")
        self.assertEqual(self.live(log), live)

    def test_a_child_and_its_threads_stay_out(self):
        log, live = self.trace("ft", "-f")
        self.assertEqual(self.live(log, r"Skipped \d+ calls of other processes."), live)
        self.live(self.trace("f", "-f -L -x malloc+free")[0], ".*child process.*without -f.*")

    def test_exec(self):
        log, live = self.trace("exe", "-f")
        self.assertEqual(self.live(log, ".*became another program.*"), live)

    def test_blocks_that_are_not_shown(self):
        log, live = self.trace("o", "")
        self.assertEqual(self.live(log, r"Skipped 4 calls .* \(posix_memalign, getline, asprintf, "
                                        r"realpath\). Guessed .* \(strndup\)."), live)

    def test_summary(self):
        self.refuses(self.trace("e", "-c")[0], "ltrace -c")


class Valgrind(Logs):
    def trace(self, steps, *flags):
        return subprocess.run(["valgrind", "--trace-malloc=yes", *flags, subject(), steps],
                              input=b"line\n", capture_output=True, cwd=self.dir).stderr

    def summary(self, log):
        size, count = re.findall(rb"in use at exit: ([\d,]+) bytes in ([\d,]+)", log)[-1]
        return int(count.replace(b",", b"")), int(size.replace(b",", b""))

    def test_flags(self):
        log, failed = self.trace("eot"), "Skipped 1 call that failed in the program."
        self.trace("eot", "--log-file=log", "-v")
        for form in log, self.trace("eot", "-q", "--time-stamp=yes"), \
                (self.dir / "log").read_bytes():
            self.assertEqual(self.live(form, failed), self.summary(log))

    def test_fork_and_exec(self):
        log = self.trace("efxo", "--trace-children=yes")
        self.assertEqual(self.live(log, ".*of other processes. At line .* another program.*"),
                         self.summary(log))


if __name__ == "__main__":
    main()
