"""The benchmark's part on the recorder: real programs alone, recorded, and under heaptrack."""
import os
import pathlib
import shutil
import statistics
import subprocess
import tempfile
import time

PERL = 'my %h; for (1..600000) { $h{$_ * 7919 % 100003} = ["x" x ($_ % 300)] }'
PYTHON = "d = {}\nfor i in range(1500000): d[i * 7919 % 100003] = ['x' * (i % 900)]"
ROUNDS = 5


def timed(command: list[str], variables: dict[str, str]) -> tuple[float, float]:
    """Returns the seconds and the processor seconds of a command, run in an empty folder."""
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        process = subprocess.Popen(command, cwd=folder, env=os.environ | variables,
                                   stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        assert status == 0, command
        return time.perf_counter() - start, usage.ru_utime + usage.ru_stime


def measure(cli: pathlib.Path, tools: pathlib.Path) -> None:
    """Prints the table. The C++ program is built in `tools`."""
    if not shutil.which("heaptrack"):
        print("\nThe recorder is measured against heaptrack, which is not installed.")
        return
    subprocess.run(["g++", "-O2", "-g", "-o", tools / "map",
                    pathlib.Path(__file__).with_name("map.cc")], check=True)
    python = ["/usr/bin/python3", "-c", PYTHON]
    programs = {"perl": (["perl", "-e", PERL], {}), "python": (python, {}),
                "python, PYTHONMALLOC=malloc": (python, {"PYTHONMALLOC": "malloc"}),
                "C++ map, filled": ([str(tools / "map")], {}),
                "C++ map, changed at random": ([str(tools / "map"), "random"], {})}
    ways = [[], [str(cli), "record", "-o", "log", "--"], ["heaptrack", "-o", "log"]]
    print("\n| Program | Alone, s | `record` | heaptrack | `record` ÷ heaptrack "
          "| in processor time | in time added |\n| --- |" + " ---: |" * 6)
    for name, (command, variables) in programs.items():
        rounds = [[timed(way + command, variables) for way in ways] for _ in range(ROUNDS)]
        alone, ours, theirs = ([statistics.median(times) for times in zip(*runs)]
                               for runs in zip(*rounds))
        cells = (alone[0], ours[0], theirs[0], ours[0] / theirs[0], ours[1] / theirs[1],
                 (ours[0] - alone[0]) / (theirs[0] - alone[0]))
        print(f"| {name} | " + " | ".join(f"{cell:.2f}" for cell in cells) + " |", flush=True)
