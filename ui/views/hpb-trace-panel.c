/* The Analysis side of the window. */
#include "hpb-trace-panel.h"

#include "hpb-canvas.h"
#include "hpb-charts.h"
#include "hpb-panel.h"
#include "hpb-widgets.h"

#include <glib/gi18n.h>

struct _HpbTracePanel {
    GtkBox parent_instance;
    HpbModel *model;
    HpbCanvas *holes;
    HpbPanel *pins;
    GtkDropDown *colouring;
};

G_DEFINE_FINAL_TYPE(HpbTracePanel, hpb_trace_panel, GTK_TYPE_BOX)

static guint colouring_signal;

static HpbScene *lay_out(GtkWidget *owner, double width) {
    return hpb_hole_chart(hpb_model_get_moment(HPB_TRACE_PANEL(owner)->model)->survey, width);
}

static void on_model_changed(HpbTracePanel *self, HpbChanged what) {
    if (what & HPB_CHANGED_MOMENT)
        hpb_canvas_redraw(self->holes, HPB_REDRAW_AFRESH);
}

static void on_colouring(HpbTracePanel *self) {
    g_signal_emit(self, colouring_signal, 0, gtk_drop_down_get_selected(self->colouring));
}

HpbTracePanel *hpb_trace_panel_new(HpbModel *model) {
    static const HpbCanvasSource source = {lay_out};
    HpbTracePanel *self = g_object_new(HPB_TYPE_TRACE_PANEL, NULL);
    self->model = g_object_ref(model);
    hpb_panel_set_model(self->pins, model, HPB_ROWS_PINS, _("Between large holes"), _("None"));
    hpb_canvas_set_source(self->holes, &source, GTK_WIDGET(self));
    g_signal_connect_object(model, "changed", G_CALLBACK(on_model_changed), self,
                            G_CONNECT_SWAPPED);
    return self;
}

static void dispose(GObject *object) {
    hpb_let_go(&HPB_TRACE_PANEL(object)->model, GTK_WIDGET(object));
    G_OBJECT_CLASS(hpb_trace_panel_parent_class)->dispose(object);
}

static void hpb_trace_panel_class_init(HpbTracePanelClass *class) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = dispose;
    colouring_signal = g_signal_new("colouring", HPB_TYPE_TRACE_PANEL, G_SIGNAL_RUN_LAST, 0, NULL,
                                    NULL, NULL, G_TYPE_NONE, 1, G_TYPE_UINT);
    gtk_widget_class_set_template_from_resource(widget_class, HPB_UI_PATH "hpb-trace-panel.ui");
    HPB_BIND(HpbTracePanel, holes, pins, colouring);
}

static void hpb_trace_panel_init(HpbTracePanel *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
    hpb_drop_down_fill(
        self->colouring,
        (const char *[]){_("Colour by state"), _("Colour by size"), _("Colour by age")}, 3);
    hpb_widget_name(GTK_WIDGET(self->colouring), _("What an address map’s colours mean"));
    g_signal_connect_swapped(self->colouring, "notify::selected", G_CALLBACK(on_colouring), self);
}
