/* The program's end of the shared memory. It never waits for a recorder that is gone. */
#include "hpb-environment.h"
#include "hpb-preload.h"

#include <errno.h>
#include <limits.h>
#include <pthread.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/shm.h>
#include <sys/single_threaded.h>

#define PATIENCE_MS 50 /* between looks at whether the recorder lives */
#define SPINS 200      /* looks at the lock before a thread sleeps */

static HpbRing *_Atomic no_ring;
/* Points into a page that the kernel wipes in a child, however that is forked. */
static HpbRing *_Atomic *attached = &no_ring;
static char library_path[PATH_MAX];
static int segment_id;
static uint32_t known_taken; /* spares reading the recorder's cache line on each call */
/* The lock is its owner's name. With a mutex there would be a moment in which a signal handler
 * cannot tell that its own thread holds it, and waits for ever. */
static _Atomic pthread_t owner;
static _Atomic uint32_t contended; /* 1 if a thread may be asleep for the lock */
static volatile bool appending;

static HpbRing *attach(int segment) {
    struct shmid_ds status;
    if (shmctl(segment, IPC_STAT, &status) != 0 || status.shm_segsz != sizeof(HpbRing))
        return NULL;
    HpbRing *ring = shmat(segment, NULL, 0);
    if ((intptr_t)ring == -1)
        return NULL;
    if (ring->magic == HPB_RING_MAGIC && ring->program == getpid())
        return ring;
    shmdt(ring);
    return NULL;
}

void hpb_channel_open(void) {
    const char *library = NULL;
    segment_id = hpb_environment_read(environ, &library);
    HpbRing *ring = segment_id < 0 || strlen(library) >= PATH_MAX ? NULL : attach(segment_id);
    if (!ring)
        return;
    HpbRing *_Atomic *page =
        mmap(NULL, sizeof *page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (page == MAP_FAILED || madvise(page, sizeof *page, MADV_WIPEONFORK) != 0) {
        shmdt(ring);
        return;
    }
    madvise(ring, sizeof *ring, MADV_DONTFORK);
    stpcpy(library_path, library);
    known_taken = ring->taken;
    ring->n_deferred = 0;
    *page = ring;
    attached = page;
    ring->layout++;
    hpb_channel_write(ring, &(HpbEvent){HPB_EVENT_START});
    ring->execs = 0;
}

HpbRing *hpb_channel_ring(void) { return atomic_load_explicit(attached, memory_order_relaxed); }

/* A child of vfork has the program for its parent, and so asks after the recorder by name. */
static bool is_heard(const HpbRing *ring) {
    return !ring->abandoned &&
           (getpid() == ring->program ? getppid() == ring->recorder
                                      : syscall(SYS_kill, ring->recorder, 0) == 0);
}

bool hpb_channel_describe(const char **library, int *segment) {
    const HpbRing *ring = hpb_channel_ring();
    *library = library_path;
    *segment = segment_id;
    return ring && ring->program == getpid() && is_heard(ring);
}

static bool try_lock(pthread_t self) {
    return !atomic_load(&owner) && atomic_compare_exchange_strong(&owner, &(pthread_t){0}, self);
}

static void lock(pthread_t self) {
    for (int i = 0; i < SPINS; i++)
        if (try_lock(self))
            return;
    int saved = errno;
    for (contended = 1; !try_lock(self); contended = 1)
        hpb_futex_wait(&contended, 1, PATIENCE_MS);
    errno = saved;
}

static void unlock(void) {
    owner = 0;
    if (contended && atomic_exchange(&contended, 0))
        syscall(SYS_futex, &contended, FUTEX_WAKE, 1);
}

/* A turn is nested when a signal handler allocates, or exits, in the middle of one. */
HpbTurn hpb_channel_enter(void) {
    pthread_t self = pthread_self();
    if (atomic_load_explicit(&owner, memory_order_relaxed) == self)
        return HPB_TURN_NESTED;
    if (!__libc_single_threaded) {
        lock(self);
        return HPB_TURN_LOCKED;
    }
    atomic_store_explicit(&owner, self, memory_order_relaxed);
    return HPB_TURN_ALONE;
}

void hpb_channel_leave(HpbTurn turn) {
    if (turn == HPB_TURN_ALONE)
        atomic_store_explicit(&owner, 0, memory_order_release);
    if (turn == HPB_TURN_LOCKED)
        unlock();
}

/* Waits until `word` no longer holds `value`. Returns false, and ends the recording, if the
 * recorder will never change it. */
static bool await_change(HpbRing *ring, _Atomic uint32_t *word, uint32_t value) {
    int saved = errno;
    ring->bell++;
    hpb_futex_wake(&ring->bell);
    while (hpb_channel_ring() && *word == value) {
        hpb_futex_wait(word, value, PATIENCE_MS);
        if (hpb_channel_ring() && *word == value && !is_heard(ring))
            *attached = NULL;
    }
    errno = saved;
    return hpb_channel_ring() != NULL;
}

static inline void append(HpbRing *ring, const HpbEvent *event) {
    uint32_t at;
    while ((at = atomic_load_explicit(&ring->written, memory_order_relaxed)) - known_taken >=
           HPB_RING_LENGTH) {
        if (!await_change(ring, &ring->taken, known_taken))
            return;
        known_taken = ring->taken;
    }
    ring->events[at % HPB_RING_LENGTH] = *event;
    atomic_store_explicit(&ring->written, at + 1, memory_order_release);
}

static void append_deferred(HpbRing *ring) {
    uint32_t done = 0, count = ring->n_deferred;
    do {
        while (done < count && done < HPB_RING_DEFERRED)
            append(ring, &ring->deferred[done++]);
    } while (!atomic_compare_exchange_strong(&ring->n_deferred, &count, 0));
}

/* A signal handler that interrupts an append leaves its calls for the interrupted code to append.
 * One that makes very many is taken never to return, as when it calls exit(). */
void hpb_channel_write(HpbRing *ring, const HpbEvent *event) {
    if (appending || ring->n_deferred) {
        uint32_t at = ring->n_deferred++;
        if (at < HPB_RING_DEFERRED) {
            ring->deferred[at] = *event;
            return;
        }
        append_deferred(ring);
    }
    appending = true;
    atomic_signal_fence(memory_order_seq_cst);
    append(ring, event);
    atomic_signal_fence(memory_order_seq_cst);
    appending = false;
    if (ring->n_deferred)
        append_deferred(ring);
}

HpbFrameRule hpb_channel_ask(HpbRing *ring, uintptr_t pc) {
    ring->question = pc;
    ring->asker = gettid();
    uint32_t number = ++ring->asked;
    for (uint32_t answered; (answered = ring->answered) != number;)
        if (!await_change(ring, &ring->answered, answered))
            return (HpbFrameRule){HPB_FRAME_CALLER};
    return ring->answer;
}
