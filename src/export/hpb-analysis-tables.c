/* The figures behind the charts and the analysis panels, as tables. */
#include "hpb-analysis-tables.h"

#include "hpb-analysis.h"
#include "hpb-trace.h"

#include <glib/gi18n.h>

/* Gives `table` these headings wherever people read it, and returns it. */
static HpbTable *worded(HpbTable *table, const char *const *headings) {
    table->shown = hpb_table_headed(headings);
    for (guint i = table->columns; i < table->cells->len; i++)
        hpb_table_add(table->shown, "%s", (const char *)table->cells->pdata[i]);
    return table;
}

HpbTable *hpb_time_table(const HpbTimeline *timeline) {
    const GArray *samples = hpb_timeline_samples(timeline);
    HpbTable *table = hpb_table_headed(
        (const char *[]){"operation", "live_requested", "heap_size", "fragmentation", NULL});
    for (guint i = 0; i < samples->len; i++) {
        const HpbSample *sample = &g_array_index(samples, HpbSample, i);
        char ratio[G_ASCII_DTOSTR_BUF_SIZE];
        hpb_table_add(table, "%u", sample->position);
        hpb_table_add(table, "%jd", sample->live);
        hpb_table_add(table, "%jd", sample->heap_size);
        hpb_table_add(table, "%s",
                      g_ascii_formatd(ratio, sizeof ratio, "%.4f", sample->fragmentation));
    }
    return worded(table, (const char *[]){_("Operation"), _("Live requested"), _("Heap size"),
                                          _("Fragmentation"), NULL});
}

HpbTable *hpb_hole_table(const HpbSurvey *survey) {
    HpbHistogram histogram = hpb_histogram(survey);
    HpbTable *table = hpb_table_headed((const char *[]){"from", "to", "holes", "total", NULL});
    for (int class = histogram.first; class <= histogram.last; class ++) {
        int64_t least = INT64_C(1) << class,
                values[] = {least, least - 1 + least, histogram.holes[class],
                            histogram.units[class]};
        for (guint i = 0; i < G_N_ELEMENTS(values); i++)
            hpb_table_add(table, "%jd", values[i]);
    }
    return worded(table, (const char *[]){_("From size"), _("To size"), _("Number of holes"),
                                          _("Total size"), NULL});
}

HpbTable *hpb_leak_table(const HpbScript *script, guint most) {
    HpbTable *table =
        hpb_table_headed((const char *[]){"caller", "size", "blocks", "bytes", "first_line", NULL});
    for (guint i = 0; script->recording && i < MIN(script->recording->leaks->len, most); i++) {
        const HpbLeak *leak = &g_array_index(script->recording->leaks, HpbLeak, i);
        hpb_table_add(table, "%s", leak->caller ? leak->caller : "");
        g_ptr_array_add(table->cells,
                        leak->caller ? g_strdup("") : g_strdup_printf("%jd", leak->size));
        hpb_table_add(table, "%jd", leak->blocks);
        hpb_table_add(table, "%jd", leak->bytes);
        hpb_table_add(table, "%u", hpb_script_line(script, leak->first));
    }
    return worded(table, (const char *[]){_("Caller"), _("Size"), _("Blocks"), _("Bytes"),
                                          _("First at line"), NULL});
}

/* Returns the pins in the problem's own terms. */
static HpbTable *shown_pin_table(const HpbMoment *moment, const GArray *pins) {
    bool in_holes = hpb_survey_in_holes(moment->survey);
    HpbTable *table = hpb_table_headed((const char *[]){
        in_holes ? _("Where") : _("Address"), _("Size"), _("If freed"), _("Operation"), NULL});
    for (guint i = 0; i < pins->len; i++) {
        const HpbPin *pin = &g_array_index(pins, HpbPin, i);
        g_ptr_array_add(table->cells, hpb_place_text(moment, pin->first->address));
        hpb_table_add(table, "%s", hpb_size_text(moment, HPB_MEASURE_BLOCK, pin->size).text);
        hpb_table_add(table, "%s", hpb_size_text(moment, HPB_MEASURE_BLOCK, pin->merged).text);
        hpb_table_add(table, "%u", pin->first->born);
    }
    return table;
}

HpbTable *hpb_pin_table(const HpbMoment *moment) {
    g_autoptr(GArray) pins = hpb_pins(moment->survey);
    HpbTable *table =
        hpb_table_headed((const char *[]){"address", "size", "merged", "operation", NULL});
    for (guint i = 0; i < pins->len; i++) {
        const HpbPin *pin = &g_array_index(pins, HpbPin, i);
        g_ptr_array_add(table->cells, hpb_address_text(moment->survey, pin->first->address));
        int64_t values[] = {pin->size, pin->merged, pin->first->born};
        for (guint j = 0; j < G_N_ELEMENTS(values); j++)
            hpb_table_add(table, "%jd", values[j]);
    }
    table->shown = shown_pin_table(moment, pins);
    return table;
}
