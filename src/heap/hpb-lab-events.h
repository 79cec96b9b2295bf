/* What a user's allocator is asked, and what it is seen to do. The driver that is compiled with it
 * includes this too, so it needs no library, and each struct is the same in 32 and 64 bits. */
#pragma once

#include <stdint.h>

/* Where an allocator gets its memory. */
typedef enum { HPB_SUPPLY_SBRK, HPB_SUPPLY_MAP, HPB_SUPPLY_SEGMENT } HpbSupply;

#define HPB_LAB_PAGE 4096

typedef enum {
    HPB_CALL_MALLOC,
    HPB_CALL_CALLOC,
    HPB_CALL_REALLOC,
    HPB_CALL_FREE,
    HPB_CALL_INIT, /* on an emptied heap; every run begins with one of its own accord */
    HPB_N_CALL_KINDS,
} HpbCallKind;

/* A block keeps its number through realloc. One that is not live stands for null. */
typedef struct {
    uint32_t kind; /* HpbCallKind */
    uint32_t block;
    uint64_t count, size; /* `count` is 1 except in a calloc */
} HpbCall;

typedef struct {
    int64_t payload;     /* counted from the heap's start; -1 for none */
    uint32_t stores_end; /* how many stores have been made so far */
    uint32_t unused;
} HpbReply;

typedef enum {
    HPB_STORE_WORD,   /* up to 8 bytes, which `value` holds */
    HPB_STORE_BYTES,  /* more; `value` is their place in the data, unless they are too many */
    HPB_STORE_COPY,   /* from `value` in the heap */
    HPB_STORE_GLOBAL, /* a word of the allocator's variables, at its real address */
    HPB_STORE_GROW,   /* by mem_sbrk or mem_map */
    HPB_STORE_UNMAP,
    HPB_N_STORE_KINDS,
} HpbStoreKind;

#define HPB_MOST_BYTES_KEPT 512

/* One change to memory. Addresses count from the heap's start. */
typedef struct {
    uint64_t value;
    int64_t address;
    uint32_t size;
    uint32_t kind;         /* HpbStoreKind */
    uint32_t site, caller; /* code addresses in the driver, and HpbSite numbers in a transcript */
} HpbStore;

/* The ways in which a run can end early. Comments name the fields of HpbMishap in use. */
typedef enum {
    HPB_MISHAP_NONE,
    HPB_MISHAP_MISALIGNED,  /* address, size: the payload */
    HPB_MISHAP_OUTSIDE,     /* likewise; number: the heap's size */
    HPB_MISHAP_OVERLAP,     /* likewise; block: the other one */
    HPB_MISHAP_CLOBBERED,   /* address, size: the store; block */
    HPB_MISHAP_CHANGED,     /* address: a byte of `block`, by a store that was not seen */
    HPB_MISHAP_UNMAPPED,    /* address, size: the pages; block */
    HPB_MISHAP_LOST,        /* address: the first wrong byte; number: the payload; size: to keep */
    HPB_MISHAP_NOT_ZERO,    /* likewise */
    HPB_MISHAP_NULL,        /* size: the request; number: what the system refused, or 0 */
    HPB_MISHAP_INIT_FAILS,  /* number: likewise */
    HPB_MISHAP_BAD_ACCESS,  /* number: the real address */
    HPB_MISHAP_SIGNAL,      /* number */
    HPB_MISHAP_RECURSION,   /* the stack is used up */
    HPB_MISHAP_STRAY_STORE, /* number: the real address, which is the driver's */
    HPB_MISHAP_BAD_PAGES,   /* address, size: given to mem_map or mem_unmap */
    HPB_MISHAP_SPAWNS,      /* it starts or signals another process or thread */
    HPB_MISHAP_WRECKS,      /* the driver's records make no sense */
    HPB_MISHAP_EXIT,        /* number: the status */
    HPB_MISHAP_LOOPS,       /* number: milliseconds waited */
    HPB_MISHAP_PRINTS,      /* number: bytes */
    HPB_MISHAP_CRAWLS,      /* the whole run is too slow; number: milliseconds */
    HPB_N_MISHAP_KINDS,
} HpbMishapKind;

typedef struct {
    uint32_t kind; /* HpbMishapKind */
    uint32_t block;
    int64_t address, size, number;
} HpbMishap;
