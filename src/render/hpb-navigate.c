/* Finding one's way in a drawing: what a click or a key selects, and the part of a map shown. */
#include "hpb-layout.h"

#define FEWEST_UNITS 16

HpbSelection hpb_selection_at(const HpbMoment *moment, HpbRegionKind kind, int64_t address) {
    if (kind == HPB_REGION_CELL)
        return (HpbSelection){0, address};
    return hpb_selection_of(kind == HPB_REGION_STACK ? NULL
                                                     : hpb_block_shown_at(moment->survey, address));
}

HpbSelection hpb_selection_step(const HpbMoment *moment, HpbSelection selection, int way) {
    const HpbSurvey *survey = moment->survey;
    const HpbBlock *block = hpb_survey_at(survey, selection.address);
    bool cells = survey->settings->engine == HPB_ENGINE_CELLS;
    int64_t count = cells ? hpb_heap_size(moment->heap) : hpb_survey_count(survey);
    if (!count)
        return HPB_NO_SELECTION;
    int64_t index = block                   ? block - survey->blocks
                    : selection.address > 0 ? selection.address - 1
                    : way > 0               ? -1
                                            : count;
    bool in_holes = hpb_survey_in_holes(survey); /* what lies between them cannot be selected */
    for (int left = abs(way), unit = way > 0 ? 1 : -1;
         left > 0 && index + unit >= 0 && index + unit < count;) {
        index += unit;
        left -= !in_holes || survey->blocks[index].state != HPB_BLOCK_RESERVED;
    }
    index = CLAMP(index, 0, count - 1);
    return cells ? (HpbSelection){0, index + 1} : hpb_selection_of(&survey->blocks[index]);
}

static void show_range(HpbView *view, const HpbSurvey *survey, long double from, long double span) {
    int64_t whole = survey->end - survey->start,
            units = (int64_t)MIN(MAX(span, FEWEST_UNITS), whole);
    view->from = (int64_t)CLAMP(from, survey->start, survey->end - units);
    view->to = view->from + units;
    if (units == whole)
        view->from = view->to = 0;
}

void hpb_view_magnify(HpbView *view, const HpbSurvey *survey, double factor, int64_t address) {
    int64_t from = view->from < view->to ? view->from : survey->start,
            to = view->from < view->to ? view->to : survey->end;
    if (address < from || address >= to)
        address = from + (to - from) / 2;
    if (factor > 0)
        show_range(view, survey, address - (long double)(address - from) / factor,
                   (long double)(to - from) / factor);
    else
        view->from = view->to = 0;
}

void hpb_view_slide(HpbView *view, const HpbSurvey *survey, double part) {
    long double span = view->to - view->from;
    if (span > 0)
        show_range(view, survey, view->from + span * part, span);
}
