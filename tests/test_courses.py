"""heapboard-cli test on sound allocators: none is blamed, and each course's ways are served."""
import json
import re

from harness import ROOT, main
from labs import COURSES, GCC, LabCase, edited, line_of

MIB = 1 << 20
CLASSIC = edited("classic")
INIT = "int mm_init(void) {\n"
# The alignment and the limit that each course sets, and what the top of our file for it says.
DIALECTS = {
    "classic": (8, 20 * MIB, "4 bytes, and a footer. Bit 0 marks one in use. Free blocks hold two"),
    "older-cmu": (8, 100 * MIB, "4 bytes. Bit 0 marks one in use. Free blocks hold two"),
    "newer-cmu": (16, 100 * MIB,
                  "8 bytes, and a footer. Bit 0 marks one in use. Free blocks hold two"),
    "utah": (16, 1024 * MIB, "16 bytes. Bit 0 marks one in use. No links"),
    "cs107": (8, 4096 * MIB, "8 bytes. Bit 0 marks a free one. Free blocks hold two"),
}
NO_REALLOC = "It has no realloc, so any is made of its malloc and free."


class Sound(LabCase):
    def test_no_course_is_blamed(self):
        for course in COURSES:
            align, limit, _ = DIALECTS[course]
            report = self.exam(edited(course))
            self.assertEqual(report["allocator"],
                             {"bits": 64, "align": align, "heap_limit": limit, "course": course})
            self.assertEqual([run["name"] for run in report["runs"]],
                             ["random", "coalescing", "alternating", "reallocs"]
                             [:3 if course == "utah" else 4])
            self.assertEqual(report["notes"], [NO_REALLOC] * (course == "utah"))

    def test_nor_in_32_bits_and_its_layout_is_inferred(self):
        for course in COURSES:
            text = self.cli("test", ROOT / f"tests/lab/{course}.c", "--bits=32").stdout
            self.assertIn("; 32 bits (as asked)", text)
            self.assertIn(f"Blocks have a header of {DIALECTS[course][2]}", text)
            self.assertTrue(text.endswith("\nNo fault was found.\n"), text)

    def test_given_traces_and_the_shape_of_json(self):
        self.write("t.rep", "0\n2\n4\n1\na 0 1000\na 1 24\nr 1 0\nf 0\n")
        report = self.exam(CLASSIC, "t.rep", "story.heap")
        self.assertEqual(list(report), ["format", "allocator", "runs", "notes"])
        trace, story = report["runs"]
        self.assertEqual(list(trace), ["name", "status", "metrics", "operations_per_second",
                                       "system_operations_per_second", "machine_utilisation"])
        self.assertEqual([(run["name"], run["status"], run["metrics"]["operations"])
                          for run in (trace, story)], [("t.rep", "ok", 4), ("story.heap", "ok", 6)])
        # Two end marks of 4 bytes, and one chunk.
        self.assertEqual((trace["metrics"]["peak_requested"], trace["metrics"]["heap_size"]),
                         (1024, 4104))
        self.assertAlmostEqual(trace["metrics"]["utilisation"], 1024 / 4104, 4)
        self.assertGreater(min(trace["operations_per_second"],
                               trace["system_operations_per_second"]), 0)
        ours = json.loads(self.cli("stats", "t.rep", "--json", "--machine=explicit").stdout)
        self.assertAlmostEqual(trace["machine_utilisation"]["explicit"],
                               ours["metrics"]["utilisation"], 4)


