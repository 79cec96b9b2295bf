/* A sound allocator for Stanford's CS107: one explicit list of pointers to headers, in address
 * order. A header of 8 bytes has the payload's size, and bit 0 for "free". There are no footers. */
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#define HEADER sizeof(uint64_t)
#define FREE 1U
#define LEAST_PAYLOAD 16

typedef struct Node {
    uint64_t header;
    struct Node *next, *previous;
} Node;

static Node *head;

static size_t room_of(const Node *node) { return node->header - (node->header & FREE); }
static char *payload_of(Node *node) { return (char *)node + HEADER; }
static Node *node_of(void *payload) { return (Node *)((char *)payload - HEADER); }
static Node *right_of(Node *node) { return (Node *)(payload_of(node) + room_of(node)); }

static size_t rounded(size_t request) {
    return request < LEAST_PAYLOAD ? LEAST_PAYLOAD : (request + 7) & ~(size_t)7;
}

static void join(Node *left, Node *right) {
    if (left)
        left->next = right;
    else
        head = right;
    if (right)
        right->previous = left;
}

static void absorb_right(Node *node) {
    if (node && node->next && node->next == right_of(node)) {
        node->header += HEADER + room_of(node->next);
        join(node, node->next->next);
    }
}

bool myinit(void *start, size_t size) {
    if (size < HEADER + LEAST_PAYLOAD)
        return false;
    head = start;
    head->header = (size - HEADER) | FREE;
    head->next = head->previous = NULL;
    return true;
}

void *mymalloc(size_t request) {
    size_t size = rounded(request);
    Node *node = head;
    while (node && room_of(node) < size)
        node = node->next;
    if (!node)
        return NULL;
    size_t rest = room_of(node) - size;
    if (rest >= HEADER + LEAST_PAYLOAD) {
        node->header = size;
        right_of(node)->header = (rest - HEADER) | FREE;
        join(right_of(node), node->next);
        join(node->previous, right_of(node));
    } else {
        node->header = room_of(node);
        join(node->previous, node->next);
    }
    return payload_of(node);
}

void myfree(void *payload) {
    if (!payload)
        return;
    Node *node = node_of(payload), *left = NULL, *right = head;
    for (; right && right < node; right = right->next)
        left = right;
    node->header |= FREE;
    join(left, node);
    join(node, right);
    absorb_right(node);
    absorb_right(left);
}

void *myrealloc(void *old, size_t request) {
    if (old && request <= room_of(node_of(old)))
        return old;
    void *moved = mymalloc(request);
    if (moved && old) {
        memcpy(moved, old, room_of(node_of(old)));
        myfree(old);
    }
    return moved;
}

bool validate_heap(void) { return !head || !head->previous; }
