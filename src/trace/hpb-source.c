/* Buffers a stream, with gzip and UTF-16 taken off it. */
#include "hpb-source.h"

#include <glib/gi18n.h>

#define CAPACITY ((gsize)1 << 20)
#define PACKED_CAPACITY ((gsize)1 << 16)

/* One stage of decoding, with the bytes that wait to go through it. */
typedef struct {
    GConverter *converter;
    char *input;
    gsize length;
    bool drained, finished; /* its input has ended; a gzip member has */
} Stage;

struct HpbSource {
    GInputStream *stream;
    HpbProgress *progress;
    goffset size, consumed;
    Stage stages[2];
    int n_stages;
    char *buffer;
    gsize start, end;
    uint32_t line;
    bool ended, cut, mid_line;
};

static gssize read_from(HpbSource *source, int depth, char *to, gsize room, GError **error);

static gssize read_raw(HpbSource *source, char *to, gsize room, GError **error) {
    gssize got = g_input_stream_read(
        source->stream, to, room, source->progress ? source->progress->cancellable : NULL, error);
    source->consumed += MAX(got, 0);
    if (source->progress && source->size > 0)
        g_atomic_int_set(&source->progress->permille,
                         (int)MIN(source->consumed * 1000 / source->size, 1000));
    return got;
}

static void drop_input(Stage *stage, gsize count) {
    memmove(stage->input, stage->input + count, stage->length -= count);
}

static const char *failure_text(const Stage *stage, const GError *failure) {
    if (!G_IS_ZLIB_DECOMPRESSOR(stage->converter))
        return _("this is not text in UTF-8, UTF-16 or Windows-1252");
    return failure->code == G_IO_ERROR_PARTIAL_INPUT
               ? _("the gzip data is cut short; “zcat” unpacks what there is of it")
               : _("the gzip data is damaged");
}

/* A gzip file may be several members, one after another, and each may be padded with zeros. */
static gssize read_converted(HpbSource *source, int depth, char *to, gsize room, GError **error) {
    Stage *stage = &source->stages[depth - 1];
    for (bool starved = !stage->length;; starved = true) {
        if (starved && !stage->drained) {
            gssize got = read_from(source, depth - 1, stage->input + stage->length,
                                   CAPACITY - stage->length, error);
            if (got < 0)
                return -1;
            stage->length += (gsize)got;
            stage->drained = got == 0;
        }
        gsize padding = 0;
        while (stage->finished && padding < stage->length && !stage->input[padding])
            padding++;
        if (padding)
            drop_input(stage, padding);
        if (stage->finished && !stage->length && !stage->drained)
            continue;
        if (!stage->length && stage->drained &&
            (stage->finished || !G_IS_ZLIB_DECOMPRESSOR(stage->converter)))
            return 0;
        gsize taken = 0, made = 0;
        g_autoptr(GError) failure = NULL;
        GConverterResult result =
            g_converter_convert(stage->converter, stage->input, MIN(stage->length, PACKED_CAPACITY),
                                to, room, 0, &taken, &made, &failure);
        if (failure && (stage->drained || failure->code != G_IO_ERROR_PARTIAL_INPUT)) {
            hpb_input_error(error, HPB_INPUT_ERROR_INVALID, (HpbPosition){0}, "%s",
                            failure_text(stage, failure));
            return -1;
        }
        drop_input(stage, taken);
        if ((stage->finished = result == G_CONVERTER_FINISHED))
            g_converter_reset(stage->converter);
        if (made)
            return (gssize)made;
    }
}

static gssize read_from(HpbSource *source, int depth, char *to, gsize room, GError **error) {
    return depth ? read_converted(source, depth, to, room, error)
                 : read_raw(source, to, room, error);
}

/* Moves what is unread to the front, and fills the rest, but for room to decode a character. */
static bool fill(HpbSource *source, GError **error) {
    memmove(source->buffer, source->buffer + source->start, source->end -= source->start);
    source->start = 0;
    while (!source->ended && source->end < CAPACITY - 8) {
        gssize got = read_from(source, source->n_stages, source->buffer + source->end,
                               CAPACITY - source->end, error);
        if (got < 0)
            return false;
        source->end += (gsize)got;
        source->ended = got == 0;
    }
    source->buffer[source->end] = '\0';
    return true;
}

