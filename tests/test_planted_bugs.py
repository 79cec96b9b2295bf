"""Bugs of the sorts that students write, each planted in a sound allocator. Each is found by our
own workloads, with the kind and the line that follow from reading it."""
from harness import main
from labs import LabCase, edited, line_of

PLANTED = object()  # the line to blame is the one that was changed

# Name: the course, the bits, a text and what replaces it, the kind, and a text on the blamed line.
BUGS = {
    "odd_padding": (
        "classic", 32, "*ends = mem_sbrk(2 * TAG);", "*ends = (uint32_t *)mem_sbrk(3 * TAG) + 1;",
        "misaligned", None),
    "header_returned": (
        "newer-cmu", 64, "return at(block, 8);", "return block;", "misaligned", None),
    "growth_in_words": (
        "older-cmu", 64, "mem_sbrk(size);", "mem_sbrk(size / 4);", "outside", None),
    "sum_of_a_struct_pointer": (
        "cs107", 64, "return payload_of(node);", "return (char *)node->next + HEADER;",
        "outside", None),
    "realloc_overrates_its_room": (
        "cs107", 64, "request <= room_of(node_of(old)))", "request <= 2 * room_of(node_of(old)))",
        "overlap", None),
    "no_room_for_the_tags": (
        "classic", 64, "request + 2 * TAG + 7", "request + 7",
        "clobbered", "*header(block) = size"),
    "stale_link_back": (
        "classic", 64, "    if (block->next)\n        block->next->previous = block->previous;\n",
        "", "clobbered", "block->previous->next = block->next;"),
    "unmapping_a_chunk_in_use": (
        "utah", 64, "!block->before && after(block)->size == 1 &&", "!block->before &&",
        "clobbered", "mem_unmap(chunk, chunk->size);"),
    "short_copy": (
        "classic", 64, "old, room - 2 * TAG);", "old, room - 4 * TAG);", "realloc", PLANTED),
    "copy_from_the_header": (
        "cs107", 32, "memcpy(moved, old,", "memcpy(moved, node_of(old),", "realloc", PLANTED),
    "free_before_the_copy": (
        "classic", 32, "memcpy(moved, old, room - 2 * TAG);\n    mm_free(old);",
        "mm_free(old);\n    memcpy(moved, old, room - 2 * TAG);",
        "realloc", "block->next = first_free;"),
    "copy_backwards": (
        "newer-cmu", 64, "mem_memcpy(moved, old, room);", "mem_memcpy(old, moved, room);",
        "realloc", None),
    "calloc_forgets_the_count": (
        "older-cmu", 64, "memset(payload, 0, count * size);", "memset(payload, 0, size);",
        "calloc", PLANTED),
    "memset_arguments_swapped": (
        "newer-cmu", 64, "mem_memset(payload, 0, count * size);",
        "mem_memset(payload, count * size, 0);", "calloc", None),
    "heap_never_grows_by_more_than_a_chunk": (
        "newer-cmu", 32, "if (!block)\n        block = extend(",
        "if (!block && size <= CHUNK)\n        block = extend(", "out-of-memory", None),
    "end_of_list_unchecked": (
        "classic", 32, "while (block && size_of(block) < size)", "while (size_of(block) < size)",
        "crash", "static size_t size_of("),
    "empty_list_unchecked": (
        "newer-cmu", 64, "    if (*list)\n        (*list)->previous", "    (*list)->previous",
        "crash", PLANTED),
    "use_after_unmap": (
        "utah", 64, "*link = chunk->next;\n    mem_unmap(chunk, chunk->size);",
        "mem_unmap(chunk, chunk->size);\n    *link = chunk->next;",
        "crash", "*link = chunk->next;"),
    "wrong_assertion": (
        "cs107", 64, "    if (rest >= HEADER + LEAST_PAYLOAD) {",
        "    if (!rest) __builtin_abort();\n    if (rest >= HEADER + LEAST_PAYLOAD) {",
        "crash", "__builtin_abort"),
    "checker_gives_up": (
        "older-cmu", 32, "static void delist(const char *block) {",
        "void exit(int);\nstatic void delist(const char *block) {\n"
        "    if (PREVIOUS(block)) exit(1);", "exit", "exit(1)"),
    "search_never_advances": (
        "classic", 64, "block = block->next;\n    if (!block)",
        "block = first_free;\n    if (!block)", "hang", "while (block &&"),
    "no_mark_at_the_chunks_end": (
        "utah", 32, "block->size != 1; block = after", "block->size != 0; block = after",
        "hang", "for (Header *block ="),
    "search_with_an_empty_body": (
        "classic", 64, "< size)\n        block = block->next;", "< size)\n        continue;",
        "hang", "while (block &&"),
    "realloc_takes_bytes_for_words": (
        "newer-cmu", 32, "if (request <= room)", "if (request / 8 <= room)",
        "overlap", None),
    "calloc_clears_a_fixed_size": (
        "older-cmu", 32, "memset(payload, 0, count * size);", "memset(payload, 0, CHUNK);",
        "clobbered", PLANTED),
    "pointer_cut_to_32_bits": (
        "classic", 64, "block->next = first_free;", "block->next = (Links *)(unsigned)first_free;",
        "crash", "static size_t size_of("),
    "pages_not_rounded": (
        "utah", 32, "round_up(size + ends, mem_pagesize());", "size + ends;",
        "crash", "= mem_map(size);"),
    "lists_never_searched": (
        "classic", 64, "while (block && size_of(block) < size)\n        block = block->next;\n"
        "    if (!block)\n        block = grow(size > CHUNK ? size : CHUNK);",
        "block = grow(size + 4 * CHUNK);", "out-of-memory", "mem_sbrk(size);"),
    "init_misreads_sbrk": (
        "older-cmu", 32, "if (base == (void *)-1)", "if (base != NULL)", "out-of-memory", None),
}


