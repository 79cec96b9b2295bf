/* Runs the driver, and watches it from outside: the allocator may block any signal, and stop any
 * timer. */
#include "hpb-child.h"
#include "hpb-error.h"
#include "hpb-exchange.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gi18n.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#define TICK_MILLISECONDS 10
#define GRACE_MILLISECONDS 150
#define STARTUP_MILLISECONDS 10000
#define MOST_PRINTED (16 << 20) /* by one call */
/* A whole run may take as long as so many slowest calls, and this much more for each. */
#define SLOW_CALLS_IN_A_RUN 15
#define MICROSECONDS_A_CALL 200
#define STORES_FOR_INIT (1 << 18)
#define STORES_A_CALL 256
#define MOST_STORES (24 << 20)
#define DATA_A_STORE 4

static HpbOrders orders_for(const HpbLab *lab, const GArray *calls, const HpbTrial *trial) {
    HpbOrders orders = {.limit = (uint64_t)lab->traits.limit,
                        .warm = (uint64_t)CLAMP(trial->warm, 0, lab->traits.limit),
                        .task = trial->kind == HPB_TRIAL_TIME          ? HPB_TASK_TIME
                                : trial->kind == HPB_TRIAL_TIME_SYSTEM ? HPB_TASK_TIME_SYSTEM
                                                                       : HPB_TASK_CHECK,
                        .supply = lab->traits.supply,
                        .align = (uint32_t)lab->traits.align,
                        .parent = (uint32_t)getpid(),
                        .init_is_bool = lab->init_is_bool,
                        .sbrk_takes_int = lab->sbrk_takes_int,
                        .lacks_realloc = lab->traits.lacks_realloc,
                        .lacks_calloc = lab->traits.lacks_calloc,
                        .n_calls = calls->len};
    for (guint i = 0; i < calls->len; i++)
        orders.n_blocks = MAX(orders.n_blocks, g_array_index(calls, HpbCall, i).block + 1);
    if (trial->kind == HPB_TRIAL_LOG)
        orders.most_stores =
            MIN(STORES_FOR_INIT + (uint64_t)calls->len * STORES_A_CALL, MOST_STORES);
    orders.most_data = orders.most_stores * DATA_A_STORE;
    orders.calls_at = sizeof(HpbExchange);
    orders.replies_at = orders.calls_at + calls->len * sizeof(HpbCall);
    orders.stores_at = orders.replies_at + (calls->len + 1) * sizeof(HpbReply);
    orders.data_at = orders.stores_at + orders.most_stores * sizeof(HpbStore);
    orders.end = orders.data_at + orders.most_data;
    return orders;
}

static HpbExchange *share(const HpbOrders *orders, int *descriptor) {
    *descriptor = memfd_create("exchange", MFD_CLOEXEC);
    HpbExchange *exchange =
        *descriptor < 0 || ftruncate(*descriptor, (off_t)orders->end) != 0
            ? MAP_FAILED
            : mmap(NULL, orders->end, PROT_READ | PROT_WRITE, MAP_SHARED, *descriptor, 0);
    return exchange == MAP_FAILED ? NULL : exchange;
}

/* Time is counted in ticks, so that a computer's sleep is not taken for a hang. Returns why the
 * child must be stopped, or no mishap if it has ended or the work is cancelled. */
static HpbMishap supervise(HpbChild *child, volatile HpbExchange *exchange, guint n_calls,
                           int milliseconds, HpbProgress *progress) {
    int64_t in_all = 0, in_call = 0,
            most = (int64_t)milliseconds * SLOW_CALLS_IN_A_RUN +
                   (int64_t)n_calls * MICROSECONDS_A_CALL / 1000;
    uint32_t call = 0;
    uint64_t printed = 0;
    while (!hpb_child_wait(child, TICK_MILLISECONDS) &&
           hpb_progress_note(progress, MIN(call, n_calls), n_calls + 1, NULL)) {
        bool starting = exchange->phase == HPB_DRIVER_STARTING;
        in_all += TICK_MILLISECONDS;
        in_call += TICK_MILLISECONDS;
        if (exchange->call != call || (starting && in_all < STARTUP_MILLISECONDS)) {
            call = exchange->call;
            in_call = 0;
            printed = child->printed;
        }
        if (child->printed - printed > MOST_PRINTED ||
            (in_call >= milliseconds && child->printed - printed > MOST_PRINTED / 256))
            return (HpbMishap){HPB_MISHAP_PRINTS, .number = (int64_t)(child->printed - printed)};
        if (in_call >= milliseconds)
            return (HpbMishap){HPB_MISHAP_LOOPS, .number = milliseconds};
        if (in_all >= most && !starting && in_call < milliseconds / 2)
            return (HpbMishap){HPB_MISHAP_CRAWLS, .number = in_all};
    }
    return (HpbMishap){0};
}

