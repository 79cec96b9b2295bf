/* Makes variants, runs them side by side, and finds where they part. */
#include "hpb-comparison.h"

#include "hpb-lab-text.h"
#include "hpb-writer.h"

#include <glib/gi18n.h>

#define MOST_VARIANTS 256
#define BLOCKS_COMPARED 20000000

static void variant_clear(gpointer data) {
    HpbVariant *variant = data;
    g_free(variant->label);
    g_free(variant->title);
    hpb_timeline_free(variant->timeline);
    hpb_script_unref(variant->script);
}

static GArray *variants_new(void) {
    GArray *variants = g_array_new(FALSE, FALSE, sizeof(HpbVariant));
    g_array_set_clear_func(variants, variant_clear);
    return variants;
}

HpbComparison *hpb_comparison_new(HpbScript *script, const HpbMachine *machine,
                                  const HpbSettings *settings) {
    HpbComparison *comparison = g_new(HpbComparison, 1);
    HpbScript *basis = script->basis;
    *comparison = basis ? (HpbComparison){hpb_script_ref(basis), basis->machine, basis->settings,
                                          hpb_script_ref(script)}
                        : (HpbComparison){hpb_script_ref(script), machine, *settings};
    if (comparison->machine->is_code)
        comparison->machine = comparison->machine->basis;
    comparison->variants = variants_new();
    return comparison;
}

void hpb_comparison_free(HpbComparison *comparison) {
    if (!comparison)
        return;
    g_array_unref(comparison->variants);
    hpb_script_unref(comparison->script);
    hpb_script_unref(comparison->own);
    g_free(comparison);
}

static void add_change(HpbVariant *variant, HpbChange change) {
    guint i = 0;
    while (i < variant->n_changes && variant->changes[i].setting != change.setting)
        i++;
    variant->changes[i] = change;
    variant->n_changes = MAX(variant->n_changes, i + 1);
}

static bool add_value(HpbVariant *variant, const char *key, const char *value, GError **error) {
    if (!g_ascii_strcasecmp(key, "machine"))
        return (variant->machine = hpb_machine_find(value, error)) != NULL;
    g_autofree char *text = g_strdup_printf("%s=%s", key, value);
    HpbChange change;
    if (!hpb_parse_change(text, &change, error))
        return false;
    add_change(variant, change);
    return true;
}

bool hpb_comparison_vary(HpbComparison *comparison, const char *text, GError **error) {
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    g_auto(GStrv) sides = g_strsplit(valid, "=", 2),
                  values = sides[0] && sides[1] ? g_strsplit(sides[1], ",", -1) : NULL;
    g_autoptr(GArray) product = variants_new();
    if (!values || !values[0])
        return hpb_input_error(error, HPB_INPUT_ERROR_INVALID, (HpbPosition){0},
                               _("write a setting and its values, such as fit=first,best"));
    if (MAX(comparison->variants->len, 1) * (gsize)g_strv_length(values) > MOST_VARIANTS)
        return hpb_input_error(error, HPB_INPUT_ERROR_LIMIT, (HpbPosition){0},
                               _("a comparison is limited to %d variants"), MOST_VARIANTS);
    for (guint i = 0; i < MAX(comparison->variants->len, 1); i++) {
        for (char **value = values; *value; value++) {
            HpbVariant variant = comparison->variants->len
                                     ? *hpb_comparison_variant(comparison, i)
                                     : (HpbVariant){.source = &hpb_simulation_source};
            if (!add_value(&variant, g_strstrip(sides[0]), g_strstrip(*value), error))
                return false;
            g_array_append_val(product, variant);
        }
    }
    g_array_unref(comparison->variants);
    comparison->variants = g_steal_pointer(&product);
    return true;
}

/* With no other variant, it is compared with the script's machine. */
static void put_first(HpbComparison *comparison, HpbVariant variant) {
    if (!comparison->variants->len)
        g_array_append_vals(comparison->variants,
                            &(HpbVariant){comparison->machine, .source = &hpb_simulation_source},
                            1);
    g_array_prepend_val(comparison->variants, variant);
}

void hpb_comparison_add_recorded(HpbComparison *comparison) {
    put_first(comparison, (HpbVariant){.source = &hpb_recorded_source});
}

static HpbSettings changed(HpbSettings settings, const HpbVariant *variant) {
    for (guint i = 0; i < variant->n_changes; i++)
        hpb_settings_change(&settings, variant->changes[i]);
    return settings;
}

