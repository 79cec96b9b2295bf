"""heapboard-cli record on the programs in subjects/, and on real ones."""
import csv
import gzip
import json
import os
import pathlib
import platform
import re
import resource
import signal
import subprocess
import tempfile
import unittest

from harness import CLI, RECORDS, ROOT, Case, main

SUBJECTS = ROOT / "tests/subjects"
FOLDER = tempfile.TemporaryDirectory()
needs_libdw = unittest.skipIf(os.environ.get("HPB_NO_LIBDW") or os.uname().machine != "x86_64",
                              "needs libdw and x86-64")


def built(source, *flags):
    """Compiles a subject, once for each set of flags."""
    path = pathlib.Path(FOLDER.name, re.sub(r"\W", "", "".join(flags)), source.split(".")[0])
    if not path.exists():
        path.parent.mkdir(exist_ok=True)
        subprocess.run(["g++" if source.endswith(".cc") else "gcc", "-w", "-g", "-D_GNU_SOURCE",
                        "-fno-builtin", *flags, "-o", path, SUBJECTS / source], check=True)
    return path


@unittest.skipUnless(RECORDS, "built without the recorder")
class Recording(Case):
    def record(self, *command, status=0, **options):
        return self.cli("record", "-o", "log", "--", *command, status=status, **options)

    def process(self, *arguments, **options):
        return self.record(built("process.c"), *arguments, **options)

    def start(self, *arguments):
        recorder = subprocess.Popen([CLI, "record", "-o", "log", "--", built("process.c"),
                                     *arguments], cwd=self.dir, env=self.env, text=True,
                                    stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                                    stderr=subprocess.PIPE)
        self.assertEqual(recorder.stdout.readline(), "ready\n")
        return recorder

    def unrecorded(self, *command):
        return subprocess.run(command, cwd=self.dir, env=self.env, input="", capture_output=True,
                              text=True).stdout

    def log(self):
        return (self.dir / "log").read_text()

    def count(self, size):
        return len(re.findall(rf"\+ 0x\w+ {size:#x}$", self.log(), re.M))

    def callers(self):
        """Returns the name of the caller that last asked for each size."""
        names = dict(re.findall(r"^= Caller (\S+) (.*)", self.log(), re.M))
        return {int(size, 16): names[key]
                for key, size in re.findall(r"^@ (\S+) [+>] \S+ (\w+)", self.log(), re.M)}

    def leaks(self):
        self.cli("export", "log", "--view", "leaks", "-o", "leaks.csv")
        with (self.dir / "leaks.csv").open() as file:
            return [row[0] for row in csv.reader(file)]


class Harmless(Recording):
    def test_descriptors(self):
        for way in ("closefrom", "dup2", "rlimit"):
            self.process(way)
            self.assertEqual((self.dir / "own").read_text(), "hello")
            self.assertEqual(self.count(77), 5000)

    def test_addresses_sizes_and_errno(self):
        self.assertEqual(self.record(built("calls.c")).stdout, self.unrecorded(built("calls.c")))

    def test_children_stay_out_and_see_the_same_environment(self):
        # The library is preloaded into `record` too, which may have been built with the sanitizer.
        self.env["ASAN_OPTIONS"] = "exitcode=99:verify_asan_link_order=0"
        for preload in ({}, {"LD_PRELOAD": ""}, {"LD_PRELOAD": "libm.so.6", "Z": "1"}):
            self.env.update(preload)
            self.assertEqual(self.process("children").stdout,
                             self.unrecorded(built("process.c"), "children"))
            self.assertEqual([self.count(size) for size in (55, 66, 99)], [4, 0, 0])

    def test_ignored_signals_stay_ignored(self):
        def ignore():
            signal.signal(signal.SIGHUP, signal.SIG_IGN)

        command = ["grep", "^Sig[IB]", "/proc/self/status"]
        self.assertEqual(self.record(*command, preexec_fn=ignore).stdout,
                         subprocess.check_output(command, preexec_fn=ignore, text=True))

    def test_the_program_outlives_the_recorder(self):
        recorder = self.start("busy")
        recorder.kill()
        recorder.wait()
        self.assertEqual(recorder.communicate("\n", timeout=120)[0], "done\n")
        self.assertEqual(os.listdir(self.dir), [])

    def test_the_unfinished_log_is_not_in_the_folder(self):
        self.assertEqual(self.record("ls", "-A").stdout, "")

    def test_a_full_disk(self):
        def fill_disk():
            resource.setrlimit(resource.RLIMIT_FSIZE, (100000, 100000))

        self.write("log", "old")
        done = self.process("busy", status=2, preexec_fn=fill_disk)
        self.assertEqual(done.stdout, "ready\ndone\n")
        self.assertIn("File too large", done.stderr)
        self.assertEqual([path.read_text() for path in self.dir.iterdir()], ["old"])

    def test_a_program_with_a_sanitizer(self):
        self.env["ASAN_OPTIONS"] = "detect_leaks=0"
        self.record(built("process.c", "-fsanitize=address"), "last", "x")
        self.assertEqual(self.count(66), 7)

    def test_bad_alloc_and_the_new_handler(self):
        self.assertEqual(self.record(built("operators.cc")).stdout, "bad_alloc after 3\n")