/* What has been read so far becomes the input of a new stage. */
static bool add_stage(HpbSource *source, GConverter *converter, GError **error) {
    source->stages[source->n_stages++] = (Stage){converter, source->buffer, source->end};
    source->buffer = g_malloc(CAPACITY + 1);
    source->end = 0;
    source->ended = false;
    return converter && fill(source, error);
}

HpbSource *hpb_source_new(GInputStream *stream, HpbProgress *progress, GError **error) {
    g_autoptr(HpbSource) source = g_new(HpbSource, 1);
    g_autoptr(GFileInfo) info =
        G_IS_FILE_INPUT_STREAM(stream)
            ? g_file_input_stream_query_info(G_FILE_INPUT_STREAM(stream),
                                             G_FILE_ATTRIBUTE_STANDARD_SIZE, NULL, NULL)
            : NULL;
    *source = (HpbSource){g_object_ref(stream), progress, info ? g_file_info_get_size(info) : 0,
                          .buffer = g_malloc(CAPACITY + 1)};
    if (!fill(source, error))
        return NULL;
    if (g_str_has_prefix(source->buffer, "\x1f\x8b") &&
        !add_stage(source, G_CONVERTER(g_zlib_decompressor_new(G_ZLIB_COMPRESSOR_FORMAT_GZIP)),
                   error))
        return NULL;
    const char *charset = hpb_text_wide_charset(source->buffer, source->end);
    if (charset &&
        !add_stage(source, G_CONVERTER(g_charset_converter_new("UTF-8", charset, error)), error))
        return NULL;
    while (g_str_has_prefix(source->buffer + source->start, "\xef\xbb\xbf"))
        source->start += 3;
    return g_steal_pointer(&source);
}

void hpb_source_free(HpbSource *source) {
    if (!source)
        return;
    for (int i = 0; i < source->n_stages; i++) {
        g_clear_object(&source->stages[i].converter);
        g_free(source->stages[i].input);
    }
    g_object_unref(source->stream);
    g_free(source->buffer);
    g_free(source);
}

const char *hpb_source_head(const HpbSource *source, gsize *length) {
    *length = source->end - source->start;
    return source->buffer + source->start;
}

char *hpb_source_text(HpbSource *source, GError **error) {
    g_autoptr(GByteArray) bytes = g_byte_array_new();
    bool too_long = source->size > (goffset)HPB_MAX_SCENARIO_BYTES && !source->n_stages;
    while (!too_long && source->start < source->end) {
        too_long = bytes->len + source->end - source->start > HPB_MAX_SCENARIO_BYTES;
        g_byte_array_append(bytes, (const guint8 *)source->buffer + source->start,
                            too_long ? 0 : (guint)(source->end - source->start));
        source->start = source->end;
        if (!fill(source, error))
            return NULL;
    }
    if (too_long) {
        hpb_text_too_long(error);
        return NULL;
    }
    return hpb_text_decode(bytes->len ? (const char *)bytes->data : "", bytes->len, error);
}

/* Returns where the line ends, or the end of the buffer. A NUL in the text becomes a DEL. */
static char *line_end(const HpbSource *source) {
    char *at = source->buffer + source->start, *end = source->buffer + source->end;
    for (;; at++) {
        while ((guchar)*at > '\r')
            at++;
        if (*at == '\n' || *at == '\r' || at == end)
            return at;
        *at = *at ? *at : '\x7f';
    }
}

char *hpb_source_line(HpbSource *source, GError **error) {
    char *end = line_end(source);
    if (end + 1 >= source->buffer + source->end && !source->ended) {
        if (!fill(source, error))
            return NULL;
        end = line_end(source);
    }
    char *line = source->buffer + source->start;
    if (source->start == source->end)
        return NULL;
    source->line += !source->mid_line;
    source->cut = !*end && source->ended;
    source->mid_line = !*end;
    source->start =
        (gsize)(end - source->buffer) + (*end != '\0') + (end[0] == '\r' && end[1] == '\n');
    *end = '\0';
    return line;
}

const char *hpb_source_unread(const HpbSource *source, gsize *length) {
    *length = source->mid_line ? 0 : source->end - source->start;
    return source->buffer + source->start;
}

void hpb_source_pass_line(HpbSource *source, gsize length) {
    source->start += length;
    source->line++;
}

uint32_t hpb_source_line_number(const HpbSource *source) { return source->line; }

bool hpb_source_was_cut(const HpbSource *source) { return source->cut; }
