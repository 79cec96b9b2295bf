"""Pictures, reports, slides and tables from heapboard-cli export."""
import csv
import struct
import subprocess
import xml.etree.ElementTree as ElementTree

from harness import Case, main

TEXT = ("title <b>Fish & chips</b>\nnote 100% \\of $it\nmy_a = malloc(10)\nset fit best\n"
        "b = malloc(5)\nfree(my_a)\n")


class Export(Case):
    def export(self, name, *arguments, text=TEXT, status=0):
        done = self.cli("export", "-", "-o", name, *arguments, text=text, status=status)
        return done if status else self.dir / name

    def png_size(self, *arguments):
        return struct.unpack(">II", self.export("a.png", *arguments).read_bytes()[16:24])

    def test_png_is_scaled_and_cropped(self):
        width, height = self.png_size()
        self.assertEqual(self.png_size("--scale", "2"), (2 * width, 2 * height))
        self.assertLess(self.png_size("--set", "size=20")[1], height / 2)
        self.assertIn("16384", self.export("b.png", "--scale", "99", status=2).stderr)
        self.assertFalse((self.dir / "b.png").exists())

    def test_vector_files_hold_vectors(self):
        for text in (TEXT, "ostep -S 100000 -n 2000 -P 70"):
            tags = {node.tag.split("}")[1] for node in
                    ElementTree.parse(self.export("a.svg", text=text)).iter()}
            self.assertIn("path", tags)
            self.assertNotIn("image", tags)
            images = subprocess.check_output(["pdfimages", "-list",
                                              self.export("a.pdf", text=text)])
            self.assertEqual(len(images.splitlines()), 2)
            self.assertIn("free", self.pdf_text("a.pdf"))

    def test_at_counts_operations(self):
        self.export("a.pdf", "--at", "2")
        self.assertIn("my_a = 2", self.pdf_text("a.pdf"))
        self.assertIn("b = 14", self.pdf_text("a.pdf"))
        self.assertIn("the run has 3", self.export("a.pdf", "--at", "4", status=2).stderr)

    def test_report(self):
        self.export("a.pdf", "--all", text=TEXT + "malloc(1)\n" * 10)
        text = self.pdf_text("a.pdf")
        self.assertGreater(text.count("\f"), 3)
        for part in ("<b>Fish & chips</b>", "100% \\of $it", "best fit takes the smallest"):
            self.assertIn(part, text)
        self.assertRegex(text, r"13\.\s+p10 = malloc\(1\)")

    def test_slides_have_one_step_each(self):
        steps = [line.strip() for line in
                 self.cli("run", "-", "--explain", text=TEXT).stdout.splitlines()
                 if line.startswith("    ")]
        self.export("a.pdf", "--slides")
        pages = self.pdf_text("a.pdf").split("\f")[1:-1]
        self.assertEqual(len(pages), len(steps))
        for page, step in zip(pages, steps):
            self.assertIn("".join(step.split()), "".join(page.split()))

    def test_numbered_files(self):
        self.export("op.png", "--all")
        self.export("step.svg", "--at", "3", "--steps")
        self.assertEqual(sorted(path.name for path in self.dir.iterdir()),
                         [f"op-00{n}.png" for n in (1, 2, 3)]
                         + [f"step-003-00{n}.svg" for n in (1, 2, 3, 4)])

    def test_themes(self):
        pictures = {self.export("a.svg", "--theme", theme).read_text()
                    for theme in ("light", "dark", "mono")}
        self.assertEqual(len(pictures), 3)
        self.export("a.svg", "--theme", "pink", status=2)

    def test_tables(self):
        with self.export("a.csv", "--at", "2").open() as table:
            self.assertEqual(list(csv.reader(table))[1:], [
                ["0", "10", "used", "my_a", "10", ""], ["12", "5", "used", "b", "5", ""],
                ["19", "79", "free", "", "", "-1"]])
        self.assertIn("used & my\\_a & 10", self.export("a.tex", "--at", "1").read_text())
        self.assertIn("| 1 | 19 | link | free |  |", self.export("a.md", "--words").read_text())

    def test_bad_targets(self):
        self.assertIn("must end in", self.export("a.bmp", status=2).stderr)
        self.assertIn("Could not write", self.export("no/a.png", status=2).stderr)


if __name__ == "__main__":
    main()
