/* Limits the process, and turns each way in which it can end into a mishap with a stack. */
#include "hpb-driver.h"

#include <linux/filter.h>
#include <linux/seccomp.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>
#include <unwind.h>

#define STACK_BYTES (8 << 20)
#define SPARE_BYTES (256 << 20) /* for the C library, besides the heap and the driver's region */
#define FILE_BYTES (64 << 20)
#define STACK_END_BLUR (256 << 10) /* the frame that oversteps the stack may be this large */

_Noreturn void hpb_exit(int status);

static _Unwind_Reason_Code note_frame(struct _Unwind_Context *context, void *unused) {
    volatile HpbExchange *exchange = hpb_driver.exchange;
    int interrupted = 0;
    uint64_t address = _Unwind_GetIPInfo(context, &interrupted);
    if (address && address <= UINT32_MAX)
        exchange->frames[exchange->n_frames++ % HPB_MOST_FRAMES] = (uint32_t)address - !interrupted;
    return exchange->n_frames < HPB_MOST_FRAMES ? _URC_NO_REASON : _URC_END_OF_STACK;
}

/* A damaged stack may crash the unwinder, so the mishap is written first. */
void hpb_note(HpbMishap mishap) {
    if (hpb_driver.exchange->mishap.kind)
        return;
    hpb_driver.exchange->mishap = mishap;
    _Unwind_Backtrace(note_frame, NULL);
}

void hpb_stop(HpbMishap mishap) {
    hpb_note(mishap);
    fflush(stdout);
    hpb_flush_store();
    _exit(1);
}

/* The allocator's calls of exit() and its kin come here. */
void hpb_exit(int status) { hpb_stop((HpbMishap){HPB_MISHAP_EXIT, .number = status}); }

static void on_signal(int number, siginfo_t *info, void *context) {
    HpbDriverState *state = hpb_driver.state;
    uintptr_t address = (uintptr_t)info->si_addr, depth = state->stack_floor - address;
    if (number == SIGSYS)
        hpb_stop((HpbMishap){HPB_MISHAP_SPAWNS});
    if (number == SIGXCPU)
        hpb_stop((HpbMishap){HPB_MISHAP_LOOPS});
    if ((number != SIGSEGV && number != SIGBUS) || info->si_code <= 0 || info->si_code == SI_KERNEL)
        hpb_stop((HpbMishap){HPB_MISHAP_SIGNAL, .number = number});
    if (depth > STACK_BYTES / 2 && depth < STACK_BYTES + STACK_END_BLUR)
        hpb_stop((HpbMishap){HPB_MISHAP_RECURSION});
    if ((uint64_t)(hpb_offset(info->si_addr) - state->pending.address) < state->pending.size)
        state->pending.size = 0; /* it was never made */
    hpb_stop((HpbMishap){HPB_MISHAP_BAD_ACCESS, .number = (int64_t)address});
}

static void before_fork(void) { hpb_stop((HpbMishap){HPB_MISHAP_SPAWNS}); }

#define LOAD(field) BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, field))
#define IF_EQUAL(value, action)                                                                    \
    BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, value, 0, 1), BPF_STMT(BPF_RET | BPF_K, action)
#define FORBID(call) IF_EQUAL(SYS_##call, SECCOMP_RET_TRAP)

/* This catches accidents, and is no barrier to malice. Where the kernel has no such filters, fork()
 * is still caught, and Heapboard kills whatever else is left in the process group. */
static void forbid_other_processes(void) {
    struct sock_filter rules[] = {
        LOAD(nr),
#ifdef SYS_fork
        FORBID(fork),
        FORBID(vfork),
#endif
#ifdef SYS_clone3
        FORBID(clone3),
#endif
        FORBID(clone),
        FORBID(execve),
        FORBID(execveat),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_kill, 1, 0),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
        LOAD(args),
        IF_EQUAL(0, SECCOMP_RET_ALLOW),
        IF_EQUAL((uint32_t)getpid(), SECCOMP_RET_ALLOW),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_TRAP),
    };
    pthread_atfork(before_fork, NULL, NULL);
    prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
    prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER,
          &(struct sock_fprog){sizeof rules / sizeof *rules, rules});
}

static void limit(int resource, uint64_t most) {
    struct rlimit64 now;
    if (getrlimit64(resource, &now) == 0 && now.rlim_max < most)
        most = now.rlim_max;
    setrlimit64(resource, &(struct rlimit64){most, most});
}

void hpb_guard(void *signal_stack, size_t size) {
    static const int fatal[] = {SIGSEGV, SIGBUS,  SIGFPE, SIGILL, SIGTRAP,
                                SIGABRT, SIGXFSZ, SIGSYS, SIGXCPU};
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if ((uint32_t)getppid() != hpb_driver.orders.parent)
        _exit(1);
    limit(RLIMIT_CORE, 0);
    limit(RLIMIT_STACK, STACK_BYTES);
    limit(RLIMIT_FSIZE, FILE_BYTES);
    limit(RLIMIT_AS, hpb_driver.orders.limit + hpb_driver.region_size + SPARE_BYTES);
    sigaltstack(&(stack_t){.ss_sp = signal_stack, .ss_size = size}, NULL);
    struct sigaction action = {.sa_sigaction = on_signal, .sa_flags = SA_SIGINFO | SA_ONSTACK};
    sigfillset(&action.sa_mask); /* so a crash in the handler is fatal */
    for (size_t i = 0; i < sizeof fatal / sizeof *fatal; i++)
        sigaction(fatal[i], &action, NULL);
    forbid_other_processes();
}
