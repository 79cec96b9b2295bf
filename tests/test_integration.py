"""What a desktop and a shell read is valid: launcher, metadata, manual pages and completion."""
import subprocess

from harness import APP, BUILD, CLI, ROOT, Case, main


class Integration(Case):
    def test_validators(self):
        self.assertEqual(self.run_in(BUILD, "desktop-file-validate", f"data/{APP}.desktop"), "")
        self.run_in(BUILD, "appstreamcli", "validate", "--no-net", f"data/{APP}.metainfo.xml")
        self.run_in(ROOT, "xmllint", "--noout", f"data/icons/{APP}.svg")
        self.write("mime/packages/a.xml", (ROOT / f"data/{APP}.mime.xml").read_bytes())
        self.run_in(self.dir, "update-mime-database", "mime")
        self.assertIn("text/x-heapboard-scenario:*.heap", (self.dir / "mime/globs").read_text())
        for page in (ROOT / "data/man").iterdir():
            done = subprocess.run(["man", "--warnings", "-l", page], capture_output=True, text=True,
                                  env=self.env)
            self.assertEqual((done.returncode, done.stderr), (0, ""))

    def test_completion(self):
        for typed, expected in (("ex", "export exercise"), ("run --j", "--json"),
                                ("test --heap", "--heap-limit"),
                                ("export a.heap -o run.h", "run.html"),
                                ("run --machine h", "headers holes")):
            script = (f". data/heapboard-cli.bash; COMP_WORDS=(x {typed}); "
                      f'COMP_CWORD={len(typed.split())}; _heapboard_cli "$0"; '
                      'echo ${COMPREPLY[@]}')
            self.assertEqual(self.run_in(ROOT, "bash", "-c", script, CLI).strip(), expected)

    def test_the_command_line_needs_no_gtk(self):
        self.assertNotIn("gtk", self.run_in(ROOT, "ldd", CLI))


if __name__ == "__main__":
    main()
