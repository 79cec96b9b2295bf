/* The settings of a heap that replays a user's allocator. */
#include "hpb-real.h"

/* Words of the layout that is inferred take the place of the simulator's own tags. */
HpbSettings hpb_transcript_settings(HpbTranscript *transcript) {
    const HpbLabLayout *layout = &transcript->traits.layout;
    HpbSettings settings = hpb_settings_default();
    settings.transcript = transcript;
    settings.size = transcript->traits.limit;
    settings.base = 0;
    settings.header = layout->header;
    settings.footer = layout->used_footers ? layout->width : 0;
    settings.align = transcript->traits.align;
    settings.round = HPB_ROUND_BLOCK;
    settings.links = layout->n_links ? HPB_LINKS_EXPLICIT : HPB_LINKS_IMPLICIT;
    settings.movable = false;
    memset(settings.rescue, 0, sizeof settings.rescue);
    return settings;
}
