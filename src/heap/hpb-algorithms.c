/* The one table of allocators and collectors. */
#include "hpb-class.h"

/* In the order in which choosers offer them. The first of each is the default. */
/* clang-format off */
#define ALLOCATORS(X) \
    X(list) \
    X(buddy) \
    X(segregated) \
    X(glibc) \
    HPB_MORE_ALLOCATORS(X)

#define COLLECTORS(X) \
    X(mark_sweep) \
    X(mark_compact) \
    X(copying) \
    X(refcount) \
    X(generational) \
    X(incremental) \
    HPB_MORE_COLLECTORS(X)
/* clang-format on */

/* The tests add one of each, to see that nothing else has to know of them. */
#ifndef HPB_MORE_ALLOCATORS
#define HPB_MORE_ALLOCATORS(X)
#define HPB_MORE_COLLECTORS(X)
#endif

#define DECLARE_ALLOCATOR(name) extern const HpbAllocatorClass hpb_##name##_allocator;
#define DECLARE_COLLECTOR(name) extern const HpbCollectorClass hpb_##name##_collector;
ALLOCATORS(DECLARE_ALLOCATOR)
DECLARE_ALLOCATOR(replay) /* which no setting can choose */
COLLECTORS(DECLARE_COLLECTOR)

#define ALLOCATOR(name) &hpb_##name##_allocator,
#define COLLECTOR(name) &hpb_##name##_collector,
static const HpbAllocatorClass *const allocators[] = {ALLOCATORS(ALLOCATOR)};
static const HpbCollectorClass *const collectors[] = {COLLECTORS(COLLECTOR)};

const HpbAllocatorClass *hpb_allocator_class(int64_t place) {
    return (uint64_t)place < G_N_ELEMENTS(allocators) ? allocators[place] : NULL;
}

const HpbCollectorClass *hpb_collector_class(int64_t place) {
    return (uint64_t)place < G_N_ELEMENTS(collectors) ? collectors[place] : NULL;
}

const HpbAllocatorClass *hpb_allocator_for(const HpbSettings *settings) {
    static const HpbAllocatorClass *const replaying[] = {ALLOCATOR(replay)};
    return settings->transcript ? *replaying : allocators[settings->allocator];
}

const HpbAllocator *hpb_allocator(const HpbSettings *settings) {
    return &hpb_allocator_for(settings)->about;
}

const HpbCollector *hpb_collector(const HpbSettings *settings) {
    return &collectors[settings->collector]->about;
}

const HpbAlgorithm *hpb_algorithm(HpbSetting setting, int64_t value) {
    if (setting == HPB_SETTING_ALLOCATOR && hpb_allocator_class(value))
        return &allocators[value]->about.algorithm;
    if (setting == HPB_SETTING_COLLECTOR && hpb_collector_class(value))
        return &collectors[value]->about.algorithm;
    return NULL;
}

const char *const *hpb_algorithm_names(HpbSetting setting) {
    static const char *allocator_names[G_N_ELEMENTS(allocators) + 1],
        *collector_names[G_N_ELEMENTS(collectors) + 1];
    static gsize ready;
    if (g_once_init_enter(&ready)) {
        for (guint i = 0; i < G_N_ELEMENTS(allocators); i++)
            allocator_names[i] = allocators[i]->about.algorithm.name;
        for (guint i = 0; i < G_N_ELEMENTS(collectors); i++)
            collector_names[i] = collectors[i]->about.algorithm.name;
        g_once_init_leave(&ready, 1);
    }
    return setting == HPB_SETTING_ALLOCATOR ? allocator_names : collector_names;
}

int64_t hpb_block_need(const HpbSettings *settings, int64_t request) {
    return hpb_need(hpb_allocator_for(settings), settings, request);
}

bool hpb_algorithms_use(const HpbSettings *settings, HpbSetting setting) {
    const HpbAlgorithm *allocator = &hpb_allocator(settings)->algorithm,
                       *collector = &hpb_collector(settings)->algorithm;
    HpbSettingSet owned = 0;
    for (guint i = 0; i < G_N_ELEMENTS(allocators); i++)
        owned |= allocators[i]->about.algorithm.owns;
    for (guint i = 0; i < G_N_ELEMENTS(collectors); i++)
        owned |= collectors[i]->about.algorithm.owns;
    HpbSettingSet idle =
        allocator->ignores | collector->ignores | (owned & ~allocator->owns & ~collector->owns);
    return !(idle >> setting & 1);
}
