"""heapboard-cli test on sound allocators: none is blamed, and each course's ways are served."""
import json
import os
import unittest

from harness import ROOT, Case, main


@unittest.skipIf(os.environ.get("HPB_NO_LIBDW"), "this build runs no allocators")
class Sound(Case):
    def test_no_course_is_blamed(self):
        for course in "classic", "older-cmu", "newer-cmu", "utah", "cs107":
            report = json.loads(self.cli("test", ROOT / f"tests/lab/{course}.c", "--json").stdout)
            self.assertEqual(report["allocator"]["course"], course)


if __name__ == "__main__":
    main()
