#!/usr/bin/env python3
"""Rewrites heapboard.pot from the sources, and merges it into each translation.

With a path, only writes the template there. Besides the marked strings in C and .ui files, it
takes the titles and notes of the built-in machines and examples, which xgettext cannot read.
"""
import json
import pathlib
import re
import subprocess
import sys
import tempfile

ROOT = pathlib.Path(__file__).resolve().parent.parent
KEYWORDS = ["_", "N_", "C_:1c,2", "HPB_PLURAL:1,2", "HPB_WORDING", "HPB_COUNTED_WORDING:1,2",
            "HPB_OWN_STEP:2"]


def prose() -> str:
    """Returns the titles, notes, subjects and books as C that xgettext can read."""
    files = sorted([*ROOT.glob("data/machines/*.machine"), *ROOT.glob("data/*/*.heap")])
    return "".join(f"/* xgettext:no-c-format */ N_({json.dumps(text, ensure_ascii=False)});\n"
                   for path in files
                   for text in re.findall(r"^(?:title|note|# subject:|# book:) (.+)",
                                          path.read_text("utf-8"), re.M))


def write_template(target: pathlib.Path) -> None:
    sources = [str(path.relative_to(ROOT))
               for pattern in ("src/**/*.c", "ui/**/*.c", "ui/**/*.ui", "data/*.in")
               for path in sorted(ROOT.glob(pattern))]
    with tempfile.NamedTemporaryFile("w", suffix=".c", encoding="utf-8") as extra:
        extra.write(prose())
        extra.flush()
        subprocess.run(["xgettext", "--from-code=UTF-8", "--no-location", "--foreign-user",
                        "--sort-output",
                        "--package-name=heapboard", "--add-comments=Translators", "-o", target,
                        *(f"--keyword={word}" for word in KEYWORDS), *sources, extra.name],
                       cwd=ROOT, check=True)
    # With a date in it, the template would change whenever it is written.
    target.write_text(re.sub(r'"POT-Creation-Date: .*\n', "", target.read_text("utf-8")), "utf-8")


def main() -> None:
    if len(sys.argv) > 1:
        write_template(pathlib.Path(sys.argv[1]).resolve())
        return
    template = ROOT / "po/heapboard.pot"
    write_template(template)
    for translation in sorted(ROOT.glob("po/*.po")):
        subprocess.run(["msgmerge", "--quiet", "--update", "--backup=none", "--no-fuzzy-matching",
                        translation, template], check=True)
        subprocess.run(["msgattrib", "--no-obsolete", "-o", translation, translation], check=True)


if __name__ == "__main__":
    main()