void hpb_comparison_accommodate(HpbComparison *comparison) {
    for (guint i = 0; i < comparison->variants->len; i++) {
        HpbVariant *variant = hpb_comparison_variant(comparison, i);
        for (int round = 0; round < 6 && !variant->machine; round++) {
            HpbSettings settings = changed(comparison->settings, variant);
            HpbConflict conflict = hpb_settings_conflict(&settings);
            if (conflict.curable)
                add_change(variant, conflict.cure);
        }
    }
}

const char *hpb_variant_origin(const HpbVariant *variant) {
    return variant->machine ? variant->machine->name : variant->source->name;
}

static void append_change(GString *title, HpbChange change) {
    g_autofree char *value = hpb_change_text(change);
    const char *label = hpb_policy_title(change.setting, change.value);
    g_string_append(title, title->len ? ", " : "");
    if (label)
        g_string_append(title, label);
    else
        g_string_append_printf(title, "%s %s", hpb_setting_info(change.setting)->name, value);
}

static char *title_of(const HpbVariant *variant) {
    GString *title = g_string_new(variant->source->label ? _(variant->source->label)
                                  : variant->machine     ? variant->machine->name
                                                         : NULL);
    for (guint i = 0; i < variant->n_changes; i++)
        append_change(title, variant->changes[i]);
    return g_string_free(title, FALSE);
}

static char *label_of(const HpbVariant *variant) {
    GString *label = g_string_new(hpb_variant_origin(variant));
    for (guint i = 0; i < variant->n_changes; i++) {
        g_autofree char *value = hpb_change_text(variant->changes[i]);
        g_string_append_printf(label, "%s%s %s", label->len ? ", " : "",
                               hpb_setting_info(variant->changes[i].setting)->name, value);
    }
    return g_string_free(label, FALSE);
}

/* A later `set` of what is varied would make the variants the same, so it sets the variant's. */
static void hold_changes(HpbVariant *variant) {
    for (guint i = 0; hpb_scenario_ops(variant->script) && i < variant->script->ops->len; i++) {
        HpbOp *op = &g_array_index(variant->script->ops, HpbOp, i);
        for (guint j = 0; op->kind == HPB_OP_SET && j < variant->n_changes; j++)
            if (variant->changes[j].setting == op->setting)
                *op = hpb_op_for_change(variant->changes[j]);
    }
}

static bool prepare(const HpbComparison *comparison, HpbVariant *variant,
                    const HpbOverrides *overrides, GError **error) {
    if (comparison->own && variant->machine == comparison->own->machine) {
        variant->script = hpb_script_ref(comparison->own);
        variant->settings = comparison->own->settings;
        return true;
    }
    g_autoptr(GArray) changes = g_array_new(FALSE, FALSE, sizeof(HpbChange));
    if (overrides)
        g_array_append_vals(changes, overrides->changes, overrides->n_changes);
    g_array_append_vals(changes, variant->changes, variant->n_changes);
    HpbOverrides all = {variant->machine ? variant->machine : comparison->machine,
                        (const HpbChange *)changes->data, changes->len};
    if (!comparison->script->text) {
        variant->script = hpb_script_ref(comparison->script);
        variant->settings = comparison->settings;
        return variant->machine
                   ? hpb_trace_machine(&all, &variant->settings, error) != NULL
                   : hpb_overrides_apply(&all, &variant->settings, (HpbPosition){0}, error);
    }
    if (!(variant->script = hpb_script_parse(comparison->script->text, &all, error)))
        return false;
    variant->settings = variant->script->settings;
    hold_changes(variant);
    return true;
}

bool hpb_comparison_prepare(HpbComparison *comparison, const HpbOverrides *overrides,
                            GError **error) {
    if (comparison->own)
        put_first(comparison,
                  (HpbVariant){comparison->own->machine, .source = &hpb_simulation_source});
    for (guint i = 0; i < comparison->variants->len; i++) {
        HpbVariant *variant = hpb_comparison_variant(comparison, i);
        variant->label = label_of(variant);
        variant->title = title_of(variant);
        if (!prepare(comparison, variant, overrides, error)) {
            g_prefix_error(error, "%s: ", variant->label);
            return false;
        }
    }
    return true;
}

typedef struct {
    bool timelines;
    guint count;
    HpbProgress *progress;
} Plan;

static void run_variant(gpointer data, gpointer shared) {
    HpbVariant *variant = data;
    const Plan *plan = shared;
    if (plan->timelines) {
        HpbProgress progress = {plan->progress ? plan->progress->cancellable : NULL,
                                .sharers = plan->count};
        variant->timeline =
            hpb_timeline_new_from(variant->source, variant->script, &variant->settings, &progress);
        variant->metrics =
            variant->timeline ? *hpb_timeline_metrics(variant->timeline) : (HpbMetrics){0};
    } else {
        variant->metrics = variant->source->measure(variant->script, &variant->settings);
    }
    if (plan->progress)
        g_atomic_int_add(&plan->progress->permille, 1000 / (int)plan->count);
}

