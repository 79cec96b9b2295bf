"""The benchmark. Prints Markdown tables; see docs/performance.md.

Usage: run.py BUILD-FOLDER [SECTION…]
"""
import json
import os
import pathlib
import subprocess
import sys
import time

import allocators
import recording
from workloads import WORKLOADS

Argument = str | pathlib.Path
Reading = tuple[float, float, bytes, float]

HERE = pathlib.Path(__file__).resolve().parent
BUILD = pathlib.Path(sys.argv[1]).resolve()
TOOLS = BUILD / "tests/bench"
CLI = BUILD / "heapboard-cli"
SIZES = (100_000, 1_000_000, 10_000_000)
ROUNDS = 5
POLICIES = {
    **{f"{fit} fit": ["--set", f"fit={fit}"] for fit in ("first", "next", "best", "worst")},
    **{f"{order} list": ["--set", f"order={order}"] for order in ("lifo", "fifo")},
    "buddy": ["--machine", "buddy", "--set", "size=4G"],
    "segregated": ["--machine", "segregated"],
    "glibc": ["--machine", "glibc"],
}


def once(*command: Argument) -> Reading:
    """Returns a process's seconds, peak megabytes, output and processor seconds."""
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    output = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, command
    return (time.perf_counter() - start, usage.ru_maxrss / 1024, output,
            usage.ru_utime + usage.ru_stime)


def medians(*commands: list[Argument], rounds: int = ROUNDS) -> list[Reading]:
    """Runs the commands in turn, so that all meet the same load, and returns each one's median."""
    runs = [[once(*command) for command in commands] for _ in range(rounds)]
    return [sorted(results)[rounds // 2] for results in zip(*runs)]


def table(*headings: str) -> None:
    print("\n| " + " | ".join(headings) + " |\n| --- |" + " ---: |" * (len(headings) - 1))


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def trace(size: int) -> pathlib.Path:
    path = TOOLS / f"{size}.rep"
    if not path.exists():
        with path.open("w") as file:
            subprocess.run([TOOLS / "generate", str(size)], stdout=file, check=True)
    return path


def recorded() -> pathlib.Path:
    """Records perl at work on a hash, and returns the log as a .rep."""
    log, path = TOOLS / "perl.mtrace", TOOLS / "perl.rep"
    if not path.exists():
        once(CLI, "record", "-o", log, "--", "perl", "-e", recording.PERL)
        ids, lines = {}, []
        for number, line in enumerate(log.open()):
            sign, *rest = line.split()[2 if line[0] == "@" else 0:]
            if sign in "+>":
                ids[rest[0]] = number
                lines.append(f"a {number} {int(rest[1], 16)}\n")
            elif sign in "-<" and rest[0] in ids:
                lines.append(f"f {ids.pop(rest[0])}\n")
        path.write_text(f"0\n{number + 1}\n{len(lines)}\n1\n" + "".join(lines))
    return path


def long_log() -> pathlib.Path:
    """Records the yardstick on the longest trace, which gives that trace real addresses."""
    path = TOOLS / "yardstick.mtrace"
    if not path.exists():
        once(CLI, "record", "-o", path, "--", TOOLS / "yardstick", trace(SIZES[-1]))
    return path


def stats() -> None:
    table("Policy", "ns/op at 100,000", "at 1 million", "at 10 million", "10 M ÷ 1 M",
          "× yardstick at 10 M", "processor time × yardstick", "MB", "Holes")
    for name, flags in POLICIES.items():
        runs = [medians([CLI, "stats", "--json", trace(size), *flags],
                        [TOOLS / "yardstick", trace(size)]) for size in SIZES]
        each = [ours[0] / size * 1e9 for (ours, _), size in zip(runs, SIZES)]
        ours, yardstick = runs[-1]
        row(name, *(f"{ns:.0f}" for ns in each), f"{each[2] / each[1]:.2f}",
            f"{ours[0] / yardstick[0]:.2f}", f"{ours[3] / yardstick[3]:.2f}", f"{ours[1]:.0f}",
            json.loads(ours[2])["metrics"]["free_blocks"])
    print(f"\nThe yardstick took {yardstick[0] / SIZES[-1] * 1e9:.0f} ns an operation.")
    ours, yardstick = medians([CLI, "stats", "--json", recorded()],
                              [TOOLS / "yardstick", recorded()])
    print(f"Recorded perl, {json.loads(ours[2])['metrics']['operations']} operations: "
          f"{ours[0] / yardstick[0]:.2f} × the yardstick.")
    run, = medians([CLI, "compare", trace(SIZES[-1]), "--vary", "fit=first,next,best,worst"],
                   rounds=3)
    print(f"compare of four fits at 10 million: {run[0]:.1f} s, with {run[3] / run[0]:.1f} of "
          f"{os.cpu_count()} cores busy.")


def record() -> None:
    recording.measure(CLI, TOOLS)


def allocator() -> None:
    allocators.measure(CLI, TOOLS, trace(SIZES[0]))


def scaling() -> None:
    table("Workload", "ms at 30,000", "at 300,000", "Ratio")
    for name, workload in WORKLOADS.items():
        paths = [TOOLS / f"{size}.heap" for size in (30_000, 300_000)]
        for path in paths:
            path.write_text("\n".join(workload(int(path.stem))))
        small, large = medians(*([CLI, "stats", path] for path in paths), rounds=3)
        row(name, f"{small[0] * 1e3:.0f}", f"{large[0] * 1e3:.0f}", f"{large[0] / small[0]:.1f}")


def frames() -> None:
    table("Run", "Live blocks", "Seek, median ms", "worst", "Frame, median ms", "worst")
    for arguments in ([], [trace(SIZES[1])], [trace(SIZES[2])], [long_log()]):
        print(once(TOOLS / "bench-model", *arguments)[2].decode(), end="", flush=True)


def window() -> None:
    if not os.environ.get("HPB_ON_DISPLAY"):
        subprocess.run([HERE.parent / "with-display", sys.executable, __file__, BUILD, "window"],
                       env=dict(os.environ, HPB_ON_DISPLAY="1"), stderr=subprocess.DEVNULL,
                       check=True)
        return
    print(f"\nFrom launch to the first frame: {medians([BUILD / 'bench-window'])[0][0]:.2f} s.")
    seconds, memory, stall, _ = once(BUILD / "bench-window", trace(SIZES[-1]))
    print(f"Opening 10 million operations and seeking once: {seconds:.1f} s and {memory:.0f} MB; "
          f"the main loop paused for at most {int(stall)} ms.")
    _, memory, times, _ = once(BUILD / "bench-window", trace(SIZES[-1]), "--lifetimes")
    median, longest, stall = times.split()
    print(f"A frame while their lifetimes are zoomed: {float(median):.1f} ms, and at most "
          f"{float(longest):.1f} ms; {memory:.0f} MB, and a pause of at most {int(stall)} ms.")
    median, longest = once(BUILD / "bench-window", "--drag")[2].split()
    print(f"A frame while an arrow is dragged over 320 words: {float(median):.1f} ms, "
          f"and at most {float(longest):.1f} ms.")
    code = HERE.parent.parent / "data/allocators/tiny.c"
    median, longest = once(BUILD / "bench-window", "--allocator", code)[2].split()
    print(f"From Allocate to its frame, on a user's allocator: {float(median):.0f} ms, "
          f"and at most {float(longest):.0f} ms.")


if __name__ == "__main__":
    for section in sys.argv[2:] or ["stats", "scaling", "frames", "window", "record", "allocator"]:
        globals()[section]()
