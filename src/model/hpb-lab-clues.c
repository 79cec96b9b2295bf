/* Looks back from a fault for its likeliest cause: a payload that is filled beyond its block. That
 * damages a tag, and the line that fails is only the one that reads the tag later. */
#include "hpb-exam.h"

#include "allocators/replay/hpb-image.h"
#include "allocators/replay/hpb-real-tags.h"

#include <glib/gi18n.h>

/* Returns how many bytes the header before `payload` leaves for it, or 0 if that makes no sense. */
static int64_t room_at(const HpbImage *image, const HpbLabTraits *traits, int64_t payload) {
    const HpbLabLayout *layout = &traits->layout;
    uint64_t tag;
    if (payload < layout->header ||
        !hpb_image_read(image, payload - layout->header, layout->width, &tag))
        return 0;
    int64_t tags = layout->header + (layout->used_footers ? layout->width : 0);
    return MAX(hpb_tag_size(layout, tag) - tags, 0);
}

static char *clue_in(const HpbTranscript *run, guint number, const HpbImage *image) {
    const HpbReply *reply = hpb_transcript_reply(run, number);
    HpbCall call = hpb_transcript_call(run, number);
    int64_t room = room_at(image, &run->traits, reply->payload);
    if (!room)
        return NULL;
    if (call.count * call.size > (uint64_t)room)
        return g_strdup_printf(_("Before that, operation %1$u asks for %2$ju bytes, and gets a "
                                 "block whose header leaves room for %3$jd."),
                               number, call.count * call.size, room);
    for (guint i = hpb_transcript_first_store(run, number); i < reply->stores_end; i++) {
        const HpbStore *store = &g_array_index(run->stores, HpbStore, i);
        const HpbSite *site = hpb_transcript_site(run, store->site);
        if ((store->kind == HPB_STORE_COPY || store->kind == HPB_STORE_BYTES) && site &&
            site->file == run->traits.file && store->address == reply->payload &&
            store->size > room)
            return g_strdup_printf(_("Before that, in operation %1$u, line %2$u writes %3$u bytes "
                                     "into a block whose header leaves room for %4$jd."),
                                   number, site->line, store->size, room);
    }
    return NULL;
}

char *hpb_lab_clue(const HpbTranscript *run) {
    g_autoptr(HpbImage) image = hpb_image_new();
    char *clue = NULL;
    for (guint number = 0; run->traits.layout.header && !clue && number < hpb_transcript_last(run);
         number++) {
        guint end = hpb_transcript_reply(run, number)->stores_end;
        for (guint i = hpb_transcript_first_store(run, number); i < end; i++)
            hpb_image_store(image, run, i);
        clue = clue_in(run, number, image);
    }
    return clue;
}
