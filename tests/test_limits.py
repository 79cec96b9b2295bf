"""Every limit is refused by name under a 1 GB cap, and failed writes lose nothing."""
import gzip
import os
import resource
import signal
import subprocess

from harness import CLI, Case, main


def cap_memory():
    resource.setrlimit(resource.RLIMIT_AS, (2 ** 30, 2 ** 30))


def fill_disk():
    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))


class Limits(Case):
    def assert_refused(self, limit, *arguments, text="", status=2):
        self.assertIn(limit, self.cli(*(arguments or ("run", "-")), text=text, status=status,
                                      preexec_fn=cap_memory).stderr)

    def test_sizes(self):
        for text in ("machine cells; set size 16777217", "set stack 16777217",
                     "machine managed; set size 16777217", "set size 1000000000000"):
            self.assert_refused("2^24", text=text)
        for text in (f"machine holes; set size {2 ** 62 + 1}", f"{2 ** 62 + 1}\n20",
                     f"machine holes; set base {2 ** 62 - 10}"):
            self.assert_refused("2^62", text=text)
        self.assert_refused("2^62", text=f"holes {2 ** 62} 5", status=1)
        self.assert_refused("2^63", text="malloc(99999999999999999999)")
        self.assert_refused("256", text="a" * 257 + " = malloc(1)")
        self.assert_refused("16384", "export", "-", "-o", "a.png", "--scale", "1000", text="gc")

    def test_just_within(self):
        for text in ("machine cells; set size 16M; insert(L1, 1); gc", "set stack 16M; push(9)",
                     "machine managed; set size 16M; a = malloc(16777215); gc",
                     f"machine holes; set size {2 ** 62}; a = malloc({2 ** 62}); a[{2 ** 61}] = 1",
                     "é" * 256 + " = malloc(1)"):
            self.cli("stats", "-", text=text, preexec_fn=cap_memory)
            self.cli("export", "-", "-o", "a.png", text=text, preexec_fn=cap_memory)

    def test_growth_stops_at_the_limit(self):
        self.assertIn("2^62", self.cli("run", "-", text=f"machine csapp; malloc({2 ** 62 - 99})",
                                       preexec_fn=cap_memory).stdout)

    def test_long_scenarios(self):
        self.assert_refused("10 million", text="ostep -n 10000001")
        self.assert_refused("10 million", text="gc\n" * 10_000_001)
        self.assert_refused("10 million", text="10\n" * 10_000_002)
        with (self.dir / "big.heap").open("wb") as file:
            file.write(b"#" * 2 ** 21)
            file.truncate(2 ** 28 + 1)
        self.assert_refused("256 MiB", "run", "big.heap")
        self.assert_refused("256 MiB", text=gzip.compress(b" " * 2 ** 24) * 20)
        self.assert_refused("256 MiB", "run", "/dev/zero")

    def test_long_traces(self):
        self.assert_refused("200 million", "stats", "-", text="0\n1\n200000001\n1\na 0 1\n")
        self.cli("stats", "-", text="0\n4000000000000\n1\n1\na 3999999999999 1\n",
                 preexec_fn=cap_memory)


class FailedWrites(Case):
    def test_full_disk(self):
        for name in ("a.png", "a.pdf", "a.csv"):
            self.write(name, "old")
            done = self.cli("export", "-", "-o", name, "--words", text="gc", status=2,
                            preexec_fn=fill_disk)
            self.assertIn(f"{name}: File too large", done.stderr)
            self.assertEqual((self.dir / name).read_text(), "old")
        self.assertEqual(len(list(self.dir.iterdir())), 3)
        with open("/dev/full", "w") as full:
            self.assertEqual(subprocess.run([CLI, "run", "-"], input=b"status", stdout=full,
                                            stderr=subprocess.DEVNULL).returncode, 2)

    def test_read_only_folder(self):
        self.write("locked/a.svg", "old").chmod(0o666)
        (self.dir / "locked").chmod(0o555)
        # Without this capability, root is held to permissions like anyone else.
        prefix = ["setpriv", "--bounding-set", "-dac_override"] * (os.geteuid() == 0)
        done = subprocess.run([*prefix, CLI, "export", "-", "-o", self.dir / "locked/a.svg"],
                              input="gc", capture_output=True, text=True, env=self.env)
        (self.dir / "locked").chmod(0o755)
        self.assertIn("Permission denied", done.stderr)
        self.assertEqual((done.returncode, (self.dir / "locked/a.svg").read_text()), (2, "old"))

    def test_a_link_stays_a_link(self):
        (self.dir / "link.csv").symlink_to(self.write("real.csv", "old"))
        self.cli("export", "-", "-o", "link.csv", text="gc")
        self.assertIn("address", (self.dir / "real.csv").read_text())


if __name__ == "__main__":
    main()
