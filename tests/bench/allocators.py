"""The benchmark's part on a user's allocator: a whole test, and the search for a short sequence."""
import json
import pathlib
import statistics
import subprocess
import time

SOUND = pathlib.Path(__file__).resolve().parent.parent / "lab/classic.c"
ROUNDS = 5


def timed(cli: pathlib.Path, *arguments: pathlib.Path) -> tuple[float, dict]:
    """Returns the median seconds of `test`, and the first run of its report."""
    times = []
    for _ in range(ROUNDS):
        start = time.perf_counter()
        done = subprocess.run([cli, "test", "--json", "--bits=64", *arguments], capture_output=True)
        times.append(time.perf_counter() - start)
    return statistics.median(times), json.loads(done.stdout)["runs"][0]


def measure(cli: pathlib.Path, tools: pathlib.Path, trace: pathlib.Path) -> None:
    """Prints the table. Each bug is one that only the calls added to the end of `trace` show."""
    _, ids, _, _, *calls = trace.read_text().splitlines()
    live = {}
    for kind, block, *size in map(str.split, calls):
        if kind == "a":
            live[block] = int(size[0])
        else:
            del live[block]
    oldest = next(block for block, size in live.items() if size > 64 and size % 8 == 0)
    bugs = {"realloc copies too little": ("room - 2 * TAG);", "room - 4 * TAG);",
                                          [f"r {oldest} 9000"]),
            "a footer is read as 16 bits": ("uint32_t footer_before", "uint16_t footer_before",
                                            [f"f {block}" for block in live])}
    print("\n| Allocator | Workload | Seconds | Fault at operation | Cut to |\n| --- | --- |"
          + " ---: |" * 3)
    for workload, arguments in ("the four built in", []), (f"{len(calls):,} operations", [trace]):
        seconds, run = timed(cli, SOUND, *arguments)
        assert run["status"] == "ok"
        print(f"| sound | {workload} | {seconds:.1f} | | |", flush=True)
    for name, (old, new, ending) in bugs.items():
        code, longer = tools / "mm.c", tools / "ending.rep"
        code.write_text(SOUND.read_text().replace(old, new))
        longer.write_text("\n".join(["0", ids, str(len(calls + ending)), "1", *calls, *ending, ""]))
        seconds, run = timed(cli, code, longer)
        print(f"| {name} | {len(calls + ending):,} operations | {seconds:.1f} | "
              f"{run['fault']['operation']:,} | {len(run['fault']['shortest'])} |", flush=True)
