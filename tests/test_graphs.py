"""Object graphs under every collector, held to a plain model; labels, fields and barriers."""
import random

from harness import Case, main

COLLECTORS = ("mark-sweep", "mark-compact", "copying", "refcount", "generational", "incremental")
WORDS = 8


def listed(labels):
    return " ".join(labels) or "none"


class Graph:
    """Objects as lists of words, in the order of their making. Root is one more such list."""

    def __init__(self):
        self.words = {"root": []}
        self.dead = set()

    def live(self):
        return [name for name in self.words if name != "root" and name not in self.dead]

    def targets(self, name):
        return [word for word in self.words[name] if word and word not in self.dead]

    def link(self, source, target):
        for name in (source, target):
            self.words.setdefault(name, [])
        words = self.words[source]
        if None in words and source != "root":
            words[words.index(None)] = target
        else:
            words.append(target)

    def cut(self, source, target):
        self.words[source][self.words[source].index(target)] = None

    def depth_first(self, name="root", met=None):
        met = [] if met is None else met
        for target in self.targets(name):
            if target not in met:
                met.append(target)
                self.depth_first(target, met)
        return met

    def breadth_first(self):
        met = ["root"]
        for name in met:
            met += [target for target in dict.fromkeys(self.targets(name)) if target not in met]
        return met[1:]

    def count(self, name):
        return sum(self.targets(source).count(name) for source in ["root", *self.live()])

    def release(self, name):
        if name not in self.dead and not self.count(name):
            targets = self.targets(name)
            self.dead.add(name)
            for target in targets:
                self.release(target)

    def edit(self, rng, may_be_new=True):
        """Returns a random edge to add or cut, or None."""
        names = [name for name in "ABCDEFGHIJ" if name not in self.dead
                 and (may_be_new or name in self.words)]
        source = rng.choice(["root", *names])
        if source in self.words and self.targets(source) and rng.random() < 0.35:
            return "cut ", source, rng.choice(self.targets(source))
        words = self.words.get(source, [])
        return ("", source, rng.choice(names)) if names and (
            len(words) < WORDS or None in words) else None


class Model(Case):
    def test_every_collector(self):
        for collector in COLLECTORS:
            for seed in range(12):
                self.cli("run", "-", text=self.scenario(collector, random.Random(seed)))

    def scenario(self, collector, rng):
        graph = Graph()
        lines = ["machine objects", "set size 1024", f"set collector {collector}"]
        for cut, source, target in filter(None, (graph.edit(rng) for _ in range(22))):
            lines.append(f"{cut}{source} -> {target}")
            (graph.cut if cut else graph.link)(source, target)
            if cut and collector == "refcount":
                graph.release(target)
        lines += [f"expect count({name}) = {graph.count(name)}" for name in graph.live()]
        by_breadth = collector in ("copying", "incremental")
        order = graph.breadth_first() if by_breadth else graph.depth_first()
        if collector != "refcount":  # there, later objects fill the holes of earlier ones
            lines.append(f"expect garbage = {listed(n for n in graph.live() if n not in order)}")
        lines += ["collect", "check", f"expect order = {listed(order)}", "expect garbage = none"]
        lines += [f"expect {name} = dangling" for name in graph.live() if name not in order]
        if collector != "refcount":
            kept = (graph.breadth_first() if collector in ("copying", "generational")
                    else [name for name in graph.live() if name in order])
            lines.append(f"expect live = {listed(kept)}")
        return "\n".join(lines)

    def test_barriers(self):
        outcomes = set()
        for barrier in ("insertion", "deletion", "none"):
            for seed in range(60):
                text, lost, floating = self.interleave(barrier, random.Random(seed))
                said = self.run_json(text)["operations"][-1]["message"]
                self.assertEqual("is lost" in said, lost, text)
                self.assertEqual("float" in said, floating, text)
                outcomes |= {(barrier, "lost")} if lost else set()
        self.assertEqual(outcomes, {("deletion", "lost"), ("none", "lost")})

    def interleave(self, barrier, rng):
        graph, grey, marked = Graph(), [], []
        lines = [f"set collector incremental; set barrier {barrier}"]

        def shade(name):
            if name not in marked:
                marked.append(name)
                grey.append(name)

        def step():
            for target in graph.targets(grey.pop(0)):
                shade(target)

        for source, target in [("root", "A"), *zip(rng.choices("ABCD", k=7), "BCDEFGH")]:
            graph.link(source, target)
            lines.append(f"{source} -> {target}")
        lines.append("collect start")
        shade("A")
        for cut, source, target in filter(None, (graph.edit(rng) for _ in range(14))):
            if grey and rng.random() < 0.3:
                lines.append("collect step")
                step()
            marked += {name: 0 for name in (source, target) if name not in graph.words}
            lines += [f"{cut}{source} -> {target}", "check"]
            (graph.cut if cut else graph.link)(source, target)
            if barrier == ("deletion" if cut else "insertion"):
                shade(target)
        while grey:
            step()
        reachable = graph.depth_first()
        kept = [name for name in graph.live() if name in marked]
        lines += ["collect finish", f"expect live = {listed(kept)}"]
        return "\n".join(lines), bool({*reachable} - {*kept}), bool({*kept} - {*reachable})