class Detection(LabCase):
    def first_line(self, source, *arguments):
        self.write("mm.c", source)
        return self.cli("test", "mm.c", "story.heap", *arguments).stdout.split("\n")[0]

    def test_the_makefile_is_read_and_never_run(self):
        checked = CLASSIC + '_Static_assert(sizeof(long) * 8 == BITS, "");\n'
        for bits, flags in (32, "-O2 -m32"), (64, "-O2 # -m32\n#CFLAGS = -m32"):
            self.write("Makefile", f"X := $(shell touch ran)\nCFLAGS = {flags}\na:\n\ttouch ran\n")
            self.assertIn(f"; {bits} bits (from the Makefile)",
                          self.first_line(checked, f"--cflags=-DBITS={bits}"))
        self.assertFalse((self.dir / "ran").exists())

    def test_headers_and_the_options_that_override_them(self):
        self.write("Makefile", "CFLAGS = -m32\n")
        self.write("config.h", "#if 0\n#define ALIGNMENT 64\n#endif\n#define ALIGNMENT (1 << 2)\n"
                               "#define MAX_HEAP (3 * (1 << 20)) /* 3 MB */\n")
        self.write("mm.h", "#ifdef DRIVER\n#endif\n")
        self.assertEqual(self.first_line(CLASSIC),
                         "mm.c: the older CMU lab; 32 bits (from the Makefile), aligned to 4 (from "
                         "its headers), a heap of up to 3.0\xa0MiB (from its headers).")
        self.assertEqual(self.first_line(CLASSIC, "--bits=64", "--align=2", "--heap-limit=5M"),
                         "mm.c: the older CMU lab; 64 bits (as asked), aligned to 2 (as asked), "
                         "a heap of up to 5.0\xa0MiB (as asked).")

    def test_overrides_are_enforced(self):
        for option, kind in ("--align=16", "misaligned"), ("--heap-limit=4K", "out-of-memory"):
            self.assertEqual(self.fault(CLASSIC, "story.heap", "--bits=64", option)["kind"], kind)

    def test_cs107s_header_gives_its_alignment(self):
        self.write("allocator.h", "#define ALIGNMENT 4\n")
        self.assertEqual(self.exam(edited("cs107"), "story.heap")["allocator"]["align"], 4)

    def test_a_file_for_32_bits_is_tried_in_them(self):
        source = edited("classic", ("next = first_free;", "next = (Links *)(unsigned)first_free;"))
        self.assertIn("; 32 bits (since it fails in 64)", self.first_line(source))

    def test_the_name_of_the_file_is_only_text(self):
        name = "a \"b\" $(c)/-é's %s\\.c"
        self.write(name, edited("classic", ("while (block && ", "while (")))
        done = self.cli("test", name, "story.heap", "--bits=64", status=1)
        line = line_of(CLASSIC, "static size_t size_of(")
        self.assertIn(f"\n-é's %s\\.c:{line}: crash: Line {line} crashes", done.stdout)


class Quirks(LabCase):
    def notes(self, source, *arguments):
        return self.exam(source, "story.heap", *arguments)["notes"]

    def test_bare_inline_a_team_and_a_main(self):
        source = '#include "mm.h"\n' + CLASSIC.replace("static size_t", "inline size_t")
        source += 'team_t team = {"t", "n", "i", "", ""};\nint main(void) { return 3; }\n'
        self.assertEqual(self.notes(source), [])

    def test_the_three_types_of_sbrk(self):
        refused = "    if (mem_sbrk(-8) != (void *)-1)\n        return -1;\n"
        for type_ in "int", "intptr_t", "size_t":
            self.write("memlib.h", "#include <stddef.h>\n#include <stdint.h>\n"
                                   f"void *mem_sbrk({type_} increment);\n")
            self.assertEqual(self.notes(edited("classic", (INIT, INIT + refused)), "--bits=64"), [])

    def test_both_spellings_of_the_helpers(self):
        source = edited("newer-cmu", ("    ends[0] =", """\
    if (mem_heap_lo() != ends || mem_heap_hi() != (char *)ends + 15 || mem_heapsize() != 16 ||
        mem_pagesize() != 4096)
        return false;
    ends[0] ="""))
        self.assertEqual(self.notes(source), [])
        self.assertEqual(self.notes(re.sub(r"\bmem_", "mm_", source)), [])

    def test_the_heap_is_zeroed_and_starts_at_a_multiple_of_4_gib(self):
        source = edited("older-cmu", ("memset(base, 0, CLASSES * 4);", ""),
                        ("*head = block - base;", "*head = (uint32_t)(uintptr_t)block;"))
        notes = self.notes(source)
        self.assertEqual([note[:50] for note in notes],
                         ["It goes wrong when it is initialised a second time"])

    def test_what_courses_differ_on_is_a_note(self):
        source = edited("classic", ("    if (payload)\n", ""), ("if (!old)", "if (0)"),
                        ("    first_free = NULL;\n", ""))
        self.assertEqual([note.split(" goes wrong")[0] for note in self.notes(source)],
                         ["free(NULL)", "realloc(NULL, n)", "It"])

    def test_a_missing_realloc_is_made_of_malloc_and_free(self):
        self.assertEqual(self.notes(CLASSIC.replace("mm_realloc", "unused")), [NO_REALLOC])

    def test_a_calloc_that_was_never_written(self):
        self.assertEqual(self.notes(CLASSIC + "void *mm_calloc(size_t n, size_t m) { return 0; }"),
                         ["Its calloc only returns null, so its malloc is called instead."])

    def test_waste_is_a_note(self):
        for edit, note in ((("    if (payload)\n", "    if (0)\n"), "Freed blocks are not used"),
                           (("if (!(footer_before(block) & 1))", "if (0)"), "Free neighbours")):
            self.assertRegex("|".join(self.notes(edited("classic", edit))), f"^{note}[^|]*$")