/* The driver finds a loop by watching it. A signal finds code that waits, or runs no hook. */
static void ask_where(HpbChild *child, volatile HpbExchange *exchange) {
    exchange->budget = 0;
    if (hpb_child_wait(child, GRACE_MILLISECONDS))
        return;
    kill(child->process, SIGXCPU);
    hpb_child_wait(child, GRACE_MILLISECONDS);
}

static bool fail_to_start(int cause, GError **error) {
    g_set_error(error, G_IO_ERROR, G_IO_ERROR_FAILED, _("it could not be started: %s"),
                g_strerror(cause));
    return false;
}

/* The C library blocks all signals while it starts a process or thread, so the filter's is fatal.
 */
static HpbMishap ending_of(int status) {
    if (!WIFSIGNALED(status))
        return (HpbMishap){HPB_MISHAP_EXIT, .number = WEXITSTATUS(status)};
    return (HpbMishap){WTERMSIG(status) == SIGSYS ? HPB_MISHAP_SPAWNS : HPB_MISHAP_SIGNAL,
                       .number = WTERMSIG(status)};
}

static bool run(const HpbLab *lab, HpbRemains *remains, int descriptor, const HpbTrial *trial,
                GError **error) {
    g_autofree char *folder = g_path_get_dirname(lab->path);
    volatile HpbExchange *exchange = remains->exchange;
    g_auto(HpbChild) child = {0};
    if (!hpb_child_start(&child,
                         &(HpbChildPlan){(const char *[]){"/proc/self/fd/4", NULL},
                                         (const char *[]){NULL},
                                         folder,
                                         {descriptor, remains->binary->descriptor}},
                         error))
        return false;
    remains->verdict = supervise(
        &child, exchange, remains->orders.n_calls,
        trial->milliseconds ? trial->milliseconds : lab->options.milliseconds, trial->progress);
    if (remains->verdict.kind && remains->verdict.kind != HPB_MISHAP_CRAWLS)
        ask_where(&child, exchange);
    hpb_child_end(&child);
    if (!hpb_progress_note(trial->progress, 1, 1, error))
        return false;
    remains->ending = ending_of(child.status);
    if (exchange->magic == HPB_EXCHANGE_MAGIC && exchange->phase == HPB_DRIVER_STARTING)
        return fail_to_start(exchange->setup_errno ? (int)exchange->setup_errno : ENOMEM, error);
    if (child.printed)
        remains->output = g_utf8_make_valid(child.last->str, (gssize)child.last->len);
    return true;
}

HpbTranscript *hpb_lab_run(const HpbLab *lab, GArray *calls, const HpbTrial *trial,
                           GError **error) {
    HpbRemains remains = {orders_for(lab, calls, trial),
                          .binary = trial->binary ? trial->binary : lab->binary};
    HpbTranscript *transcript = NULL;
    int descriptor;
    HpbExchange *exchange = remains.exchange = share(&remains.orders, &descriptor);
    if (exchange) {
        *exchange = (HpbExchange){HPB_EXCHANGE_MAGIC, remains.orders,
                                  .budget = trial->steps ? trial->steps : HPB_NO_BUDGET,
                                  .last_magic = HPB_EXCHANGE_MAGIC};
        if (calls->len)
            memcpy(exchange + 1, calls->data, calls->len * sizeof(HpbCall));
        if (run(lab, &remains, descriptor, trial, error))
            transcript = hpb_exchange_read(lab, calls, &remains, error);
        munmap(exchange, remains.orders.end);
    } else {
        fail_to_start(errno, error);
    }
    if (descriptor >= 0)
        close(descriptor);
    g_free(remains.output);
    return transcript;
}
