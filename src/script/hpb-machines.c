/* Reads machine files, which hold only `title`, `note`, `set` and a `machine` to start from.
 * The subject and the like are comments, so that they take no word from the statements. */
#include "hpb-machines.h"

#include "hpb-conflicts.h"
#include "hpb-data.h"
#include "hpb-parser.h"

#include <errno.h>
#include <glib/gi18n.h>

char *hpb_resource_text(const char *path) {
    g_autofree char *full = g_strconcat(HPB_RESOURCE_PATH "/", path, NULL);
    g_autoptr(GBytes) bytes = g_resource_lookup_data(hpb_data_get_resource(), full, 0, NULL);
    return bytes ? g_strndup(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes)) : NULL;
}

char **hpb_resource_list(const char *path) {
    g_autofree char *text = hpb_resource_text(path);
    return g_strsplit(g_strchomp(text), "\n", -1);
}

char *hpb_machines_folder(void) {
    return g_build_filename(g_get_user_data_dir(), "heapboard", "machines", NULL);
}

static const HpbMachine *find_in(const GPtrArray *machines, const char *name, GError **error) {
    g_autoptr(GPtrArray) names = g_ptr_array_new_null_terminated(machines->len, NULL, TRUE);
    for (guint i = 0; i < machines->len; i++) {
        const HpbMachine *machine = machines->pdata[i];
        g_ptr_array_add(names, machine->name);
        if (g_ascii_strcasecmp(machine->name, name) != 0)
            continue;
        if (machine->problem)
            hpb_input_error(error, HPB_INPUT_ERROR_INVALID, (HpbPosition){0}, "%s",
                            machine->problem);
        return machine->problem ? NULL : machine;
    }
    HpbScanner scanner = hpb_scanner("");
    scanner.line = 0;
    hpb_scan_unknown(&scanner, scanner.at, name, _("a machine"), (const char *const *)names->pdata);
    g_propagate_error(error, scanner.error);
    return NULL;
}

/* Sets `*field` if `comment` is “# key: value”. */
static void read_field(const char *comment, const char *key, char **field) {
    const char *at = comment + strspn(comment, "# \t");
    if (!g_str_has_prefix(at, key) || at[strlen(key)] != ':')
        return;
    g_autofree char *value = g_strstrip(g_strdup(at + strlen(key) + 1));
    g_free(*field);
    *field = *value ? g_strdup(_(value)) : NULL;
}

static bool read_statement(HpbMachine *machine, const GPtrArray *known, HpbStatement *statement,
                           GError **error) {
    if (statement->kind == HPB_STATEMENT_TITLE || statement->kind == HPB_STATEMENT_NOTE) {
        char **field = statement->kind == HPB_STATEMENT_TITLE ? &machine->title : &machine->note;
        g_free(*field);
        *field = g_strdup(*statement->text ? _(statement->text) : machine->name);
    } else if (statement->kind == HPB_STATEMENT_MACHINE) {
        const HpbMachine *parent = find_in(known, statement->text, error);
        if (!parent)
            return false;
        machine->settings = parent->settings;
        if (machine->basis)
            machine->basis = parent->basis ? parent->basis : parent;
    } else if (statement->kind == HPB_STATEMENT_OPERATION && statement->op.kind == HPB_OP_SET) {
        hpb_settings_change(&machine->settings, hpb_change_of_op(&statement->op));
    } else if (statement->kind == HPB_STATEMENT_COMMENT) {
        read_field(statement->text, "subject", &machine->subject);
        read_field(statement->text, "book", &machine->book);
        g_autofree char *traces = NULL;
        read_field(statement->text, "traces", &traces);
        machine->for_traces |= g_strcmp0(traces, "offered") == 0;
    } else {
        return hpb_input_error(error, HPB_INPUT_ERROR_INVALID, (HpbPosition){statement->line, 1},
                               _("a machine file may hold only machine, set, title and note"));
    }
    return true;
}

static bool read_machine(HpbMachine *machine, const GPtrArray *known, const char *text,
                         GError **error) {
    g_autoptr(HpbNames) names = hpb_names_new(HPB_NAMES_EXACT);
    g_auto(HpbParser) parser = hpb_parser(text, names);
    for (HpbStatement *statement; (statement = hpb_parser_next(&parser));)
        if (!read_statement(machine, known, statement, error))
            return false;
    return hpb_parser_finish(&parser, error) &&
           hpb_settings_work(&machine->settings, (HpbPosition){0}, error);
}

static HpbMachine *machine_new(const char *name) {
    HpbMachine *machine = g_new(HpbMachine, 1);
    *machine =
        (HpbMachine){g_strdup(name), g_strdup(name), g_strdup(""), hpb_settings_default(), NULL};
    return machine;
}

