/* Shows the pages of docs/ as labels. It knows only the Markdown that they use: headings,
 * paragraphs, lists, tables, code, bold and links. */
#include "hpb-help-window.h"

#include "hpb-widgets.h"

#include <glib/gi18n.h>

struct _HpbHelpWindow {
    GtkWindow parent_instance;
    GtkStack *pages;
};

G_DEFINE_FINAL_TYPE(HpbHelpWindow, hpb_help_window, GTK_TYPE_WINDOW)

static char *markup_of(const char *markdown) {
    static const char *const rules[][2] = {
        {"`([^`]+)`", "<tt>\\1</tt>"},
        {"\\*\\*([^*]+)\\*\\*", "<b>\\1</b>"},
        {"\\[([^][]+)\\]\\(([a-z-]+)\\.md[^)]*\\)", "<a href=\"\\2\">\\1</a>"}};
    static GRegex *patterns[G_N_ELEMENTS(rules)];
    char *text = g_markup_escape_text(markdown, -1);
    for (guint i = 0; i < G_N_ELEMENTS(rules); i++) {
        if (!patterns[i])
            patterns[i] = g_regex_new(rules[i][0], 0, 0, NULL);
        g_autofree char *old = text;
        text = g_regex_replace(patterns[i], old, -1, 0, rules[i][1], 0, NULL);
    }
    return text;
}

static gboolean on_link(HpbHelpWindow *self, const char *page) {
    if (gtk_stack_get_child_by_name(self->pages, page))
        gtk_stack_set_visible_child_name(self->pages, page);
    return TRUE;
}

static GtkWidget *label_new(HpbHelpWindow *self, const char *markdown, const char *style) {
    bool is_code = g_strcmp0(style, "listing") == 0;
    g_autofree char *text = is_code ? g_markup_escape_text(markdown, -1) : markup_of(markdown);
    GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "label", text, "use-markup", TRUE, "wrap", TRUE,
                                    "xalign", 0.0, "yalign", 0.0, "selectable", is_code, NULL);
    if (style)
        gtk_widget_add_css_class(label, style);
    g_signal_connect_swapped(label, "activate-link", G_CALLBACK(on_link), self);
    return label;
}

static GtkWidget *table_new(HpbHelpWindow *self, char **rows) {
    GtkGrid *grid = g_object_new(GTK_TYPE_GRID, "column-spacing", 18, "row-spacing", 6, NULL);
    for (int row = 0; rows[row]; row++) {
        g_auto(GStrv) cells = g_strsplit(rows[row], "|", -1);
        for (int column = 1; row != 1 && cells[0] && cells[column] && cells[column + 1]; column++) {
            GtkWidget *label = label_new(self, g_strstrip(cells[column]), row ? NULL : "heading");
            gtk_label_set_width_chars(GTK_LABEL(label), (int)MIN(strlen(cells[column]), 18));
            gtk_grid_attach(grid, label, column, row, 1, 1);
        }
    }
    return GTK_WIDGET(grid);
}

static void add_block(HpbHelpWindow *self, GtkBox *page, char *block) {
    g_auto(GStrv) lines = g_strsplit(block, "\n", -1), items = g_strsplit(block, "\n- ", -1);
    int level = (int)strspn(block, "#");
    if (*block == '|') {
        gtk_box_append(page, table_new(self, lines));
    } else if (level) {
        gtk_box_append(page,
                       label_new(self, block + level + 1, level == 1 ? "title-1" : "title-3"));
    } else if (*block && *block != '!') {
        for (int i = 0; items[i]; i++) {
            g_autofree char *text = g_strconcat(
                *block == '-' ? "•  " : "",
                g_strdelimit(items[i], "\n", ' ') + (*block == '-' && !i ? 2 : 0), NULL);
            gtk_box_append(page, label_new(self, text, NULL));
        }
    }
}

static GtkWidget *page_new(HpbHelpWindow *self, const char *markdown) {
    GtkBox *page =
        g_object_new(GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL, "spacing", 12, NULL);
    g_auto(GStrv) parts = g_strsplit(markdown, "```\n", -1);
    gtk_widget_add_css_class(GTK_WIDGET(page), "form");
    for (int i = 0; parts[i]; i++) {
        g_auto(GStrv) blocks = i % 2 ? NULL : g_strsplit(parts[i], "\n\n", -1);
        if (!blocks)
            gtk_box_append(page, label_new(self, g_strchomp(parts[i]), "listing"));
        for (char **block = blocks; block && *block; block++)
            add_block(self, page, g_strstrip(*block));
    }
    return g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", page, "hscrollbar-policy",
                        GTK_POLICY_NEVER, NULL);
}

HpbHelpWindow *hpb_help_window_new(void) {
    return g_object_new(HPB_TYPE_HELP_WINDOW, "title", _("Heapboard Help"), "default-width", 980,
                        "default-height", 620, NULL);
}

static void hpb_help_window_class_init(HpbHelpWindowClass *class) {
    gtk_widget_class_add_binding_action(GTK_WIDGET_CLASS(class), GDK_KEY_Escape, 0, "window.close",
                                        NULL);
}

static void hpb_help_window_init(HpbHelpWindow *self) {
    static const char *const names[] = {"window", "machines",      "scenarios", "problems",
                                        "traces", "own-allocator", "teachers",  "command-line"};
    GtkWidget *box = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 0);
    self->pages = g_object_new(GTK_TYPE_STACK, "hexpand", TRUE, "vhomogeneous", FALSE, NULL);
    for (guint i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autofree char *path = g_strdup_printf(HPB_UI_PATH "help/%s.md", names[i]);
        g_autoptr(GBytes) bytes = g_resources_lookup_data(path, 0, NULL);
        const char *markdown = g_bytes_get_data(bytes, NULL);
        g_autofree char *title = g_strndup(markdown + 2, strcspn(markdown + 2, "\n"));
        gtk_stack_add_titled(self->pages, page_new(self, markdown), names[i], title);
    }
    gtk_box_append(GTK_BOX(box), g_object_new(GTK_TYPE_STACK_SIDEBAR, "stack", self->pages, NULL));
    gtk_box_append(GTK_BOX(box), GTK_WIDGET(self->pages));
    gtk_window_set_child(GTK_WINDOW(self), box);
}