class Refusals(LabCase):
    def refusal(self, source, *arguments):
        self.write("mm.c", source)
        done = self.cli("test", *arguments, status=2)
        self.assertEqual((done.stdout, list(self.scratch.iterdir())), ("", []))
        return done.stderr

    def test_the_compilers_message(self):
        source = edited("classic", ("first_free = NULL;", "frist_free = NULL;"))
        self.assertRegex(self.refusal(source, "mm.c"),
                         rf"(?s)^mm.c:{line_of(source, 'frist')}:5: it does not compile:\n"
                         r".*‘frist_free’ undeclared")

    def test_the_linkers_message(self):
        source = edited("classic", (INIT, INIT + "list_init();\n"))
        self.assertIn(f"\nmm.c:{line_of(source, 'list_init')}: undefined reference to `list_init'",
                      self.refusal(source, "mm.c"))

    def test_a_program_too_large_to_read(self):
        self.assertIn("File size limit", self.refusal(CLASSIC + "char all[1 << 27] = {1};", "mm.c"))

    def test_what_is_no_allocator(self):
        self.assertIn("neither mm_malloc nor mymalloc", self.refusal("", "mm.c"))
        self.assertIn("but not mm_free", self.refusal(CLASSIC.replace("mm_free", "f"), "mm.c"))
        self.assertIn("No such file", self.refusal("", "absent.c"))
        self.assertIn("ordinary file", self.refusal("", "scratch"))
        self.assertIn("absent.rep", self.refusal(CLASSIC, "mm.c", "absent.rep"))

    def test_wrong_usage(self):
        for option in ("--bits=16", "--align=12", "--align=0", "--heap-limit=lots",
                       "--heap-limit=5G", "--time-limit=0", "--cflags='", "--shortest=mm.c"):
            self.assertIn(option.split("=")[0], self.refusal(CLASSIC, "mm.c", option))
        self.assertIn("usage: heapboard-cli test FILE.c", self.refusal(CLASSIC))

    def test_no_compiler(self):
        self.env["PATH"] = str(self.scratch)
        self.assertIn("install the packages gcc and libc6-dev", self.refusal(CLASSIC, "mm.c"))

    def test_no_compiler_for_32_bits(self):
        self.write("bin/gcc", f'#!/bin/sh\ncase " $* " in *" -m32 "*) exit 1 ;; esac\n'
                              f'exec {GCC} "$@"\n').chmod(0o755)
        self.env["PATH"] = f"{self.dir}/bin:{self.env['PATH']}"
        self.assertIn("the package gcc-multilib", self.refusal(CLASSIC, "mm.c", "--bits=32"))
        source = edited("classic", ("next = first_free;", "next = (Links *)(unsigned)first_free;"))
        self.assertIn("the package gcc-multilib", self.exam(source, status=1)["notes"][0])


if __name__ == "__main__":
    main()