static void machine_free(HpbMachine *machine) {
    g_free(machine->name);
    g_free(machine->title);
    g_free(machine->note);
    g_free(machine->problem);
    g_free(machine->subject);
    g_free(machine->book);
    g_free(machine);
}

static void add_user_machine(GPtrArray *machines, const char *path) {
    g_autofree char *name = g_filename_display_basename(path),
                    *shown = g_filename_display_name(path);
    char *dot = strrchr(name, '.');
    if (!dot || dot == name || (!g_str_equal(dot, ".machine") && !g_str_equal(dot, ".heap")) ||
        !g_file_test(path, G_FILE_TEST_IS_REGULAR))
        return;
    *dot = '\0';
    g_strdelimit(name, " .", '-');
    HpbMachine *machine = machine_new(name);
    machine->basis = find_in(machines, "holes", NULL); /* the nearest to the defaults */
    HpbScanner scanner = hpb_scanner(name);
    HpbWordText word;
    g_autoptr(GFile) file = g_file_new_for_path(path);
    g_autoptr(GError) error = NULL;
    g_autofree char *text = hpb_text_load(file, &error);
    if (text &&
        (!hpb_scan_dashed_word(&scanner, word) || *scanner.at || find_in(machines, name, NULL)))
        hpb_input_error(&error, HPB_INPUT_ERROR_INVALID, (HpbPosition){0},
                        _("rename this file: a machine needs a name of its own, made of letters, "
                          "digits and hyphens"));
    else if (text)
        read_machine(machine, machines, text, &error);
    g_clear_error(&scanner.error);
    machine->problem = error ? hpb_error_describe(error, shown) : NULL;
    g_ptr_array_add(machines, machine);
}

static gpointer read_all(gpointer unused) {
    GPtrArray *machines = g_ptr_array_new();
    g_auto(GStrv) names = hpb_resource_list("machines/index");
    for (char **name = names; *name; name++) {
        g_autofree char *path = g_strdup_printf("machines/%s.machine", *name),
                        *text = hpb_resource_text(path);
        HpbMachine *machine = machine_new(*name);
        if (!read_machine(machine, machines, text, NULL))
            g_error("the built-in machine %s is broken", *name);
        g_ptr_array_add(machines, machine);
    }
    g_autofree char *folder = hpb_machines_folder();
    g_auto(GStrv) paths = hpb_folder_paths(folder);
    for (char **path = paths; *path; path++)
        add_user_machine(machines, *path);
    return machines;
}

/* Every array of machines since the first, the newest first: a thread may still be reading any. */
static GSList *later_arrays;

const GPtrArray *hpb_machines(void) {
    static GOnce once = G_ONCE_INIT;
    const GSList *newest = g_atomic_pointer_get(&later_arrays);
    return newest ? newest->data : g_once(&once, read_all, NULL);
}

const HpbMachine *hpb_machines_add(const char *path, GError **error) {
    g_autoptr(GPtrArray) machines = g_ptr_array_copy((GPtrArray *)hpb_machines(), NULL, NULL);
    add_user_machine(machines, path);
    HpbMachine *machine =
        machines->len > hpb_machines()->len ? machines->pdata[machines->len - 1] : NULL;
    if (machine && !machine->problem) {
        g_atomic_pointer_set(&later_arrays,
                             g_slist_prepend(later_arrays, g_steal_pointer(&machines)));
        return machine;
    }
    hpb_input_error(error, HPB_INPUT_ERROR_INVALID, (HpbPosition){0}, "%s",
                    machine ? machine->problem : g_strerror(ENOENT));
    if (machine)
        machine_free(machine);
    return NULL;
}

const HpbMachine *hpb_machine_find(const char *name, GError **error) {
    return find_in(hpb_machines(), name, error);
}

const HpbMachine *hpb_machine_of_code(const char *file) {
    static GMutex lock;
    static GHashTable *made;
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&lock);
    made = made ? made : g_hash_table_new(g_str_hash, g_str_equal);
    HpbMachine *machine = g_hash_table_lookup(made, file);
    if (!machine) {
        const HpbMachine *basis = hpb_machine_find("csapp", NULL);
        machine = g_new(HpbMachine, 1);
        *machine = (HpbMachine){g_strdup(file),
                                g_strdup(file),
                                g_strdup(_("Your own allocator, built and run as it is.")),
                                basis->settings,
                                .basis = basis,
                                .is_code = true};
        g_hash_table_insert(made, machine->name, machine);
    }
    return machine;
}
