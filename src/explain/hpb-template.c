/* Replaces the names in a template. */
#include "hpb-template.h"

#include <glib/gi18n.h>

char *hpb_template_fill(const char *template, const HpbFiller *filler) {
    GString *text = g_string_new(NULL);
    for (const char *open, *close; (open = strchr(template, '{')) && (close = strchr(open, '}'));
         template = close + 1) {
        g_autofree char *name = g_strndup(open + 1, (gsize)(close - open - 1));
        g_string_append_len(text, template, open - template);
        if (!filler->append(filler, name, text))
            g_string_append_len(text, open, close + 1 - open);
    }
    return g_string_free(g_string_append(text, template), FALSE);
}

bool hpb_append_named(GString *text, const HpbNamedNumber *numbers, const char *name,
                      HpbVoice voice) {
    const HpbHeap *heap = voice.heap;
    while (numbers->name && !g_str_equal(name, numbers->name))
        numbers++;
    if (!numbers->name)
        return false;
    if (numbers->measure == HPB_MEASURE_ADDRESS && heap && hpb_heap_hides_addresses(heap))
        g_string_append_printf(text,
                               hpb_heap_is_partitioned(heap) ? _("partition %u") : _("hole %u"),
                               hpb_heap_hole_at(heap, numbers->value));
    else
        g_string_append(text, hpb_number(voice, numbers->measure, numbers->value).text);
    return true;
}

const char *hpb_translate(HpbWording wording, int64_t count) {
    return wording.plural ? ngettext(wording.sentence, wording.plural, (unsigned long)count)
                          : _(wording.sentence);
}

void hpb_say(GString *text, const char *format, ...) {
    if (text->len && text->str[text->len - 1] != '\n')
        g_string_append_c(text, ' ');
    va_list arguments;
    va_start(arguments, format);
    g_string_append_vprintf(text, format, arguments);
    va_end(arguments);
}
