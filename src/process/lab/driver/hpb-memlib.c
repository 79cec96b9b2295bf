/* The functions by which the courses' allocators get their memory, under each course's names. */
#include "hpb-driver.h"

#include <errno.h>
#include <string.h>
#include <sys/mman.h>

static void set_size(size_t size) {
    hpb_driver.state->size = size;
    if (size > hpb_driver.exchange->footprint)
        hpb_driver.exchange->footprint = size;
}

static void refuse(uint64_t size, uint32_t site) {
    hpb_driver.state->refused = size;
    hpb_driver.state->refused_at = site;
    errno = ENOMEM;
}

static void *move_break(intptr_t increment, uint32_t site) {
    size_t old = hpb_driver.state->size;
    increment = hpb_driver.orders.sbrk_takes_int ? (int)increment : increment;
    if (increment < 0 || (uint64_t)increment > hpb_driver.orders.limit - old) {
        refuse((uint64_t)increment, site);
        return (void *)-1;
    }
    set_size(old + increment);
    if (increment)
        hpb_log_supply(HPB_STORE_GROW, old, increment, site);
    return hpb_driver.heap + old;
}

bool hpb_is_supplied(size_t offset, size_t size) {
    if (hpb_driver.orders.supply != HPB_SUPPLY_MAP)
        return hpb_driver.orders.supply == HPB_SUPPLY_SEGMENT ||
               offset + size <= hpb_driver.state->size;
    size_t first = offset / HPB_LAB_PAGE, end = (offset + size + HPB_LAB_PAGE - 1) / HPB_LAB_PAGE;
    return !memchr(hpb_driver.is_mapped + first, 0, end - first);
}

static bool set_mapped(size_t offset, size_t size, bool mapped) {
    if (mmap(hpb_driver.heap + offset, size, mapped ? PROT_READ | PROT_WRITE : PROT_NONE,
             MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_FIXED, -1, 0) == MAP_FAILED)
        return false;
    memset(hpb_driver.is_mapped + offset / HPB_LAB_PAGE, mapped, size / HPB_LAB_PAGE);
    return true;
}

void hpb_empty_heap(void) {
    if (hpb_driver.orders.supply == HPB_SUPPLY_MAP)
        set_mapped(0, hpb_driver.orders.limit, false);
    hpb_driver.state->size = hpb_driver.state->lowest_vacancy = 0;
}

/* Returns the lowest page of a vacant run that has a vacant page on either side, so that no two
 * mappings touch; or else `total`. */
static size_t find_pages(size_t count, size_t total) {
    const unsigned char *mapped = hpb_driver.is_mapped;
    HpbDriverState *state = hpb_driver.state;
    bool lowest = true;
    for (size_t page = state->lowest_vacancy, run = 0; page < total; page++) {
        run = mapped[page] || (page && mapped[page - 1]) || mapped[page + 1] ? 0 : run + 1;
        if (lowest)
            state->lowest_vacancy = page;
        lowest &= !run;
        if (run == count)
            return page + 1 - count;
    }
    return total;
}

void *mem_map(size_t size);
void *mem_map(size_t size) {
    size_t total = hpb_driver.orders.limit / HPB_LAB_PAGE;
    if (!size || size % HPB_LAB_PAGE)
        hpb_stop((HpbMishap){HPB_MISHAP_BAD_PAGES, .address = -1, .size = (int64_t)size});
    size_t page = find_pages(size / HPB_LAB_PAGE, total);
    if (page == total || !set_mapped(page * HPB_LAB_PAGE, size, true)) {
        refuse(size, HPB_CALL_SITE);
        return NULL;
    }
    set_size(hpb_driver.state->size + size);
    hpb_log_supply(HPB_STORE_GROW, page * HPB_LAB_PAGE, size, HPB_CALL_SITE);
    return hpb_driver.heap + page * HPB_LAB_PAGE;
}

int mem_is_mapped(void *start, size_t size);
int mem_is_mapped(void *start, size_t size) {
    uint64_t offset = (uint64_t)hpb_offset(start), limit = hpb_driver.orders.limit;
    return size <= limit && offset <= limit - size && hpb_is_supplied(offset, size);
}

void mem_unmap(void *start, size_t size);
void mem_unmap(void *start, size_t size) {
    int64_t offset = hpb_offset(start);
    if (!size || (offset | size) % HPB_LAB_PAGE || !mem_is_mapped(start, size))
        hpb_stop((HpbMishap){HPB_MISHAP_BAD_PAGES, .address = offset, .size = (int64_t)size});
    if (hpb_driver.orders.task == HPB_TASK_CHECK && hpb_hits_payload(offset, size))
        hpb_stop(
            (HpbMishap){HPB_MISHAP_UNMAPPED, hpb_block_hit(offset, size), offset, (int64_t)size});
    hpb_log_supply(HPB_STORE_UNMAP, offset, size, HPB_CALL_SITE);
    set_mapped(offset, size, false);
    set_size(hpb_driver.state->size - size);
    size_t page = offset ? offset / HPB_LAB_PAGE - 1 : 0;
    if (page < hpb_driver.state->lowest_vacancy)
        hpb_driver.state->lowest_vacancy = page;
}

uint64_t mem_read(const void *from, size_t size);
uint64_t mem_read(const void *from, size_t size) {
    uint64_t value = 0;
    memcpy(&value, from, size < 8 ? size : 8);
    return value;
}

/* Weak, since an allocator may have a function of its own by one of the names. */
#define SPELLING(type, name, parameters, result)                                                   \
    type name parameters;                                                                          \
    __attribute__((weak)) type name parameters { return result; }
#define BOTH_SPELLINGS(type, name, parameters, result)                                             \
    SPELLING(type, mem_##name, parameters, result)                                                 \
    SPELLING(type, mm_##name, parameters, result)

/* clang-format off */
BOTH_SPELLINGS(void *, sbrk, (intptr_t increment), move_break(increment, HPB_CALL_SITE))
BOTH_SPELLINGS(void *, heap_lo, (void), hpb_driver.heap)
BOTH_SPELLINGS(void *, heap_hi, (void), hpb_driver.heap + hpb_driver.state->size - 1)
BOTH_SPELLINGS(size_t, heapsize, (void), hpb_driver.state->size)
BOTH_SPELLINGS(size_t, pagesize, (void), HPB_LAB_PAGE)

/* The driver has done what these would. */
SPELLING(int, mem_init, (void), 0)
SPELLING(int, mem_deinit, (void), 0)
SPELLING(int, mem_reset_brk, (void), (hpb_empty_heap(), 0))
/* clang-format on */
