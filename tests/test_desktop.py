"""The program as a desktop meets it: real keys, a screen reader's view, a kill, and Wayland."""
import os
import subprocess
import time

import pyatspi

from harness import BUILD, Case, main


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)
    return value


class Desktop(Case):
    def start(self, *arguments, **variables):
        env = dict(self.env, XDG_STATE_HOME=str(self.dir), GTK_A11Y="atspi",
                   G_DEBUG="fatal-criticals", **variables)
        self.process = subprocess.Popen([BUILD / "heapboard", *arguments], env=env, cwd=self.dir)
        self.addCleanup(self.process.wait)
        self.addCleanup(self.process.kill)
        self.hear("Worked answer" if arguments else "Heap drawing")

    def names(self):
        desktop = pyatspi.Registry.getDesktop(0)
        try:
            return [node.name for app in desktop if app and app.get_process_id() == self.process.pid
                    for node in (app.clearCache(), pyatspi.findAllDescendants(app, bool))[1]]
        except Exception:  # a widget went while it was being read
            return []

    def hear(self, text):
        wait_until(lambda: any(text in name for name in self.names()))

    def keys(self, *keys):
        subprocess.run(["xdotool", "search", "--sync", "--onlyvisible", "--all", "--name", "--pid",
                        str(self.process.pid), ".", "windowactivate", "--sync"],
                       check=True, timeout=60)
        subprocess.run(["xdotool", "key", "--delay", "150", *keys], check=True)

    def test_keyboard_and_screen_reader(self):
        self.start()
        self.keys("ctrl+m", "ctrl+m", "Right")
        self.hear("Heap drawing. Block 0..11, size 10: in use")
        self.keys("ctrl+d")
        self.hear("Heap drawing. p1, the block of 10 at 0, is freed.")
        self.keys("alt+Left")
        self.hear("Heap drawing. The head of the free list now leads to 0.")
        self.assertEqual([name for name in self.names() if name in (
            "GtkButton", "GtkToggleButton", "GtkDropDown", "GtkEntry", "GtkSpinButton", "GtkScale",
            "GtkMenuButton", "GtkListView", "HpbCanvas")], [])
        self.keys("F3", "2", "Return")
        self.hear("score 1 of 1")

    def test_shortcuts_work_after_a_submenu(self):
        self.start()
        self.keys("ctrl+shift+o")
        self.hear("Allocators in C")
        subprocess.run(["xdotool", "key", "--delay", "700", "Down", "Return", "Down", "Return"],
                       check=True)
        self.hear("This is the heap at the start")
        self.keys("alt+Down")
        wait_until(lambda: not any("This is the heap at the start" in name
                                   for name in self.names()))

    def test_unsaved_work_survives_a_kill(self):
        self.start()
        self.keys("ctrl+m")
        copy, = wait_until(lambda: list(self.dir.glob("heapboard/unsaved/*.heap")))
        self.process.kill()
        self.process.wait()
        self.start()
        self.hear("ended without saving")
        self.keys("alt+r")
        self.hear("p1 = malloc(10)")
        self.assertFalse(copy.exists())
        self.keys("ctrl+q")
        self.hear("Save the changes")
        subprocess.run(["xdotool", "sleep", "0.5", "key", "alt+d"], check=True)
        self.assertEqual(self.process.wait(60), 0)
        self.assertEqual(list(self.dir.glob("heapboard/unsaved/*")), [])

    def test_wayland(self):
        runtime = dict(XDG_RUNTIME_DIR=str(self.dir))
        weston = subprocess.Popen(["weston", "--backend=headless-backend.so", "--socket=test"],
                                  env=dict(os.environ, **runtime), stderr=subprocess.DEVNULL)
        self.addCleanup(weston.wait)
        self.addCleanup(weston.terminate)
        wait_until((self.dir / "test").exists)
        self.start(self.write("a.heap", "a = malloc(7)"), GDK_BACKEND="wayland",
                   WAYLAND_DISPLAY="test", **runtime)
        self.hear("a = 2: a block of 7 at 0")


if __name__ == "__main__":
    main()
