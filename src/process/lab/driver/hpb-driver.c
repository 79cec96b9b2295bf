/* Lays out the driver's memory, and makes the calls. */
#include "hpb-driver.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

/* Some allocators keep only the low half of a pointer, so a 64-bit heap starts at a multiple of
 * 4 GiB. A 32-bit one lies where no address is negative as an int. */
#define HEAP_ADDRESS (sizeof(void *) == 8 ? UINT64_C(0x800000000) : 0x40000000)
#define SIGNAL_STACK (256 << 10)

#define OPTIONAL __attribute__((weak))
OPTIONAL int mm_init(void);
OPTIONAL bool myinit(void *start, size_t size);
OPTIONAL void *mm_malloc(size_t size), *mymalloc(size_t size);
OPTIONAL void *mm_calloc(size_t count, size_t size), *mycalloc(size_t count, size_t size);
OPTIONAL void *mm_realloc(void *old, size_t size), *myrealloc(void *old, size_t size);
OPTIONAL void mm_free(void *payload), myfree(void *payload);

typedef struct {
    void *(*allocate)(size_t size);
    void *(*allocate_zeroed)(size_t count, size_t size); /* may be NULL */
    void *(*resize)(void *old, size_t size);             /* likewise */
    void (*release)(void *payload);
} Functions;

HpbDriver hpb_driver;

static size_t whole_pages(uint64_t size) {
    return (size + HPB_LARGEST_PAGE - 1) / HPB_LARGEST_PAGE * HPB_LARGEST_PAGE;
}

