/* The export dialog. */
#include "hpb-export-dialog.h"

#include "hpb-trace-export.h"
#include "hpb-widgets.h"

#include <glib/gi18n.h>

#define LONGEST_PREVIEWED 500000 /* operations, where a picture takes all of them */

static const char *const format_labels[HPB_N_FORMATS] = {
    [HPB_FORMAT_PNG] = "PNG",           [HPB_FORMAT_SVG] = "SVG",     [HPB_FORMAT_PDF] = "PDF",
    [HPB_FORMAT_MARKDOWN] = "Markdown", [HPB_FORMAT_LATEX] = "LaTeX", [HPB_FORMAT_CSV] = "CSV",
    [HPB_FORMAT_HTML] = "HTML",
};

/* Sets of formats */
enum {
    PDF = 1 << HPB_FORMAT_PDF,
    HTML = 1 << HPB_FORMAT_HTML,
    IMAGES = 1 << HPB_FORMAT_PNG | 1 << HPB_FORMAT_SVG,
    PICTURES = IMAGES | PDF,
    TABLES = 1 << HPB_FORMAT_MARKDOWN | 1 << HPB_FORMAT_LATEX | 1 << HPB_FORMAT_CSV,
};

typedef struct {
    const char *label;
    HpbExportKind kind;
    guint formats;
    bool steps, words, graph;
    HpbSubject subject;
} Product;

static const Product products[] = {
    {N_("This picture"), HPB_EXPORT_MOMENT, PICTURES},
    {N_("The object graph"), HPB_EXPORT_MOMENT, PICTURES, .graph = true},
    {N_("The worked answer"), HPB_EXPORT_SERIES, PICTURES | TABLES, .subject = HPB_SUBJECT_ANSWER},
    {N_("Report of the run"), HPB_EXPORT_SERIES, PDF},
    {N_("Slides, one step a page"), HPB_EXPORT_SLIDES, PDF},
    {N_("Web page that steps through the run"), HPB_EXPORT_SERIES, HTML},
    {N_("A picture for each operation"), HPB_EXPORT_SERIES, IMAGES},
    {N_("A picture for each step"), HPB_EXPORT_SERIES, IMAGES, .steps = true},
    {N_("Table of blocks or cells"), HPB_EXPORT_MOMENT, TABLES},
    {N_("Table of memory words"), HPB_EXPORT_MOMENT, TABLES, .words = true},
    {N_("Chart of the run"), HPB_EXPORT_MOMENT, PICTURES | TABLES, .subject = HPB_SUBJECT_TIME},
    {N_("Number of holes, by size"), HPB_EXPORT_MOMENT, PICTURES | TABLES,
     .subject = HPB_SUBJECT_HOLES},
    {N_("Never freed"), HPB_EXPORT_MOMENT, PICTURES | TABLES, .subject = HPB_SUBJECT_LEAKS},
    {N_("Between large holes"), HPB_EXPORT_MOMENT, PICTURES | TABLES, .subject = HPB_SUBJECT_PINS},
    {N_("Lifetimes of a trace"), HPB_EXPORT_MOMENT, PICTURES | 1 << HPB_FORMAT_CSV,
     .subject = HPB_SUBJECT_LIFETIMES},
    {N_("Callers"), HPB_EXPORT_MOMENT, PICTURES | TABLES, .subject = HPB_SUBJECT_CALLERS},
};

struct _HpbExportDialog {
    GtkWindow parent_instance;
    HpbModel *model;
    HpbView view;
    GtkDropDown *what, *format, *theme;
    HpbFormat offered[HPB_N_FORMATS]; /* the entries of `format` */
    GtkSpinButton *from, *to;
    GtkWidget *preview, *theme_row, *range_row, *highlight;
};

G_DEFINE_FINAL_TYPE(HpbExportDialog, hpb_export_dialog, GTK_TYPE_WINDOW)

static guint chosen_signal;

static const Product *product_of(HpbExportDialog *self) {
    return &products[gtk_drop_down_get_selected(self->what)];
}

static guint position_in(HpbExportDialog *self, GtkSpinButton *spin) {
    return (guint)hpb_script_position_after(
        hpb_timeline_script(hpb_model_get_timeline(self->model)),
        gtk_spin_button_get_value_as_int(spin));
}

static HpbExport request_of(HpbExportDialog *self) {
    const Product *product = product_of(self);
    HpbExport request = {product->kind,
                         product->subject,
                         .steps = product->steps,
                         .words = product->words,
                         .theme = gtk_drop_down_get_selected(self->theme),
                         .scale = 1,
                         .view = self->view};
    request.view.graph = product->graph;
    request.view.selection =
        product->graph ? hpb_model_get_selection(self->model) : HPB_NO_SELECTION;
    request.view.plain = !gtk_check_button_get_active(GTK_CHECK_BUTTON(self->highlight));
    return request;
}

static HpbScene *preview_of(HpbTimeline *timeline, const HpbExport *request) {
    if (!hpb_subject_is_whole_trace(request->subject) ||
        hpb_timeline_length(timeline) <= LONGEST_PREVIEWED)
        return hpb_export_scene(timeline, request);
    HpbScene *scene = hpb_scene_new();
    hpb_scene_text(scene, _("The trace is too long for a preview."), HPB_FONT_TEXT, HPB_INK_FAINT,
                   0, 0, 0);
    hpb_scene_crop(scene, HPB_SCENE_MARGIN);
    return scene;
}