class Execs(Recording):
    def test_every_exec_function(self):
        for way in "execl execlp execle execv execvp execve execvpe execveat fexecve".split():
            printed = self.process(way, built("process.c")).stdout
            self.assertEqual(printed, self.unrecorded(built("process.c"), way, built("process.c")))
            self.assertEqual([self.count(55), self.count(66)], [0, 7], way)
            self.process(way, "./missing", status=9)
            self.assertEqual(self.count(55), 5, way)

    def test_wrappers(self):
        script = self.write("script", 'cd /; exec "$@"\n')
        script.chmod(0o755)
        for wrapper in (["env", "A=1"], ["env", "-i"], ["env", "LD_PRELOAD=libm.so.6"], [script],
                        ["bash", script, "nice", "env", "-i"]):
            self.record(*wrapper, built("process.c"), "last", "x")
            self.assertEqual((self.count(66), self.log().count("= Start")), (7, 1), wrapper)

    def test_a_blank_in_the_path_of_the_library(self):
        for path in (CLI, CLI.with_name("libheapboard-record.so")):
            self.write(f"a b:c/{path.name}", path.read_bytes()).chmod(0o755)
        self.program = self.dir / "a b:c" / CLI.name
        self.record("env", "-i", built("process.c"), "closefrom")
        self.assertEqual(self.count(77), 5000)

    def test_a_script_run_by_env(self):
        self.write("script", '#!/usr/bin/env perl\n@a = map { "x" x 500 } 1..3000').chmod(0o755)
        self.record("./script")
        self.assertGreaterEqual(self.count(502), 3000)

    def test_what_cannot_be_recorded(self):
        static = built("calls.c", "-static")
        self.write("log", "old")
        for command in ([static], ["env", static]):
            self.assertIn(f"{static} cannot be recorded", self.record(*command, status=2).stderr)
        self.assertIn("./missing: No such file", self.record("./missing", status=2).stderr)
        self.assertEqual([path.read_text() for path in self.dir.iterdir()], ["old"])


class Endings(Recording):
    def test_abrupt_ends(self):
        for way, number in (("crash", 11), ("abort", 6), ("kill", 9), ("_exit", 0)):
            done = self.process(way, status=128 + number if number else 5)
            self.assertEqual(self.count(33), 300000)
            for told in (done.stderr, self.cli("stats", "log").stderr):
                self.assertEqual(re.findall(r"ended by signal (\d+)", told),
                                 [str(number)] if number else [])

    def test_signals_to_the_recorder(self):
        for number in (signal.SIGTERM, signal.SIGHUP, signal.SIGINT):
            old = signal.signal(number, signal.SIG_DFL)
            recorder = self.start("wait")
            signal.signal(number, old)
            recorder.send_signal(number)
            self.assertIn(f"ended by signal {number:d}", recorder.communicate(timeout=120)[1])
            self.assertEqual((recorder.returncode, self.count(33)), (128 + number, 300000))
            self.assertEqual(os.listdir(self.dir), ["log"])

    def test_a_program_that_suspends_itself(self):
        def as_a_job():
            os.setpgid(0, 0)
            signal.signal(signal.SIGTSTP, signal.SIG_DFL)

        recorder = subprocess.Popen([CLI, "record", "-o", "log", "--", "sh", "-c",
                                     "kill -TSTP $$; echo back"], cwd=self.dir, env=self.env,
                                    stdout=subprocess.PIPE, preexec_fn=as_a_job)
        self.assertEqual(os.waitid(os.P_PID, recorder.pid, os.WSTOPPED).si_status, signal.SIGTSTP)
        os.killpg(recorder.pid, signal.SIGCONT)
        self.assertEqual(recorder.communicate(timeout=120)[0], b"back\n")

    def test_a_signal_from_the_program_does_not_come_back(self):
        script = 'kill USR1 => getppid; @a = map { [$_] } 1..300000; print "alive"'
        self.assertEqual(self.record("perl", "-e", script).stdout, "alive")

    @needs_libdw
    def test_a_double_free(self):
        line = (SUBJECTS / "process.c").read_text().split("/* again")[0].count("\n") + 1
        for told in (self.process("twice", status=134).stderr, self.cli("stats", "log").stderr):
            self.assertIn(f"Double free: main (process.c:{line}) frees the block at 0x", told)
            self.assertNotIn("unknown", told)
        self.assertIn("never alloc'd", self.unrecorded("mtrace", "log"))