char *hpb_variant_warning(const HpbVariant *variant) {
    const HpbMetrics *m = &variant->metrics;
    g_autofree char *text = hpb_halt_warning(&variant->settings, m);
    if (variant->settings.transcript && variant->settings.transcript->mishap.kind) {
        g_autofree char *mishap = hpb_mishap_text(variant->settings.transcript, NULL);
        text = g_strdup_printf(_("the run stops at operation %1$jd: %2$s"), m->operations, mishap);
    }
    if (!text && m->errors)
        text = g_strdup_printf(
            HPB_PLURAL("%jd operation is an error and changes nothing: number %jd",
                       "%jd operations are errors and change nothing, starting with number %jd",
                       m->errors),
            m->errors, m->first_error);
    return text ? g_strconcat(variant->label, ": ", text, NULL) : NULL;
}

static bool same_blocks(const HpbHeap *x, const HpbHeap *y) {
    g_autoptr(HpbSurvey) a = hpb_survey_new(x), b = hpb_survey_new(y);
    bool same =
        a->head == b->head && hpb_survey_count(a) == hpb_survey_count(b) && a->n_free == b->n_free;
    for (uint32_t i = 0; same && i < hpb_survey_count(a); i++)
        same = a->blocks[i].address == b->blocks[i].address &&
               a->blocks[i].state == b->blocks[i].state && a->blocks[i].id == b->blocks[i].id &&
               a->blocks[i].link == b->blocks[i].link;
    return same;
}

/* Replays the variants in step. Results are always compared; whole heaps are too, until that
 * has become too costly. A source that is no simulation differs from the start, which is news only
 * where there are not two simulations to compare. */
static guint find_difference(const HpbComparison *comparison, GCancellable *cancellable) {
    g_autoptr(GPtrArray) heaps = g_ptr_array_new_with_free_func((GDestroyNotify)hpb_heap_free);
    int64_t budget = BLOCKS_COMPARED;
    g_autoptr(GPtrArray) simulated = g_ptr_array_new();
    for (guint i = 0; i < comparison->variants->len; i++) {
        HpbVariant *variant = hpb_comparison_variant(comparison, i);
        if (variant->source->simulates) {
            g_ptr_array_add(simulated, variant);
            g_ptr_array_add(heaps, hpb_heap_new(&variant->settings));
        }
    }
    if (simulated->len < 2 && simulated->len < comparison->variants->len)
        return 1;
    for (guint position = 0;
         position < comparison->length && !g_cancellable_is_cancelled(cancellable); position++) {
        HpbResult first = {0}, result;
        for (guint i = 0; i < heaps->len; i++) {
            const HpbVariant *variant = simulated->pdata[i];
            if (position == hpb_timeline_length(variant->timeline))
                return position + 1;
            hpb_script_apply(variant->script, position, heaps->pdata[i], &result);
            first = i ? first : result;
            budget -= 30 + hpb_heap_allocations(heaps->pdata[i]);
            if (result.status != first.status || result.value.number != first.value.number ||
                result.merges != first.merges ||
                (i && budget > 0 && !same_blocks(heaps->pdata[0], heaps->pdata[i])))
                return position + 1;
        }
    }
    return 0;
}

bool hpb_comparison_run(HpbComparison *comparison, bool timelines, HpbProgress *progress) {
    Plan plan = {timelines, comparison->variants->len, progress};
    GCancellable *cancellable = progress ? progress->cancellable : NULL;
    GThreadPool *pool =
        g_thread_pool_new(run_variant, &plan, (int)g_get_num_processors(), FALSE, NULL);
    for (guint i = 0; i < plan.count; i++)
        g_thread_pool_push(pool, hpb_comparison_variant(comparison, i), NULL);
    g_thread_pool_free(pool, FALSE, TRUE);
    if (!timelines || g_cancellable_is_cancelled(cancellable))
        return !g_cancellable_is_cancelled(cancellable);
    for (guint i = 0; i < plan.count; i++)
        comparison->length =
            MAX(comparison->length,
                hpb_variant_moment(hpb_comparison_variant(comparison, i), G_MAXUINT)->position);
    comparison->difference = find_difference(comparison, cancellable);
    return !g_cancellable_is_cancelled(cancellable);
}

const HpbMoment *hpb_variant_moment(HpbVariant *variant, guint position) {
    return hpb_timeline_seek(variant->timeline, position, HPB_WHOLE_OP);
}
