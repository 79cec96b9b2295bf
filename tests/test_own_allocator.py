"""--allocator: a user's code stands in for the machine. Addresses are worked out by hand."""
import json
import os
import unittest

from harness import ROOT, Case, main

# Each block has a header of 8 bytes with its whole size, and bit 0 for "in use". It never splits
# or merges, and reuses the first free block that is large enough.
PLAIN = """\
#include "memlib.h"
#include "mm.h"
int mm_init(void) { return 0; }
void *mm_malloc(size_t request) {
    size_t size = (request + 15) / 8 * 8;
    char *at = mem_heap_lo();
    while (at < (char *)mem_heap_hi() && (*(size_t *)at & 1 || *(size_t *)at < size))
        at += *(size_t *)at & ~1;
    if (at > (char *)mem_heap_hi()) {
        if (mem_sbrk(size) == (void *)-1)
            return 0;
        *(size_t *)at = size;
    }
    *(size_t *)at |= 1;
    return at + 8;
}
void mm_free(void *payload) {
    ((size_t *)payload)[-1] &= ~1;
#ifdef SPILL
    ((size_t *)payload)[((size_t *)payload)[-1] / 8] = 0;
#endif
}
"""
HEADERLESS = """\
#include "memlib.h"
int mm_init(void) { return 0; }
void *mm_malloc(size_t size) { return mem_sbrk((size + 7) / 8 * 8); }
void mm_free(void *payload) {}
"""
STORY = "a = malloc(20)\nb = malloc(8)\nfree(a)\nc = malloc(1)\nfree(b)\n"
OWN = ["--allocator", "mm.c", "--bits", "64"]