static unsigned char *reserve(uintptr_t address, size_t size, int access) {
    return mmap((void *)address, size, access, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
}

static unsigned char *cut(unsigned char **rest, size_t size) {
    *rest += whole_pages(size);
    return *rest - whole_pages(size);
}

/* As under the courses' drivers, a little memory on either side of the heap does no harm. */
static bool lay_out(HpbDriver *d) {
    const HpbOrders *o = &d->orders;
    size_t bits = o->limit / 8 + 1, pages = o->limit / HPB_LAB_PAGE + 1,
           blocks = o->n_blocks * sizeof(HpbLive);
    unsigned char *margin =
        reserve((uintptr_t)HEAP_ADDRESS - HPB_LARGEST_PAGE, o->limit + 2 * HPB_LARGEST_PAGE,
                o->supply == HPB_SUPPLY_MAP ? PROT_NONE : PROT_READ | PROT_WRITE);
    d->region_size = whole_pages(o->end) + whole_pages(bits) + whole_pages(pages) +
                     whole_pages(blocks) + whole_pages(sizeof *d->state) + SIGNAL_STACK;
    unsigned char *rest = reserve(0, d->region_size, PROT_READ | PROT_WRITE);
    if (margin == MAP_FAILED || rest == MAP_FAILED)
        return false;
    d->heap = margin + HPB_LARGEST_PAGE;
    d->region = (uintptr_t)rest;
    unsigned char *shared = mmap(cut(&rest, o->end), o->end, PROT_READ | PROT_WRITE,
                                 MAP_SHARED | MAP_FIXED, HPB_EXCHANGE_DESCRIPTOR, 0);
    d->exchange = (volatile HpbExchange *)shared;
    d->calls = (const HpbCall *)(shared + o->calls_at);
    d->replies = (HpbReply *)(shared + o->replies_at);
    d->stores = (HpbStore *)(shared + o->stores_at);
    d->data = shared + o->data_at;
    d->in_payload = cut(&rest, bits);
    d->is_mapped = cut(&rest, pages);
    d->blocks = (HpbLive *)cut(&rest, blocks);
    d->state = (HpbDriverState *)cut(&rest, sizeof *d->state);
    if (shared != MAP_FAILED)
        hpb_guard(rest, SIGNAL_STACK);
    return shared != MAP_FAILED;
}

/* This runs before any constructor that the allocator may have. */
static void set_up(int argc, char **argv, char **environment) {
    if (pread(HPB_EXCHANGE_DESCRIPTOR, &hpb_driver.orders, sizeof hpb_driver.orders,
              offsetof(HpbExchange, orders)) != sizeof hpb_driver.orders ||
        !lay_out(&hpb_driver))
        _exit(pwrite(HPB_EXCHANGE_DESCRIPTOR, &(uint32_t){errno}, sizeof(uint32_t),
                     offsetof(HpbExchange, setup_errno)) > 0);
    close(HPB_EXCHANGE_DESCRIPTOR);
    mprotect(&hpb_driver, sizeof hpb_driver, PROT_READ);
    hpb_driver.state->stack_floor = (uintptr_t)__builtin_frame_address(0) + HPB_LARGEST_PAGE;
    hpb_driver.exchange->base = (uintptr_t)hpb_driver.heap;
    hpb_driver.exchange->phase = HPB_DRIVER_RUNNING;
}

__attribute__((section(".preinit_array"), used)) static void (*const before_all)(int, char **,
                                                                                 char **) = set_up;

/* What follows any call into the allocator, before its result is looked at. */
static void returned(void) {
    volatile HpbExchange *exchange = hpb_driver.exchange;
    hpb_flush_store();
    if (exchange->mishap.kind)
        hpb_stop(exchange->mishap);
    if (hpb_driver.state->steps > exchange->most_steps)
        exchange->most_steps = hpb_driver.state->steps;
}

static _Noreturn void stop_for_memory(HpbMishapKind kind, uint64_t request) {
    const HpbDriverState *state = hpb_driver.state;
    hpb_driver.exchange->frames[0] = state->refused_at;
    hpb_driver.exchange->n_frames = state->refused != 0;
    hpb_stop((HpbMishap){kind, .size = (int64_t)request, .number = (int64_t)state->refused});
}

static void initialise(void) {
    const HpbOrders *orders = &hpb_driver.orders;
    for (uint32_t block = 0; hpb_driver.exchange->call && block < orders->n_blocks; block++)
        hpb_give_up_payload(block);
    hpb_empty_heap();
    int result =
        orders->supply == HPB_SUPPLY_SEGMENT ? myinit(hpb_driver.heap, orders->limit) : mm_init();
    returned();
    if (orders->init_is_bool ? !(result & 0xff) : result < 0)
        stop_for_memory(HPB_MISHAP_INIT_FAILS, 0);
}

/* Checks what a request got, and returns it. A request for nothing may get anything. */
static unsigned char *checked(unsigned char *payload, uint64_t size) {
    returned();
    if (!payload && size)
        stop_for_memory(HPB_MISHAP_NULL, size);
    if (size)
        hpb_check_placement(payload, size);
    return size ? payload : NULL;
}

/* A missing calloc or realloc is made of malloc and free. */
static unsigned char *make_checked_call(const Functions *f, const HpbCall *call) {
    uint64_t size = call->count * call->size;
    HpbLive old = hpb_driver.blocks[call->block];
    size_t kept = old.size < size ? old.size : size;
    unsigned char *payload = NULL;
    hpb_driver.state->resized = call->kind == HPB_CALL_REALLOC ? old.payload : NULL;
    if (size > SIZE_MAX)
        stop_for_memory(HPB_MISHAP_NULL, size);
    if (call->kind == HPB_CALL_REALLOC && f->resize) {
        payload = checked(f->resize(hpb_give_up_payload(call->block).payload, size), size);
        hpb_check_contents(payload, kept, call->block, false, HPB_MISHAP_LOST);
    } else if (call->kind == HPB_CALL_CALLOC && f->allocate_zeroed) {
        payload = checked(f->allocate_zeroed(call->count, call->size), size);
        hpb_check_contents(payload, size, call->block, true, HPB_MISHAP_NOT_ZERO);
    } else if (call->kind != HPB_CALL_FREE) {
        payload = checked(f->allocate(size), size);
    }
    bool frees = call->kind == HPB_CALL_FREE || (call->kind == HPB_CALL_REALLOC && !f->resize);
    if (frees)
        hpb_give_up_payload(call->block);
    if (payload)
        hpb_take_payload(call->block, payload, size);
    if (frees && (old.payload || call->kind == HPB_CALL_FREE)) {
        f->release(old.payload);
        returned();
    }
    return payload;
}

/* Never inlined, so that its frame is the last of the driver's before the allocator's arguments. */
__attribute__((noinline)) static void check_calls(const Functions *f) {
    volatile HpbExchange *exchange = hpb_driver.exchange;
    HpbDriverState *state = hpb_driver.state;
    state->stack_floor = (uintptr_t)__builtin_frame_address(0);
    for (uint32_t i = 0; i <= hpb_driver.orders.n_calls; i++) {
        unsigned char *payload = NULL;
        exchange->call = i;
        state->steps = state->depth = state->watched = 0;
        state->refused = 0;
        if (!i || hpb_driver.calls[i - 1].kind == HPB_CALL_INIT)
            initialise();
        else
            payload = make_checked_call(f, &hpb_driver.calls[i - 1]);
        hpb_driver.replies[i] = (HpbReply){payload ? hpb_offset(payload) : -1, exchange->n_stores};
    }
    for (uint32_t block = 0; block < hpb_driver.orders.n_blocks; block++)
        hpb_give_up_payload(block);
}

static void make_plain_call(const Functions *f, const HpbCall *call) {
    HpbLive *live = &hpb_driver.blocks[call->block], old = *live;
    *live = (HpbLive){NULL, call->count * call->size};
    if (call->kind == HPB_CALL_REALLOC && f->resize) {
        live->payload = f->resize(old.payload, live->size);
        return;
    }
    if (call->kind == HPB_CALL_CALLOC && f->allocate_zeroed)
        live->payload = f->allocate_zeroed(call->count, call->size);
    else if (call->kind != HPB_CALL_FREE)
        live->payload = f->allocate(live->size);
    if (old.payload && live->payload)
        memcpy(live->payload, old.payload, old.size < live->size ? old.size : live->size);
    if (old.payload)
        f->release(old.payload);
}

static uint64_t processor_time(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (uint64_t)now.tv_sec * 1000000000 + (uint64_t)now.tv_nsec;
}

/* The courses time a heap that has been used before, so its pages are fetched first. The system's
 * malloc gets the same from a first round. */
static void time_calls(const Functions *f, bool system) {
    const HpbOrders *orders = &hpb_driver.orders;
    if (orders->supply != HPB_SUPPLY_MAP && !system)
        memset(hpb_driver.heap, 0, orders->warm);
    for (int round = 0; round <= system; round++) {
        memset(hpb_driver.blocks, 0, orders->n_blocks * sizeof(HpbLive));
        uint64_t start = processor_time();
        if (!system)
            initialise();
        for (uint32_t i = 0; i < orders->n_calls; i++) {
            hpb_driver.exchange->call = i + 1;
            make_plain_call(f, &hpb_driver.calls[i]);
        }
        hpb_driver.exchange->nanoseconds = processor_time() - start;
        for (uint32_t block = 0; system && block < orders->n_blocks; block++)
            free(hpb_driver.blocks[block].payload);
    }
}

int main(void) {
    const HpbOrders *orders = &hpb_driver.orders;
    bool system = orders->task == HPB_TASK_TIME_SYSTEM;
    Functions functions = system ? (Functions){malloc, calloc, realloc, free}
                          : orders->supply == HPB_SUPPLY_SEGMENT
                              ? (Functions){mymalloc, mycalloc, myrealloc, myfree}
                              : (Functions){mm_malloc, mm_calloc, mm_realloc, mm_free};
    if (orders->lacks_realloc && !system)
        functions.resize = NULL;
    if (orders->lacks_calloc && !system)
        functions.allocate_zeroed = NULL;
    setvbuf(stdout, NULL, _IOLBF, 0);
    if (orders->task == HPB_TASK_CHECK)
        check_calls(&functions);
    else
        time_calls(&functions, system);
    fflush(stdout);
    hpb_driver.exchange->phase = HPB_DRIVER_DONE;
    _exit(0);
}
