/* Says what a user's allocator did wrong. */
#include "hpb-lab-text.h"
#include "hpb-template.h"

#include <glib/gi18n.h>

/* The driver's signals, which are Linux's on any processor, whatever system this is built for. */
enum { SIGNAL_ABORT = 6, SIGNAL_ARITHMETIC = 8, SIGNAL_SEGMENT = 11 };

typedef struct {
    HpbFiller filler;
    const HpbTranscript *transcript;
    const char *harmed;
} Account;

static const char *null_sentence(const HpbMishap *mishap) {
    if (mishap->kind == HPB_MISHAP_INIT_FAILS)
        return mishap->number ? _("{function} fails, after asking for {number} bytes that would "
                                  "take the heap past its limit of {limit}.")
                              : _("{function} says that it has failed.");
    return mishap->number ? _("{function} returns null for {size} bytes, after asking for {number} "
                              "that would take the heap past its limit of {limit}.")
                          : _("{function} returns null for {size} bytes.");
}

static const char *access_sentence(const HpbTranscript *transcript) {
    uint64_t real = (uint64_t)transcript->mishap.number, limit = transcript->traits.limit;
    uint64_t below_null = transcript->traits.pointer == 8 ? -real : (uint32_t)-real;
    if (real < HPB_LAB_PAGE || below_null < HPB_LAB_PAGE)
        return _("{culprit} crashes on a null pointer, or one very near it ({real}).");
    if (real - transcript->base < limit && transcript->traits.supply == HPB_SUPPLY_MAP)
        return _("{culprit} crashes on address {offset} of the heap, where no page is mapped.");
    return _("{culprit} crashes on the address {real}, which is not in the heap.");
}

static const char *signal_sentence(int64_t number) {
    return number == SIGNAL_ABORT ? _("{culprit} aborts, as a failed assertion does.")
           : number == SIGNAL_SEGMENT
               ? _("{culprit} crashes on a pointer that is no address at all.")
           : number == SIGNAL_ARITHMETIC ? _("{culprit} crashes by dividing by zero.")
                                         : _("{culprit} dies of signal {number} ({signal}).");
}

static const char *sentence(const HpbTranscript *transcript) {
    const HpbMishap *mishap = &transcript->mishap;
    switch ((HpbMishapKind)mishap->kind) {
    case HPB_MISHAP_MISALIGNED:
        return _("{function} returns address {address}, which is not a multiple of {align}.");
    case HPB_MISHAP_OUTSIDE:
        return mishap->address < 0 || mishap->address > transcript->traits.limit
                   ? _("{function} returns {returned}, which is not in the heap.")
               : transcript->traits.supply == HPB_SUPPLY_MAP
                   ? _("{function} returns {size} bytes at {address}, which are not all mapped.")
                   : _("{function} returns {size} bytes at {address}, but the heap ends at "
                       "{number}.");
    case HPB_MISHAP_OVERLAP:
        return _("{function} returns {size} bytes at {address}, which overlap the payload of "
                 "{block}.");
    case HPB_MISHAP_CLOBBERED:
        return _("{culprit} writes into the payload of {block}, at address {address}.");
    case HPB_MISHAP_CHANGED:
        return _("The payload of {block} has changed at address {address}, by a store that could "
                 "not be traced to a line.");
    case HPB_MISHAP_UNMAPPED:
        return _("{culprit} unmaps {size} bytes at {address}, which hold the payload of {block}.");
    case HPB_MISHAP_LOST:
        return _("{function} loses contents: of the {size} bytes to be kept, byte {index} is the "
                 "first that is wrong, at address {address}.");
    case HPB_MISHAP_NOT_ZERO:
        return _("{function} returns {size} bytes of which byte {index}, at address {address}, is "
                 "not zero.");
    case HPB_MISHAP_NULL:
    case HPB_MISHAP_INIT_FAILS:
        return null_sentence(mishap);
    case HPB_MISHAP_BAD_ACCESS:
        return access_sentence(transcript);
    case HPB_MISHAP_SIGNAL:
        return signal_sentence(mishap->number);
    case HPB_MISHAP_RECURSION:
        return _("{culprit} uses up the stack, as recursion without end does.");
    case HPB_MISHAP_STRAY_STORE:
        return _("{culprit} writes at {real}, which is neither the heap nor its own memory.");
    case HPB_MISHAP_BAD_PAGES:
        return _("{culprit} maps or unmaps {size} bytes that are not whole pages of its own.");
    case HPB_MISHAP_SPAWNS:
        return _("{culprit} tries to start or signal another process or thread, and is stopped.");
    case HPB_MISHAP_WRECKS:
        return _("The allocator has overwritten the driver’s own memory.");
    case HPB_MISHAP_EXIT:
        return _("{culprit} ends the program, with status {number}.");
    case HPB_MISHAP_LOOPS:
        return transcript->blamed[0] ? _("{function} does not return. {culprit} is where it stays.")
                                     : _("{function} does not return.");
    case HPB_MISHAP_PRINTS:
        return _("{culprit} prints without end.");
    case HPB_MISHAP_CRAWLS:
        return _("The calls return, but so slowly that the run was stopped after {seconds} s.");
    case HPB_MISHAP_NONE:
    case HPB_N_MISHAP_KINDS:
        break;
    }
    return "";
}

