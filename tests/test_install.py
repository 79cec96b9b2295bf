"""The package, the tarball and a clone each install, and work with their build folder gone."""
import re
import shutil

from harness import APP, ROOT, Case, main


class Install(Case):
    def clone(self):
        if not (ROOT / ".git").exists():
            self.skipTest("not a git checkout")
        self.run_in(self.dir, "git", "clone", "-q", ROOT.as_uri(), "a clone")
        return self.dir / "a clone"

    def install(self, source):
        prefix = self.dir / "prefix"
        self.run_in(source, "meson", "setup", "_build", "--prefix", prefix, "-Doptimization=0")
        self.run_in(source, "meson", "install", "-C", "_build")
        shutil.rmtree(source)
        self.run_in(self.dir, prefix / "bin/heapboard-cli", "record", "-o", "log", "--", "ls")
        return prefix

    def assert_works(self, prefix):
        example = prefix / "share/doc/heapboard/examples/headers-list-order.heap"
        self.assertIn("e=12", self.run_in(self.dir, prefix / "bin/heapboard-cli", "run", example))
        self.run_in(self.dir, prefix / "bin/heapboard-cli", "export", example, "-o", "a.pdf")
        self.assertIn("head = 38", self.pdf_text("a.pdf"))
        self.run_in(self.dir, ROOT / "tests/with-display", "sh", "-c",
                    '"$0" "$1" & timeout 60 xdotool search --sync --name list-order && kill $!',
                    prefix / "bin/heapboard", example)

    def field(self, package, name):
        return self.run_in(self.dir, "dpkg-deb", "-f", package, name).strip().split(", ")

    def assert_relations(self, package):
        for needed in ("libgtk-4-1 (>= 4.8)", "libglib2.0-0 (>= 2.74)", "fonts-cantarell"):
            self.assertIn(needed, self.field(package, "Depends"))
        multilib = ["gcc-multilib"] if self.field(package, "Architecture") == ["amd64"] else []
        self.assertEqual(self.field(package, "Recommends"), ["gcc", "libc6-dev", *multilib])

    def assert_libraries_are_depended_on(self, package, prefix):
        headers = self.run_in(self.dir, "objdump", "-p", *prefix.glob("bin/*"),
                              *prefix.glob("lib/heapboard/*.so"))
        linked = set(re.findall(r"NEEDED +(\S+)", headers))
        self.assertLessEqual({"libgtksourceview-5.so.0", "libdw.so.1", "libelf.so.1"}, linked)
        names = [entry.split()[0] for entry in self.field(package, "Depends")]
        files = self.run_in(self.dir, "dpkg-query", "--listfiles", *names).splitlines()
        self.assertEqual(linked - {path.rpartition("/")[2] for path in files}, set())

    def assert_passes_lintian(self, package):
        """No error or warning, unless it is about the maintainer's placeholder address."""
        report = self.run_in(self.dir, "lintian", "--no-cfg", "--fail-on", "none", package)
        tags = re.findall(r"^[EW]: .*", report, re.M)
        self.assertEqual([tag for tag in tags if "@heapboard.invalid" not in tag], [])

    def test_clone(self):
        self.assert_works(self.install(self.clone()))

    def test_tarball(self):
        clone = self.clone()
        self.run_in(clone, "meson", "setup", "_build")
        self.run_in(clone, "meson", "dist", "-C", "_build", "--no-tests")
        self.run_in(self.dir, "tar", "xf", *clone.glob("_build/meson-dist/*.tar.xz"))
        shutil.rmtree(clone)
        self.assert_works(self.install(*self.dir.glob("heapboard-*")))

    def test_package(self):
        clone = self.clone()
        self.run_in(clone, "build-aux/deb", self.dir)
        shutil.rmtree(clone)
        package, = self.dir.glob("heapboard_*.deb")
        self.assert_relations(package)
        self.run_in(self.dir, "apt-get", "install", "--simulate", package)
        self.run_in(self.dir, "dpkg-deb", "-x", package, "root")
        prefix = self.dir / "root/usr"
        self.assert_libraries_are_depended_on(package, prefix)
        self.assert_passes_lintian(package)
        self.assertIn("No licence has been chosen yet",
                      (prefix / "share/doc/heapboard/copyright").read_text())
        self.assert_works(prefix)
        for path in (f"applications/{APP}.desktop", f"metainfo/{APP}.metainfo.xml",
                     f"icons/hicolor/scalable/apps/{APP}.svg", f"mime/packages/{APP}.xml",
                     "man/man1/heapboard-cli.1.gz", "bash-completion/completions/heapboard-cli",
                     "locale/de/LC_MESSAGES/heapboard.mo", "locale/es/LC_MESSAGES/heapboard.mo"):
            self.assertTrue((prefix / "share" / path).exists(), path)


if __name__ == "__main__":
    main()
