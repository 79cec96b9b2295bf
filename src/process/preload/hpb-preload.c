/* The allocation functions that a recorded program calls. C++'s operators are left as they are:
 * they call these, and are seen through like any wrapper.
 *
 * A free is logged before it happens and an allocation after, and a realloc happens within its
 * turn. So no thread logs an address before another has logged its release. */
#include "hpb-preload.h"

#include "hpb-environment.h"

#include <errno.h>
#include <malloc.h>
#include <stdlib.h>

/* Asking for the frame's address makes the compiler save the caller's frame pointer there. Only
 * x86-64 is given rules that use more than `pc`. */
#define CALLER()                                                                                   \
    ((HpbFrame){(uintptr_t)__builtin_return_address(0),                                            \
                (const char *)__builtin_frame_address(0) + 2 * sizeof(char *),                     \
                *(const char *const *)__builtin_frame_address(0)})

void *libc_malloc(size_t size) __asm__("__libc_malloc");

static struct {
    __typeof__(malloc) *malloc, *valloc, *pvalloc;
    __typeof__(calloc) *calloc, *memalign, *aligned_alloc;
    __typeof__(realloc) *realloc;
    __typeof__(posix_memalign) *posix_memalign;
    __typeof__(free) *free;
} next;
static bool opened;
/* Another allocator than glibc's may build calloc and the like on malloc and free, and so call us
 * from within. Such a function runs in a turn, and only the outer call is logged. */
static bool is_foreign;
static volatile bool within_foreign;

/* Other libraries' constructors may allocate before ours has run, but not yet in a second thread:
 * starting one allocates. */
static __attribute__((noinline)) void start(void) {
    int saved = errno;
    if (!next.free) {
        HPB_FIND_NEXT(next, malloc);
        HPB_FIND_NEXT(next, calloc);
        HPB_FIND_NEXT(next, realloc);
        HPB_FIND_NEXT(next, memalign);
        HPB_FIND_NEXT(next, aligned_alloc);
        HPB_FIND_NEXT(next, posix_memalign);
        HPB_FIND_NEXT(next, valloc);
        HPB_FIND_NEXT(next, pvalloc);
        HPB_FIND_NEXT(next, free);
        is_foreign = next.malloc != libc_malloc;
    }
    opened = environ != NULL; /* which it is only before the C library has started */
    if (opened)
        hpb_channel_open();
    errno = saved;
}

static inline void prepare(void) {
    if (!opened)
        start();
}

__attribute__((constructor)) static void before_main(void) {
    prepare();
    opened = true;
    hpb_exec_prepare();
    hpb_environment_restore(environ);
}

/* Without this, a program built with AddressSanitizer refuses to start behind another library. */
HPB_EXPORT const char *sanitizer_options(void) __asm__("__asan_default_options");
const char *sanitizer_options(void) { return "verify_asan_link_order=0"; }

static inline void write_event(HpbTurn turn, HpbEvent *event, HpbFrame caller) {
    HpbRing *ring = hpb_channel_ring();
    if (!ring || within_foreign)
        return;
    event->site = turn == HPB_TURN_NESTED ? 0 : hpb_find_site(ring, caller);
    hpb_channel_write(ring, event);
}

static inline void note(HpbEvent event, HpbFrame caller) {
    if (!hpb_channel_ring())
        return;
    HpbTurn turn = hpb_channel_enter();
    write_event(turn, &event, caller);
    hpb_channel_leave(turn);
}

/* A call of a function that may be built on malloc and free. */
typedef struct {
    bool has_turn, was_within_foreign;
    HpbTurn turn;
} Call;

static inline Call begin(bool needs_turn) {
    prepare();
    if (!(needs_turn || is_foreign) || !hpb_channel_ring())
        return (Call){0};
    HpbTurn turn = hpb_channel_enter();
    Call call = {true, within_foreign, turn};
    within_foreign = is_foreign;
    return call;
}

static inline void *finish(Call call, void *block, HpbEvent event, HpbFrame caller) {
    event.result = (uintptr_t)block;
    if (call.has_turn) {
        within_foreign = call.was_within_foreign;
        write_event(call.turn, &event, caller);
        hpb_channel_leave(call.turn);
    } else {
        note(event, caller);
    }
    return block;
}

static HpbEvent aligned(size_t alignment, size_t size) {
    return (HpbEvent){HPB_EVENT_ALIGNED, .size = size, .alignment = alignment};
}

HPB_EXPORT void *malloc(size_t size) {
    prepare();
    void *block = next.malloc(size);
    note((HpbEvent){HPB_EVENT_MALLOC, 0, (uintptr_t)block, size}, CALLER());
    return block;
}

HPB_EXPORT void *calloc(size_t count, size_t each) {
    size_t size;
    if (__builtin_mul_overflow(count, each, &size))
        size = SIZE_MAX;
    Call call = begin(false);
    return finish(call, next.calloc(count, each), (HpbEvent){HPB_EVENT_CALLOC, .size = size},
                  CALLER());
}

HPB_EXPORT void *realloc(void *old, size_t size) {
    HpbEvent event = {HPB_EVENT_REALLOC, .size = size, .old = (uintptr_t)old};
    Call call = begin(true);
    return finish(call, next.realloc(old, size), event, CALLER());
}

HPB_EXPORT void free(void *block) {
    if (!block)
        return;
    prepare();
    note((HpbEvent){HPB_EVENT_FREE, .old = (uintptr_t)block}, CALLER());
    next.free(block);
}

HPB_EXPORT void *memalign(size_t alignment, size_t size) {
    Call call = begin(false);
    return finish(call, next.memalign(alignment, size), aligned(alignment, size), CALLER());
}

HPB_EXPORT void *aligned_alloc(size_t alignment, size_t size) {
    Call call = begin(false);
    return finish(call, next.aligned_alloc(alignment, size), aligned(alignment, size), CALLER());
}

HPB_EXPORT int posix_memalign(void **block, size_t alignment, size_t size) {
    Call call = begin(false);
    int failure = next.posix_memalign(block, alignment, size);
    finish(call, failure ? NULL : *block, aligned(alignment, size), CALLER());
    return failure;
}

HPB_EXPORT void *valloc(size_t size) {
    Call call = begin(false);
    return finish(call, next.valloc(size), aligned((size_t)getpagesize(), size), CALLER());
}

HPB_EXPORT void *pvalloc(size_t size) {
    size_t page = (size_t)getpagesize();
    Call call = begin(false);
    void *block = next.pvalloc(size);
    return finish(call, block, aligned(page, block ? (size + page - 1) / page * page : size),
                  CALLER());
}