class PlantedBugs(LabCase):
    def find(self, course, bits, old, new, kind, blamed):
        source = edited(course, (old, new))
        line = blamed and line_of(source, new if blamed is PLANTED else blamed)
        options = f"--bits={bits}", "--time-limit=1"
        fault = self.fault(source, *options, "--shortest=out.heap")
        self.assertEqual((fault["kind"], fault["file"], fault["line"]), (kind, "mm.c", line))
        self.assertLess(len(fault["shortest"]), 10)
        again = self.cli("run", "out.heap", "--allocator=mm.c", *options, status=1)
        self.assertRegex(again.stderr, f"^out.heap:{len(fault['shortest']) + 1}: ")
        self.assertIn(fault["message"], again.stderr)

    def test_a_copy_over_the_footer_is_traced_back(self):
        source = edited("classic", ("old, room - 2 * TAG);", "old, request + TAG);"))
        self.assertRegex(self.fault(source, "--bits=64")["message"],
                         rf"Before that, in operation \d, line {line_of(source, 'memcpy(')} writes "
                         r"\d+ bytes into a block whose header leaves room for \d+\.$")

    def test_a_payload_over_the_footer_is_traced_back(self):
        source = edited("classic", ("request + 2 * TAG + 7", "request + TAG + 7"))
        self.write("t.heap", "a = malloc(20)\nb = malloc(8)\na = realloc(a, 24)\n")
        self.assertIn("operation 1 asks for 20 bytes, and gets a block whose header leaves room "
                      "for 16.", self.fault(source, "t.heap", "--bits=64")["message"])

    def test_the_address_is_that_of_the_damage(self):
        source = edited("older-cmu", ("room < request ? room : request);", "room);"))
        self.write("t.heap", "a = malloc(8)\nb = malloc(8)\nc = malloc(99)\nfree(a)\n"
                             "c = realloc(c, 8)\n")
        # The lists' heads and a header take 48 bytes, and a takes 16.
        self.assertEqual(self.fault(source, "t.heap")["message"],
                         f"Line {line_of(source, 'memcpy(')} writes into the payload of b, "
                         "at address 64.")

    def test_a_long_story_is_cut_short_whichever_line_trips(self):
        source = edited("classic", ("uint32_t footer_before", "uint16_t footer_before"))
        calls = [f"a {block} {200 + block % 7 * 24}" for block in range(400)]
        calls += [f"f {block * 7 % 400}" for block in range(400)]
        self.write("t.rep", "\n".join(["0", "400", "800", "1", *calls, ""]))
        self.assertLess(len(self.fault(source, "t.rep", "--bits=64")["shortest"]), 10)

    def test_a_store_that_is_not_seen_is_found_by_its_damage(self):
        source = edited("classic", ("if (payload)", "strcpy(payload + 24, __func__ + !payload);"))
        self.write("t.heap", "a = malloc(16)\nb = malloc(16)\nfree(a)\nfree(b)\n")
        fault = self.fault(source, "t.heap", "--bits=64")
        self.assertEqual((fault["kind"], fault["line"], fault["operation"]), ("clobbered", None, 4))

    def test_a_line_in_a_header_is_named_with_it(self):
        self.write("help.h", "static void put(char *at) { *at = 1; }\n"
                             "static void mark(char *at) { put(at); }\n")
        self.write("t.heap", "a = malloc(8)\nfree(a)\n")
        source = ('#include "memlib.h"\n#include "help.h"\nint mm_init(void) { return 0; }\n'
                  "void *mm_malloc(size_t n) { char *p = mem_sbrk(n); put(p + n); return p; }\n"
                  "void mm_free(void *p) { mark(0); }\n")
        report = self.exam(source, "t.heap", "--bits=64", status=1)
        self.assertIn("That is in put, called from line 2 of help.h.",
                      report["runs"][0]["fault"]["message"])
        self.assertIn("Line 1 of help.h writes just outside the heap.", report["notes"][0])

    def test_a_fault_of_the_optimised_build_alone(self):
        source = edited("classic", ("    size_t size = block_size(request);\n",
                                    "#ifdef __OPTIMIZE__\n    return NULL;\n#endif\n"
                                    "    size_t size = block_size(request);\n"))
        fault = self.fault(source, "story.heap")
        self.assertEqual((fault["kind"], fault["only_optimised"]), ("out-of-memory", True))


for name, bug in BUGS.items():
    setattr(PlantedBugs, f"test_{name}", lambda self, bug=bug: self.find(*bug))

if __name__ == "__main__":
    main()