static void append_function(GString *text, const HpbTranscript *transcript) {
    static const char *const names[] = {[HPB_CALL_MALLOC] = "malloc",
                                        [HPB_CALL_CALLOC] = "calloc",
                                        [HPB_CALL_REALLOC] = "realloc",
                                        [HPB_CALL_FREE] = "free",
                                        [HPB_CALL_INIT] = "init"};
    HpbCallKind kind = hpb_transcript_call(transcript, hpb_transcript_last(transcript)).kind;
    if ((kind == HPB_CALL_REALLOC && transcript->traits.lacks_realloc) ||
        (kind == HPB_CALL_CALLOC && transcript->traits.lacks_calloc))
        kind = HPB_CALL_MALLOC;
    g_string_append_printf(text, "%s%s", transcript->traits.prefix, names[kind]);
}

char *hpb_site_text(const HpbTranscript *transcript, const HpbSite *site) {
    return site->file == transcript->traits.file
               ? g_strdup_printf(_("Line %u"), site->line)
               : g_strdup_printf(_("Line %1$u of %2$s"), site->line, site->file);
}

static void append_culprit(GString *text, const HpbTranscript *transcript) {
    const HpbSite *site = hpb_transcript_site(transcript, transcript->blamed[0]);
    g_autofree char *line = site ? hpb_site_text(transcript, site) : NULL;
    if (line)
        g_string_append(text, line);
    else
        append_function(text, transcript);
}

/* A store may begin below the payload that it damages. */
static int64_t address_of(const HpbTranscript *transcript) {
    const HpbMishap *mishap = &transcript->mishap;
    guint number = mishap->kind == HPB_MISHAP_CLOBBERED ? hpb_transcript_last(transcript) : 0;
    while (number-- > 1)
        if (hpb_transcript_call(transcript, number).block == mishap->block)
            return MAX(mishap->address, hpb_transcript_reply(transcript, number)->payload);
    return mishap->address;
}

static bool append_number(GString *text, const char *name, const HpbTranscript *transcript) {
    const HpbMishap *mishap = &transcript->mishap;
    uint64_t all = UINT64_MAX >> (64 - 8 * transcript->traits.pointer);
    const struct {
        const char *name;
        uint64_t value;
        bool is_real;
    } numbers[] = {
        {"address", address_of(transcript)},
        {"size", mishap->size},
        {"number", mishap->number},
        {"seconds", mishap->number / 1000},
        {"index", (uint64_t)mishap->address - mishap->number},
        {"offset", mishap->number - transcript->base},
        {"align", transcript->traits.align},
        {"limit", transcript->traits.limit},
        {"real", mishap->number & all, true},
        {"returned", (mishap->address + transcript->base) & all, true},
    };
    for (guint i = 0; i < G_N_ELEMENTS(numbers); i++) {
        if (g_str_equal(numbers[i].name, name)) {
            g_string_append_printf(text, numbers[i].is_real ? "0x%jx" : "%jd", numbers[i].value);
            return true;
        }
    }
    return false;
}

static bool append(const HpbFiller *filler, const char *name, GString *text) {
    const Account *account = (const Account *)filler;
    if (g_str_equal(name, "function"))
        append_function(text, account->transcript);
    else if (g_str_equal(name, "culprit"))
        append_culprit(text, account->transcript);
    else if (g_str_equal(name, "block")) /* Translators: as in "the payload of another block" */
        g_string_append(text, account->harmed ? account->harmed : _("another block"));
    else if (g_str_equal(name, "signal"))
        g_string_append(text, g_strsignal((int)account->transcript->mishap.number));
    else
        return append_number(text, name, account->transcript);
    return true;
}

char *hpb_mishap_text(const HpbTranscript *transcript, const char *harmed) {
    HpbMishapKind kind = transcript->mishap.kind;
    const HpbSite *site = hpb_transcript_site(transcript, transcript->blamed[0]),
                  *caller = hpb_transcript_site(transcript, transcript->blamed[1]);
    g_autofree char *what =
        hpb_template_fill(sentence(transcript), &(Account){{append}, transcript, harmed}.filler);
    GString *text = g_string_new(what);
    if (site && (kind == HPB_MISHAP_LOST || kind == HPB_MISHAP_NOT_ZERO)) {
        g_autofree char *line = hpb_site_text(transcript, site);
        /* Translators: %s is "Line 12" or the like */
        hpb_say(text, _("%s wrote that byte wrongly, or stopped short of it."), line);
    }
    if (kind == HPB_MISHAP_NULL && transcript->mishap.number && transcript->peak_requested)
        hpb_say(text, _("No more than %jd bytes have been in use at once."),
                transcript->peak_requested);
    if (site && caller && caller->file == transcript->traits.file)
        hpb_say(text, _("That is in %1$s, called from line %2$u."), site->function, caller->line);
    else if (site && caller)
        hpb_say(text, _("That is in %1$s, called from line %2$u of %3$s."), site->function,
                caller->line, caller->file);
    return g_string_free(text, FALSE);
}