class Statements(Case):
    def labels(self, text):
        return [block["label"] for block in self.run_json(text)["state"]["blocks"]
                if block["state"] == "used"]

    def last(self, text, status=0):
        return self.run_json(text, status=status)["operations"][-1]["message"]

    def test_labels(self):
        self.assertEqual(self.labels("a = new N; a = new N; a.x = new N; root = new N; a = new N"),
                         ["a", "a_2", "o1", "o2", "a_3"])
        self.assertEqual(self.labels("a = malloc(999); a = malloc(1); malloc(1)"), ["a", "p1"])
        self.assertEqual(self.labels("o1 = new N; new N; a = new N; a_2 = new N; a = new N"),
                         ["o1", "o2", "a", "a_2", "a_3"])

    def test_a_statement_may_name_any_label(self):
        self.assertEqual(self.labels("a = new N; a = new N; a = null; new N; free(a_2); free(o1)"),
                         ["a"])
        self.cli("run", "-", text="objects A B; A = B; A -> C; expect B[0] = C; expect A = 8")

    def test_a_label_keeps_nothing_alive_and_follows_its_block(self):
        self.cli("run", "-", text="set collector mark-compact; objects A 3, B 5; roots B; collect\n"
                 "expect A = dangling; expect B = 0; expect blocks = -5 +251")
        self.assertIn("A is dangling: its block was collected",
                      self.last("objects A; collect; A -> B", 1))

    def test_the_picture_is_graph_and_memory_unless_one_is_asked_for(self):
        heights = []
        for view in ([], ["--view", "graph"], ["--view", "memory"]):
            self.cli("export", "-", "-o", "a.png", *view, text="root -> A -> B")
            heights.append(int.from_bytes((self.dir / "a.png").read_bytes()[20:24], "big"))
        self.assertGreater(heights[0], max(heights[1:]))

    def test_an_arrow_stays_where_a_full_stop_would_mean_a_method(self):
        done = self.run_json("a = new N; a->pop = a; x = a->pop; y = a->next; z = m->a", status=1)
        self.assertEqual([op["statement"] for op in done["operations"][1:]],
                         ["a.pop = a", "x = a.pop", "y = a.next", "z = m->a"])

    def test_a_cast_stays_where_an_expression_would_be_another_statement(self):
        done = self.run_json("a = new N; note = a; a -> next. b = a\n"
                             "a->pop. b = a\n(int *) note.next = a; m.note; note[0]")
        self.assertEqual([op["statement"] for op in done["operations"][2:]],
                         ["a.next", "b = a", "(void *) a->pop", "b = a", "(void *) note.next = a",
                          "(void *) note", "note[0]"])

    def test_order_of_roots(self):
        self.cli("run", "-", text="x = new N; objects A B C; roots C, A; root = B; collect\n"
                 "expect order = B C A x; cut root -> B; cut root -> C; collect; expect live = x A")

    def test_edge_lists(self):
        self.assertEqual(self.cli("run", "-", text="A -> B, C -> D, A and B -> C → E; status")
                         .stdout.splitlines()[-5:],
                         [f"{at:8}  {edges}  [garbage]" for at, edges in (
                             (0, "A -> B"), (8, "B -> C"), (16, "C -> D, A, E"), (24, "D"),
                             (32, "E"))])

    def test_status_shows_roots_and_counts(self):
        output = self.cli("run", "-", text="set collector refcount; x = new N; y = x; roots A")
        self.assertEqual(output.stdout.splitlines()[-5:], [
            "root -> A", "variables: x, y = x", "       0  x", "       8  A",
            "count(x) = 2, count(A) = 1"])
        self.assertIn("root -> A\n", self.cli("run", "-", text="machine managed; roots A").stdout)

    def test_an_edge_takes_the_first_blank_or_null_word(self):
        self.cli("run", "-", text="objects A 4, B; A[0] = 7; A[2] = null; A -> B, C, D\n"
                 "expect A[1] = B; expect A[2] = C; expect A[3] = D; A -> E; expect error\n"
                 "expect live = A B C D; cut A -> C; A -> E; expect A[2] = E")

    def test_fields(self):
        self.cli("run", "-", text="a = new N; b = new N; a.right = b; a->left = a; b.left = a\n"
                 "expect a[0] = b; expect a[1] = a; expect b[0] = a\n"
                 "x = a.right.left.left; expect x = a; y = a.never; expect y = null\n"
                 "a.up = 5; expect a[2] = 5; c = realloc(a, 9); z = c.up; expect z = 5\n"
                 "b[3] = c[0]; expect b[3] = b; b[4] = malloc(2); expect live = o1 b c")
        self.assertEqual(self.last("a = new N; a.b = new N; a.b.c.d = a", 1),
                         "a.b.c is null, and leads to no block.")
        self.assertIn("it has only 1", self.last("objects A 1; A.x = 1; A.y = 2", 1))

    def test_the_holder_outlasts_a_collection_for_its_new_block(self):
        for collector in COLLECTORS:
            self.cli("run", "-", text=f"machine objects; set collector {collector}\n"
                     "set size 64; set nursery 32; set rescue collect\n"
                     + "new N\n" * (3 if collector in ("copying", "generational") else 7)
                     + "A -> B; expect A[0] = B; roots A; expect garbage = none; check")

    def test_a_loss_names_its_two_stores(self):
        opening = "set collector incremental; set barrier none\nroot -> A -> B -> X -> C\n"
        said = self.last(opening + "collect start; collect step; A -> C; cut B -> X; collect")
        self.assertIn("“A -> C” (operation 7)", said)
        self.assertIn("“cut B -> X” (operation 8)", said)

    def test_a_label_can_bring_garbage_back(self):
        text = "root -> A; objects G; collect start; collect step; A -> G; collect"
        opening = "set collector incremental; set barrier "
        self.assertIn("G is lost: it was garbage when marking began",
                      self.last(f"{opening}deletion\n{text}"))
        self.assertEqual(self.labels(f"{opening}insertion\n{text}"), ["A", "G"])

    def test_deletion_barrier_covers_variables_and_freed_blocks(self):
        self.cli("run", "-", text="set collector incremental; set barrier deletion\n"
                 "root -> A -> B -> C; collect start; collect step; x = C; free(B); collect\n"
                 "expect live = A C; expect x = 16")


if __name__ == "__main__":
    main()