@unittest.skipIf(os.environ.get("HPB_NO_LIBDW"), "this build runs no allocators")
class OwnAllocator(Case):
    def setUp(self):
        super().setUp()
        self.write("mm.c", PLAIN)

    def test_addresses_and_metrics(self):
        run = self.run_json(STORY + "expect c == 8\n", *OWN)
        self.assertEqual(run["machine"], "mm.c")
        wanted = {"heap_size": 48, "live_blocks": 1, "free_blocks": 1, "free_total": 16,
                  "peak_requested": 28}
        self.assertEqual({key: run["metrics"][key] for key in wanted}, wanted)
        stats = json.loads(self.cli("stats", "-", "--json", *OWN, text=STORY).stdout)
        self.assertEqual(stats["metrics"], run["metrics"])

    def test_stores_are_the_steps(self):
        run = self.run_json(STORY, "--explain", *OWN)
        self.assertEqual(run["operations"][1]["steps"],
                         ["Line 10 gets 16 bytes from the system, at 32.",
                          "Line 12 writes 0x10 at 32, a header: size 16, free.",
                          "Line 14 writes 0x11 at 32, a header: size 16, in use."])

    def test_a_plain_number_is_kept_apart_from_its_address(self):
        run = self.run_json(STORY, "--explain", *OWN, "--cflags=-DSPILL", status=1)
        self.assertEqual(run["operations"][2]["steps"][-1], "Line 20 writes 0 at 40.")

    def test_a_fault_ends_the_run(self):
        done = self.cli("run", "-", *OWN, "--cflags=-DSPILL", text=STORY, status=1)
        self.assertEqual(done.stderr,
                         "<stdin>:3: Line 20 writes into the payload of b, at address 40.\n")
        self.assertIn("The run stops at operation 3", done.stdout)

    def test_calls_may_depend_on_addresses(self):
        self.run_json("malloc(20)\nmalloc(8)\nfree(40)\nfree(8)\nc = malloc(24)\nexpect c == 8\n"
                      "d = malloc(8)\nexpect d == 40\n", *OWN)

    def test_an_unknown_layout_is_left_raw(self):
        self.write("mm.c", HEADERLESS)
        metrics = self.run_json(STORY + "expect c == 32\n", *OWN)["metrics"]
        self.assertEqual((metrics["heap_size"], metrics["free_total"]), (40, 39))

    def test_a_payload_over_a_header_keeps_the_layout(self):
        self.write("mm.c", PLAIN + "void *mm_realloc(void *old, size_t size) { return old; }\n")
        story = "a = malloc(8)\nb = malloc(8)\nc = malloc(8)\nfree(c)\na = realloc(a, 16)\n"
        blocks = self.run_json(story, *OWN)["state"]["blocks"]
        self.assertEqual([(block["address"], block["size"], block["state"]) for block in blocks],
                         [(0, 16, "used"), (16, 16, "used"), (32, 16, "free")])

    def test_only_calls_are_made(self):
        for statement in "collect", "compact", "coalesce", "set fit best":
            done = self.cli("run", "-", *OWN, text=f"a = malloc(8)\n{statement}\n", status=1)
            self.assertIn("asked only to allocate and free", done.stderr)

    def test_compare_puts_it_first(self):
        table = json.loads(self.cli("compare", "-", "--json", "--vary", "machine=csapp,glibc", *OWN,
                                    text=STORY).stdout)["variants"]
        self.assertEqual([row["settings"]["machine"] for row in table], ["mm.c", "csapp", "glibc"])
        self.assertEqual(table[0]["metrics"]["heap_size"], 48)
        rows = self.cli("compare", "-", *OWN, text=STORY).stdout.splitlines()
        self.assertEqual([row.split()[:3:2] for row in rows[:2]],
                         [["variant", "searched"], ["mm.c", "–"]])

    def test_the_shortest_sequence_is_a_scenario(self):
        report = json.loads(self.cli("test", "mm.c", "--bits=64", "--cflags=-DSPILL", "--json",
                                     "--shortest", "out.heap", status=1).stdout)
        fault = report["runs"][0]["fault"]
        self.assertEqual((fault["kind"], fault["file"], fault["line"], fault["shortest"]),
                         ("clobbered", "mm.c", 20, ["a = malloc(8)", "b = malloc(8)", "free(a)"]))
        self.assertIn("Line 20", self.cli("run", "out.heap", *OWN, "--cflags=-DSPILL",
                                          status=1).stderr)

    def test_the_sound_lesson(self):
        code = ROOT / "data/allocators/tiny.c"
        self.assertIn("No fault was found.", self.cli("test", code).stdout)
        story = code.with_suffix(".heap").read_text()
        blocks = self.run_json(story, "--allocator", code)["state"]["blocks"]
        self.assertEqual([(block["label"], block["size"]) for block in blocks],
                         [("c", 32), ("b", 16)])

    def test_the_lesson_with_a_bug(self):
        code = ROOT / "data/allocators/tiny-bug.c"
        line = code.read_text().split("\n").index("        memcpy(payload, old, room);") + 1
        done = self.cli("run", code.with_suffix(".heap"), "--allocator", code, status=1)
        self.assertIn(f"Line {line} writes into the payload of b, at address 24.", done.stderr)
        state = self.run_json(code.with_suffix(".heap").read_text(), "--allocator", code,
                              status=1)["state"]
        self.assertEqual(state["names"]["c"], 40)  # the call never returned
        self.assertEqual([block["state"] for block in state["blocks"]], ["used"] * 3)
        self.assertIn(f"tiny-bug.c:{line}: clobbered", self.cli("test", code, status=1).stdout)
        self.write("mm.c", code.read_text().replace("old, room)",
                                                    "old, room < request ? room : request)"))
        self.cli("test", "mm.c")

    def test_a_setting_that_does_nothing_is_named(self):
        done = self.cli("run", "-", *OWN, "--set", "align=16", "--set", "stack=8", text=STORY)
        self.assertEqual(done.stderr,
                         "heapboard-cli: warning: “align” has no bearing on your allocator\n")

    def test_its_options_need_it(self):
        self.assertIn("need --allocator", self.cli("run", "-", "--bits=32", status=2).stderr)


if __name__ == "__main__":
    main()