class Logs(Recording):
    def test_threads_keep_a_true_order(self):
        self.env["MALLOC_ARENA_MAX"] = "1"
        self.assertEqual(self.process("threads").stderr, "")
        done = self.cli("stats", "log", "--json")
        self.assertEqual(done.stderr, "")
        self.assertGreaterEqual(json.loads(done.stdout)["metrics"]["operations"], 4 * 40000 * 3)

    def test_a_thread_acts_while_others_allocate(self):
        for way in ("exit", "exec", "fork", "cancel"):
            done = self.record(built("busy-threads.c"), way, status=3)
            self.assertEqual(self.count(66), 100, way)
            self.assertEqual(done.stderr + self.cli("stats", "log").stderr, "", way)

    def test_a_signal_handler_that_allocates(self):
        for arguments in ([], ["threaded"]):
            done = self.record(built("signals.c"), *arguments)
            self.assertEqual((self.count(40), self.count(200)), (500001, int(done.stdout)))
            self.assertEqual(done.stderr + self.cli("stats", "log").stderr, "")

    def test_an_allocator_that_calls_itself(self):
        allocator = built("allocator.c", "-shared", "-fPIC")
        done = self.record("env", f"LD_PRELOAD={allocator}", built("calls.c"))
        self.assertEqual(done.stderr, "")
        self.assertEqual(re.findall(r"([+>]) \S+ (0x3e[de])$", self.log(), re.M),
                         [("+", hex(1005)), (">", hex(1006))])

    def test_glibc_reads_the_same_blocks(self):
        for command in ([built("calls.c")], [built("operators.cc")], ["ls", "-l", "/usr"],
                        ["perl", "-e", "my %h = map { $_ => [$_] } 1..2000"]):
            self.record(*command)
            listed = self.unrecorded("mtrace", "log")
            self.assertNotRegex(listed, "never alloc|duplicate")
            sizes = [int(size, 16) for size in re.findall(r"^0x\w+\s+(\w+)\s", listed, re.M)]
            metrics = json.loads(self.cli("stats", "log", "--json").stdout)["metrics"]
            self.assertGreater(len(sizes), 0)
            self.assertEqual((metrics["live_blocks"], metrics["live_requested"]),
                             (len(sizes), sum(sizes)))

    def test_calloc_and_alignment_are_noted(self):
        self.record(built("calls.c"))
        notes = {int(size, 16): note for note, size
                 in re.findall(r"^= (Zeroed|Aligned .*)\n.* (\w+)$", self.log(), re.M)}
        self.assertEqual({size: note for size, note in notes.items() if size > 1000},
                         {1005: "Zeroed", 1007: "Aligned 0x40", 1008: "Aligned 0x80",
                          1009: f"Aligned {resource.getpagesize():#x}", 1010: "Aligned 0x100"})

    def test_gzip(self):
        self.cli("record", "-o", "log.gz", "--", "env", built("process.c"), "_exit", status=5)
        self.write("log", gzip.decompress((self.dir / "log.gz").read_bytes()))
        self.assertEqual((self.count(33), self.log()[:8]), (300000, "= Start\n"))


