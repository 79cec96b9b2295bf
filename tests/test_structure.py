"""The files of a folder do not call each other in a circle, none asks for an algorithm, and no
key has two meanings."""
import graphlib
import re
import subprocess

from harness import BUILD, ROOT, Case, main


def symbols(path, *options):
    listing = subprocess.run(["nm", "--extern-only", "--just-symbols", *options, path], check=True,
                             capture_output=True, text=True).stdout
    return {name for name in listing.split() if name.startswith("hpb_")}


class Structure(Case):
    def test_no_circles(self):
        for folder in ("heap", "explain", "render", "export"):
            objects = [next(BUILD.glob(f"src/{folder}/*.p/*{source.name}.o"))
                       for source in ROOT.glob(f"src/{folder}/**/*.c")]
            owner = {name: path.name for path in objects
                     for name in symbols(path, "--defined-only")}
            uses = {path.name: {owner[name] for name in symbols(path, "--undefined-only")
                                if name in owner} for path in objects}
            self.assertTrue(any(uses.values()), folder)
            graphlib.TopologicalSorter(uses).prepare()

    def test_only_the_table_knows_the_algorithms(self):
        classes = [name for path in ROOT.glob("src/heap/**/*.c")
                   for name in re.findall(r"^const Hpb\w+Class (\w+) =", path.read_text(), re.M)]
        self.assertGreaterEqual(len(classes), 8)
        for path in [*ROOT.glob("src/**/*.[ch]"), *ROOT.glob("ui/**/*.[ch]")]:
            text = path.read_text()
            for name in classes:
                self.assertEqual(text.count(name), text.count(f"Class {name} ="), (path, name))
            self.assertNotRegex(text, r"[.>](allocator|collector) [!=]= (?!hpb_settings_default)")

    def test_no_key_has_two_meanings(self):
        table = (ROOT / "ui/dialogs/hpb-shortcuts.c").read_text()
        keys = re.findall(r'\{N_\("[^"]+"\), "([^"]+)", "', table)
        self.assertGreater(len(keys), 40)
        self.assertEqual([key for key in keys if keys.count(key) > 1], [])


if __name__ == "__main__":
    main()
