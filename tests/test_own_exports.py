"""Exports with --allocator. Addresses and words are worked out by hand from tests/lab."""
import os
import unittest

from harness import ROOT, Case, main

BUMP = """\
#include "memlib.h"
int mm_init(void) { *(int *)mem_sbrk(8) = 77; return 0; }
void *mm_malloc(size_t size) { return mem_sbrk((size + 7) / 8 * 8); }
void mm_free(void *payload) {}
"""
THREE = "a = malloc(8)\nb = malloc(24)\nc = malloc(40)\n"
PAGES = "a = malloc(8)\nb = malloc(40000)\nc = malloc(40000)\nfree(b)\n"
FORMS = [("x.pdf", "--slides"), ("x.pdf", "--all"), ("x.html", "--all"), ("x.tex", "--words"),
         ("x.svg", "--view=answer"), ("x.png", "--view=chart"), ("x.png", "--colour=age")]


@unittest.skipIf(os.environ.get("HPB_NO_LIBDW"), "this build runs no allocators")
class Exports(Case):
    def export(self, code, text, name, *options, status=0):
        self.cli("export", "-", "-o", name, "--allocator", ROOT / "tests/lab" / code, "--bits=64",
                 *options, text=text, status=status)
        return self.dir / name

    def rows(self, code, text, *options, status=0):
        return self.export(code, text, "x.csv", *options, status=status).read_text().splitlines()

    def test_words_of_a_fault(self):
        rows = self.rows("faulty.c", THREE, "--words", "--cflags=-DCLOBBER", status=1)
        self.assertEqual(rows[:7], ["address,size,content,role,state,name,meaning",
                                    '0,8,0x11,size,used,a,"a header: size 16, in use"',
                                    "8,8,,payload,used,a,",
                                    '16,8,0x21,size,used,b,"a header: size 32, in use"',
                                    "24,8,,payload,used,b,",
                                    "32,8,0x31,payload,used,b,",
                                    "40,8,,payload,used,b,"])

    def test_unknown_layout_is_raw(self):
        bump = self.write("bump.c", BUMP)
        self.assertEqual(self.rows(bump, "a = malloc(16)", "--words")[1:],
                         ["0,4,0x4d,,free,,", "4,4,,,free,,", "8,16,,payload,used,a,"])
        self.export(bump, "a = malloc(16)", "x.pdf")
        self.assertIn("0x4d", self.pdf_text("x.pdf"))
        self.assertIn("could not be inferred", self.pdf_text("x.pdf"))

    def test_unmapped_pages_are_not_reserved(self):
        self.assertRegex("\n".join(self.rows("utah.c", PAGES)),
                         r"\n32752,16,reserved,,,\n32768,\d+,unmapped,")

    def test_a_picture_names_the_fault(self):
        self.export("faulty.c", THREE, "x.pdf", "--cflags=-DCLOBBER", status=1)
        self.assertIn("Line 41 writes into the payload of b", self.pdf_text("x.pdf"))

    def test_every_form_of_odd_heaps(self):
        for code, text, flag, status in (("cs107.c", "status", "-DNONE", 0),
                                         ("utah.c", PAGES, "-DNONE", 0),
                                         ("faulty.c", THREE, "-DINIT", 1),
                                         ("faulty.c", THREE, "-DOUTSIDE", 1)):
            for name, option in FORMS:
                path = self.export(code, text, name, option, f"--cflags={flag}", status=status)
                self.assertGreater(path.stat().st_size, 100, (code, flag, option))
                path.unlink()


if __name__ == "__main__":
    main()