@needs_libdw
class Callers(Recording):
    def test_lines(self):
        for source in ("calls.c", "operators.cc"):
            wanted = {int(found[1]): f"{found[2]} ({source}:{number})" for number, line
                      in enumerate((SUBJECTS / source).read_text().splitlines(), 1)
                      if (found := re.search(r"/\* (\d+) (\S+) \*/", line))}
            self.assertEqual(len(wanted), 10)
            for flags in ([], ["-O2"], ["-O1", "-no-pie", "-gdwarf-4", "-static-libstdc++"]):
                self.record(built(source, *flags))
                callers = self.callers()
                self.assertEqual({size: callers.get(size) for size in wanted}, wanted, flags)
            self.assertIn(wanted[min(wanted)], self.leaks())

    def test_the_buffer_of_standard_output(self):
        line = (SUBJECTS / "calls.c").read_text().split("printf(")[0].count("\n") + 1
        self.record(built("calls.c"))
        self.assertIn(f"show (calls.c:{line})", self.leaks())
        self.assertNotIn("_IO_", self.log())

    def test_without_debug_information(self):
        self.record(built("calls.c", "-g0"))
        self.assertEqual(self.callers()[1002], "build_tree (calls)")
        self.record(built("calls.c", "-s"))
        self.assertRegex(self.callers()[1005], r"^calls\+0x[0-9a-f]+$")
        self.assertNotEqual(self.callers()[1002], self.callers()[1003])  # both through xmalloc

    def test_a_separate_file_of_debug_information(self):
        self.run_in(self.dir, "objcopy", "--only-keep-debug", built("calls.c"), "a.debug")
        self.run_in(self.dir, "objcopy", "-S", "--add-gnu-debuglink=a.debug", built("calls.c"),
                    "a b")
        self.record("./a b")
        self.assertRegex(self.callers()[1002], r"^build_tree \(calls.c:\d+\)")

    def test_glibc_finds_the_line_too(self):
        self.record(built("calls.c"))
        line = re.search(r"calls.c:\d+", self.callers()[1002])[0]
        self.assertRegex(self.unrecorded("mtrace", built("calls.c"), "log"), f"0x3ea .*{line}")

    def test_libraries_loaded_in_turn_at_one_address(self):
        names = ["first", "other", "first"]
        plugins = [word for name in names
                   for word in (built("plugin.c", "-shared", "-fPIC", f"-DNAME={name}"), name)]
        for when in ("plugins", "late"):  # the second, after the main thread has ended
            self.process(when, *plugins)
            self.assertEqual([self.callers()[size] for size in (3002, 3004, 3006)],
                             [f"{name} (plugin.c:6)" for name in names])

    def test_the_wrappers_of_real_programs(self):
        for command in (["perl", "-e", "@a = map { [$_] } 1..2000"], [CLI, "--help"]):
            self.record(*command)
            names = re.findall(r"^= Caller \S+ (\S+)", self.log(), re.M)
            self.assertEqual([name for name in names
                              if re.match("Perl_safesys|g_malloc|g_realloc|g_strdup$", name)], [])


@unittest.skipUnless(os.uname().machine == "x86_64" and platform.libc_ver() == ("glibc", "2.36"),
                     "needs the malloc that machine glibc models")
class Replay(Recording):
    def test_machine_glibc_gives_the_real_addresses(self):
        for command in ([built("mixed.c")], ["sort", "--parallel=1", SUBJECTS / "process.c"],
                        ["perl", "-e", '$h{$_ * 7919 % 1003} = ["x" x ($_ % 3000)] for 1..9000']):
            self.record(*command)
            real = [int(address, 16)
                    for address in re.findall(r"[+>] (0x\w+) \w+$", self.log(), re.M)]
            run = json.loads(self.cli("run", "log", "--machine", "glibc", "--json").stdout)
            replayed = [op for op in run["operations"] if op["op"] != "free"]
            self.assertEqual(len(replayed), len(real))
            self.assertGreater(len(real), 10)
            start = real[0] // 4096 * 4096
            for address, op in zip(real, replayed):
                if op.get("mapped"):
                    self.assertGreater(abs(address - start), 1 << 32, op)
                else:
                    self.assertEqual(address - start, op["address"], op)


class Reading(Case):
    def warning(self, text):
        return self.cli("stats", "-", text="= Start\n+ 0x10 0x8\n" + text).stderr

    def test_nothing_is_dropped_in_silence(self):
        self.assertEqual(self.warning("< 0x10\n+ 0x40 0x8\n> 0x20 0x9\n= End\n"), "")
        for text in ("< 0x10\n", "< 0x30\n< 0x10\n> 0x20 0x9\n", "= Unheard of\n", "= Aligned\n"):
            self.assertIn("1 damaged line: line 3", self.warning(text))
        self.assertIn("1 free of an unknown block", self.warning("> 0x20 0x9\n"))

    def test_double_frees_are_counted(self):
        self.assertIn("Double free: f frees the block at 0x10, which is free already. "
                      "2 more double frees follow.",
                      self.warning("- 0x10\n" + "= Double free\n@ f - 0x10\n" * 3))


if __name__ == "__main__":
    with FOLDER:
        main()
