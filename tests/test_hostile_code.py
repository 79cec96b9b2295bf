"""Whatever an allocator does to its own process, the report is clear and nothing is left behind."""
import os
import pathlib
import signal
import subprocess
import time

from harness import CLI, main
from labs import LabCase, edited, line_of

HEADERS = "".join(f"#include <{name}.h>\n" for name in
                  ("signal", "stdio", "stdlib", "unistd", "pthread", "sys/mman", "sys/syscall"))
START = "void *mm_malloc(size_t request) {\n"

# Name: what malloc does when it is asked for 7 bytes, the kind, and a part of the message.
DEEDS = {
    "forks": ("if (!fork()) _exit(0);", "crash", "another process"),
    "runs_a_command": ('system("true");', "crash", "another process"),
    "starts_a_thread": ("pthread_create(&(pthread_t){0}, 0, (void *)getpid, 0);",
                        "crash", "another process or thread"),
    "prints": ('for (;;) printf("%9999d\\33[2J\\xff\\n", 1);', "hang", "prints without end"),
    "recurses": ("mm_malloc(7);", "crash", "uses up the stack"),
    "ignores_signals_and_loops": ("for (int i = 1; i < 65; i++) signal(i, SIG_IGN); for (;;) {}",
                                  "hang", "does not return"),
    "blocks_signals_and_waits": ("sigset_t all; sigfillset(&all); sigprocmask(SIG_BLOCK, &all, 0); "
                                 "close(1); close(2); pause();", "hang", "does not return"),
    "sleeps": ("sleep(1000);", "hang", "does not return"),
    "kills_itself": ("raise(SIGKILL);", "crash", "signal 9"),
    "reads_its_input": ("exit(getchar() == EOF ? 5 : 6);", "exit", "status 5"),
    "exits_as_if_all_were_well": ("exit(0);", "exit", "status 0"),
    "exits_by_a_system_call": ("syscall(SYS_exit_group, 0);", "exit", "status 0"),
    "allocates_without_end": ("for (;;) *(char *)malloc(1 << 20) = 1;", "crash", "null pointer"),
    "grows_the_heap_without_end": ("for (;;) *(char *)mem_sbrk(1 << 20) = 1;", "crash", "null"),
    "runs_off_its_variables": ("for (char *at = (char *)&first_free;; at++) *at = 1;",
                               "crash", "crashes"),
    "runs_off_its_stack": ("static char *at; for (at = (char *)&request;; at++) *at = 1;",
                           "crash", "neither the heap nor its own memory"),
}
# Fills a part of the memory that the driver shares with Heapboard, by a way that no hook sees.
SCRIBBLE = """
    char line[999], *from, *to;
    for (FILE *maps = fopen("/proc/self/maps", "r"); fgets(line, sizeof line, maps);)
        if (strstr(line, "exchange") && sscanf(line, "%p-%p", &from, &to))
            for (char *at = from + SKIPPED; at < to; at += 2)
                swab("\\x7f\\xfe", at, 2);
"""


def doing(deed):
    return HEADERS + edited("classic", (START, START + f"    if (request == 7) {{ {deed} }}\n"))


class Hostile(LabCase):
    def setUp(self):
        super().setUp()
        self.write("t.heap", "a = malloc(7)\n")

    def processes(self):
        """Heapboard's children start in its folder, or in the allocator's, which is the same."""
        found = []
        for path in pathlib.Path("/proc").glob("[0-9]*"):
            try:
                found += [int(path.name)] * (os.readlink(path / "cwd") == str(self.dir.resolve()))
            except OSError:
                pass
        return found

    def stop(self, deed, kind, words):
        source = doing(deed)
        fault = self.fault(source, "t.heap", "--bits=64", "--time-limit=1")
        self.assertEqual((fault["kind"], fault["line"], fault["shortest"]),
                         (kind, line_of(source, deed), ["a = malloc(7)"]), fault["message"])
        self.assertIn(words, fault["message"])
        self.assertEqual(self.processes(), [])

    def test_writes_all_over_the_driver(self):
        for skipped in 0, 200, 496:
            fault = self.fault(doing(SCRIBBLE), "story.heap", "t.heap", "--bits=64",
                               f"--cflags=-DSKIPPED={skipped}")
            self.assertEqual((fault["kind"], fault["message"]),
                             ("crash", "The allocator has overwritten the driver’s own memory."))

    def test_exits_before_main(self):
        source = doing("") + "__attribute__((constructor)) void early(void) { exit(4); }\n"
        fault = self.fault(source, "t.heap", "--bits=64")
        self.assertEqual((fault["kind"], fault["operation"], fault["line"]),
                         ("exit", 0, line_of(source, "exit(4)")))

    def test_what_it_prints_cannot_command_the_terminal(self):
        self.write("mm.c", doing('printf("\\33[2Jbye\\xff\\n"); abort();'))
        report = self.cli("test", "mm.c", "t.heap", "--bits=64", status=1).stdout
        self.assertIn("The last that it printed:\n     [2Jbye\ufffd\n", report)

    def wait_until(self, condition):
        for _ in range(6000):
            if condition():
                return
            time.sleep(0.02)
        self.fail((self.processes(), list(self.scratch.iterdir())))

    def end_heapboard(self, number, is_ready, *arguments):
        cli = subprocess.Popen([CLI, "test", "mm.c", "t.heap", "--bits=64", *arguments],
                               env=self.env, cwd=self.dir, stdout=subprocess.DEVNULL,
                               preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
        with cli:
            try:
                self.wait_until(is_ready)
            finally:
                cli.send_signal(number)
        self.assertEqual(cli.returncode, -number)
        self.wait_until(lambda: not self.processes() and not list(self.scratch.iterdir()))

    def test_heapboard_is_ended_while_the_allocator_runs(self):
        self.write("mm.c", doing('for (int i = 1; i < 65; i++) signal(i, SIG_IGN); '
                                 'fopen("running", "w"); sleep(200);'))
        for number in signal.SIGINT, signal.SIGKILL:
            self.end_heapboard(number, (self.dir / "running").exists, "--time-limit=999")
            (self.dir / "running").unlink()

    def test_heapboard_is_ended_while_it_compiles(self):
        self.write("mm.c", doing(""))
        self.end_heapboard(signal.SIGKILL, lambda: list(self.scratch.glob("*/copy")))


for name, deed in DEEDS.items():
    setattr(Hostile, f"test_{name}", lambda self, deed=deed: self.stop(*deed))

if __name__ == "__main__":
    main()