static void draw_preview(GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer data) {
    HpbExport request = request_of(data);
    g_autoptr(HpbScene) scene =
        preview_of(hpb_model_get_timeline(HPB_EXPORT_DIALOG(data)->model), &request);
    double scale = MIN(1, MIN(width / scene->width, height / scene->height));
    hpb_ink_use(cr, request.theme, HPB_INK_PAPER, 1);
    cairo_paint(cr);
    cairo_translate(cr, (width - scene->width * scale) / 2, (height - scene->height * scale) / 2);
    cairo_scale(cr, scale, scale);
    hpb_scene_paint(scene, cr, request.theme);
}

static void on_product(HpbExportDialog *self) {
    const Product *product = product_of(self);
    const char *labels[HPB_N_FORMATS];
    guint count = 0;
    for (HpbFormat format = 0; format < HPB_N_FORMATS; format++) {
        if (product->formats & 1U << format) {
            labels[count] = format_labels[format];
            self->offered[count++] = format;
        }
    }
    hpb_drop_down_fill(self->format, labels, count);
    gtk_widget_set_sensitive(self->theme_row, product->formats != TABLES);
    gtk_widget_set_sensitive(self->highlight, product->formats != TABLES);
    gtk_widget_set_sensitive(self->range_row, product->kind != HPB_EXPORT_MOMENT);
    gtk_widget_queue_draw(self->preview);
}

static void export_chosen(GtkWidget *owner, GFile *file) {
    HpbExportDialog *self = HPB_EXPORT_DIALOG(owner);
    HpbExport request = request_of(self);
    if (!file)
        return;
    request.from = MIN(position_in(self, self->from), position_in(self, self->to));
    request.to = MAX(position_in(self, self->from), position_in(self, self->to));
    request.scale = hpb_export_scale(file);
    g_signal_emit(self, chosen_signal, 0, &request, file);
    gtk_window_destroy(GTK_WINDOW(self));
}

static void on_export(HpbExportDialog *self) {
    g_autofree char *stem = hpb_file_stem(hpb_model_get_name(self->model));
    hpb_choose_file(GTK_WIDGET(self), GTK_FILE_CHOOSER_ACTION_SAVE, _("Export"), stem,
                    hpb_format_ending(self->offered[gtk_drop_down_get_selected(self->format)]),
                    export_chosen);
}

HpbExportDialog *hpb_export_dialog_new(HpbModel *model, HpbView view, HpbSubject subject) {
    HpbExportDialog *self = g_object_new(HPB_TYPE_EXPORT_DIALOG, NULL);
    self->model = g_object_ref(model);
    self->view = view;
    double operations =
        (double)hpb_timeline_metrics(hpb_model_get_timeline(self->model))->operations;
    gtk_spin_button_set_range(self->from, 0, operations);
    gtk_spin_button_set_range(self->to, 0, operations);
    gtk_spin_button_set_value(self->to, operations);
    guint shown = 0;
    while (products[shown].subject != subject || products[shown].graph != view.graph)
        shown++;
    gtk_drop_down_set_selected(self->what, shown);
    gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(self->preview), draw_preview, self, NULL);
    return self;
}

static void finalize(GObject *object) {
    g_clear_object(&HPB_EXPORT_DIALOG(object)->model);
    G_OBJECT_CLASS(hpb_export_dialog_parent_class)->finalize(object);
}

static void hpb_export_dialog_class_init(HpbExportDialogClass *class) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = finalize;
    chosen_signal = g_signal_new("chosen", HPB_TYPE_EXPORT_DIALOG, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                 NULL, G_TYPE_NONE, 2, G_TYPE_POINTER, G_TYPE_FILE);
    gtk_widget_class_set_template_from_resource(widget_class, HPB_UI_PATH "hpb-export-dialog.ui");
    HPB_BIND(HpbExportDialog, what, format, theme, from, to, preview, theme_row, range_row);
    HPB_BIND(HpbExportDialog, highlight);
    gtk_widget_class_bind_template_callback(widget_class, on_export);
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
}

static void hpb_export_dialog_init(HpbExportDialog *self) {
    const char *labels[G_N_ELEMENTS(products)];
    gtk_widget_init_template(GTK_WIDGET(self));
    for (guint i = 0; i < G_N_ELEMENTS(products); i++)
        labels[i] = _(products[i].label);
    hpb_drop_down_fill(self->what, labels, G_N_ELEMENTS(labels));
    hpb_drop_down_fill(self->theme, (const char *[]){_("Light"), _("Dark"), _("Black and white")},
                       HPB_N_THEMES);
    hpb_widget_name(GTK_WIDGET(self->what), _("What"));
    hpb_widget_name(GTK_WIDGET(self->format), _("Format"));
    hpb_widget_name(GTK_WIDGET(self->theme), _("Colours"));
    hpb_remember("export-theme", G_OBJECT(self->theme), "selected");
    g_signal_connect_swapped(self->what, "notify::selected", G_CALLBACK(on_product), self);
    g_signal_connect_object(self->theme, "notify::selected", G_CALLBACK(gtk_widget_queue_draw),
                            self->preview, G_CONNECT_SWAPPED);
    g_signal_connect_object(self->highlight, "toggled", G_CALLBACK(gtk_widget_queue_draw),
                            self->preview, G_CONNECT_SWAPPED);
    on_product(self);
}
