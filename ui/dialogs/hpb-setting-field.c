/* A switch, a drop-down, check boxes or spin buttons for one setting. */
#include "hpb-setting-field.h"

#include "hpb-setting-form.h"
#include "hpb-widgets.h"
#include "hpb-writer.h"

#include <glib/gi18n.h>

struct _HpbSettingField {
    GtkBox parent_instance;
    HpbSetting setting;
    HpbUnit unit;
    GtkSwitch *toggle;
    GtkDropDown *choice;
    GtkCheckButton *off; /* stands for the setting's `off_word` */
    GtkSpinButton *spins[2];
    GtkCheckButton *checks[HPB_MAX_RESCUES]; /* one for each step but "none" */
    HpbSettings ticked;                      /* only its rescue steps, in the order ticked */
    bool syncing;
    bool keeps_text; /* a spin button has just read its text, and need not write it */
};

G_DEFINE_FINAL_TYPE(HpbSettingField, hpb_setting_field, GTK_TYPE_BOX)

static guint changed_signal;

static void on_changed(HpbSettingField *self) {
    if (!self->syncing)
        g_signal_emit(self, changed_signal, 0);
}

/* A spin button's value is a double, which cannot hold every size; so its text is what counts. */
static int on_input(GtkSpinButton *spin, double *value, HpbSettingField *self) {
    HpbChange change;
    g_autofree char *text = g_strconcat("base=", gtk_editable_get_text(GTK_EDITABLE(spin)), NULL);
    *value = hpb_parse_change(text, &change, NULL) ? (double)change.value
                                                   : gtk_spin_button_get_value(spin);
    self->keeps_text = true;
    return TRUE;
}

static void write_number(HpbSettingField *self, GtkSpinButton *spin, int64_t number) {
    bool syncing = self->syncing;
    self->syncing = true; /* the text is empty for a moment */
    gtk_editable_set_text(GTK_EDITABLE(spin), hpb_in_unit(self->unit, number).text);
    self->syncing = syncing;
    on_changed(self);
}

static gboolean on_output(GtkSpinButton *spin, HpbSettingField *self) {
    if (!self->keeps_text && gtk_widget_get_mapped(GTK_WIDGET(spin)))
        write_number(self, spin, (int64_t)gtk_spin_button_get_value(spin));
    self->keeps_text = false;
    return TRUE;
}

static void set_number(HpbSettingField *self, GtkSpinButton *spin, int64_t number) {
    gtk_spin_button_set_value(spin, (double)number);
    write_number(self, spin, number);
}

static void add(HpbSettingField *self, GtkWidget *control, const char *signal) {
    g_signal_connect_object(control, signal, G_CALLBACK(on_changed), self, G_CONNECT_SWAPPED);
    if (!GTK_IS_CHECK_BUTTON(control))
        hpb_widget_name(control, hpb_setting_meaning(self->setting));
    gtk_box_append(GTK_BOX(self), control);
}

static void add_numbers(HpbSettingField *self, const HpbSettings *settings) {
    const HpbSettingInfo *info = hpb_setting_info(self->setting);
    if (info->off_word) {
        self->off = GTK_CHECK_BUTTON(gtk_check_button_new_with_label(
            hpb_setting_value_label(self->setting, info->off_value)));
        add(self, GTK_WIDGET(self->off), "toggled");
    }
    for (int i = 0; i < (info->form == HPB_FORM_RANGE ? 2 : 1); i++) {
        GtkSpinButton *spin = self->spins[i] =
            g_object_new(GTK_TYPE_SPIN_BUTTON, "adjustment",
                         gtk_adjustment_new(0, (double)info->least, (double)info->most, 1, 10, 0),
                         "width-chars", 10, "enable-undo", FALSE, NULL);
        g_signal_connect_object(spin, "input", G_CALLBACK(on_input), self, 0);
        g_signal_connect_object(spin, "output", G_CALLBACK(on_output), self, 0);
        /* What the spin buttons start from once the check box is cleared. */
        set_number(self, spin, i ? settings->size : MAX(settings->size / 4, 1));
        add(self, GTK_WIDGET(spin), "changed");
        g_object_set(gtk_editable_get_delegate(GTK_EDITABLE(spin)), "activates-default", TRUE,
                     NULL);
        if (self->off)
            g_object_bind_property(self->off, "active", spin, "visible", G_BINDING_INVERT_BOOLEAN);
    }
}

static void number_steps(HpbSettingField *self) {
    for (HpbRescue step = 1; step <= HPB_MAX_RESCUES; step++) {
        const char *label = hpb_setting_value_label(self->setting, step);
        g_autofree char *numbered = NULL;
        for (int i = 0; i < HPB_MAX_RESCUES; i++)
            if (self->ticked.rescue[i] == step && !numbered)
                numbered = g_strdup_printf("%d. %s", i + 1, label);
        gtk_check_button_set_label(self->checks[step - 1], numbered ? numbered : label);
    }
}

/* Steps that stay ticked keep their order, and a new one goes last. */
static void on_step_toggled(HpbSettingField *self) {
    HpbSettings old = self->ticked;
    int count = 0;
    if (self->syncing)
        return;
    self->ticked = (HpbSettings){0};
    for (int i = 0; i < 2 * HPB_MAX_RESCUES; i++) {
        HpbRescue step = i < HPB_MAX_RESCUES ? old.rescue[i] : (HpbRescue)(i - HPB_MAX_RESCUES + 1);
        if (step && gtk_check_button_get_active(self->checks[step - 1]) &&
            !hpb_settings_rescues(&self->ticked, step))
            self->ticked.rescue[count++] = step;
    }
    number_steps(self);
}

static void add_steps(HpbSettingField *self, const HpbSettings *settings) {
    for (HpbRescue step = 1; step <= HPB_MAX_RESCUES; step++) {
        GtkWidget *check = gtk_check_button_new();
        self->checks[step - 1] = GTK_CHECK_BUTTON(check);
        gtk_widget_set_visible(check,
                               settings->engine == HPB_ENGINE_BLOCKS || step == HPB_RESCUE_COLLECT);
        g_signal_connect_object(check, "toggled", G_CALLBACK(on_step_toggled), self,
                                G_CONNECT_SWAPPED);
        add(self, check, "toggled");
    }
    number_steps(self);
}

static void add_choice(HpbSettingField *self) {
    GtkStringList *labels = gtk_string_list_new(NULL);
    for (int64_t i = 0; hpb_setting_info(self->setting)->words[i]; i++)
        gtk_string_list_append(labels, hpb_setting_value_label(self->setting, i));
    self->choice = GTK_DROP_DOWN(gtk_drop_down_new(G_LIST_MODEL(labels), NULL));
    add(self, GTK_WIDGET(self->choice), "notify::selected");
}

bool hpb_setting_field_read(HpbSettingField *self, HpbChange *change, GError **error) {
    *change = (HpbChange){self->setting};
    if (self->toggle) {
        change->value = gtk_switch_get_active(self->toggle);
    } else if (self->choice) {
        change->value = gtk_drop_down_get_selected(self->choice);
    } else if (self->checks[0]) {
        *change = hpb_settings_get(&self->ticked, self->setting);
    } else if (!self->off || !gtk_check_button_get_active(self->off)) {
        g_autofree char *text = g_strdup_printf(
            "%s=%s %s", hpb_setting_info(self->setting)->name,
            gtk_editable_get_text(GTK_EDITABLE(self->spins[0])),
            self->spins[1] ? gtk_editable_get_text(GTK_EDITABLE(self->spins[1])) : "");
        return hpb_parse_change(text, change, error);
    } else {
        change->value = hpb_setting_info(self->setting)->off_value;
    }
    return true;
}

static void set_value(HpbSettingField *self, HpbChange value) {
    self->syncing = true;
    if (self->toggle) {
        gtk_switch_set_active(self->toggle, value.value != 0);
    } else if (self->choice) {
        gtk_drop_down_set_selected(self->choice, (guint)value.value);
    } else if (self->checks[0]) {
        hpb_settings_change(&self->ticked, value);
        for (HpbRescue step = 1; step <= HPB_MAX_RESCUES; step++)
            gtk_check_button_set_active(self->checks[step - 1],
                                        hpb_settings_rescues(&self->ticked, step));
        number_steps(self);
    } else {
        bool off = self->off && value.value == hpb_setting_info(self->setting)->off_value;
        if (self->off)
            gtk_check_button_set_active(self->off, off);
        for (int i = 0; i < 2 && self->spins[i] && !off; i++)
            set_number(self, self->spins[i], i ? value.second : value.value);
    }
    self->syncing = false;
}

void hpb_setting_field_show(HpbSettingField *self, const HpbSettings *settings) {
    HpbChange old, value = hpb_settings_get(settings, self->setting);
    if (!hpb_setting_field_read(self, &old, NULL) || old.value != value.value ||
        old.second != value.second)
        set_value(self, value);
}

HpbSettingField *hpb_setting_field_new(const HpbSettings *settings, HpbSetting setting,
                                       HpbUnit unit) {
    const HpbSettingInfo *info = hpb_setting_info(setting);
    g_autofree char *tooltip = g_strdup_printf("set %s", info->name);
    HpbSettingField *self = g_object_new(HPB_TYPE_SETTING_FIELD, "name", info->name, "orientation",
                                         GTK_ORIENTATION_VERTICAL, "tooltip-text", tooltip, NULL);
    self->setting = setting;
    self->unit = unit;
    switch (info->form) {
    case HPB_FORM_NUMBER:
    case HPB_FORM_RANGE:
        add_numbers(self, settings);
        break;
    case HPB_FORM_STEPS:
        add_steps(self, settings);
        break;
    case HPB_FORM_WORD:
        if (hpb_setting_is_switch(setting)) {
            self->toggle = g_object_new(GTK_TYPE_SWITCH, "halign", GTK_ALIGN_START, NULL);
            add(self, GTK_WIDGET(self->toggle), "notify::active");
        } else {
            add_choice(self);
        }
        break;
    }
    set_value(self, hpb_settings_get(settings, setting));
    return self;
}

static void hpb_setting_field_class_init(HpbSettingFieldClass *class) {
    changed_signal = g_signal_new("changed", HPB_TYPE_SETTING_FIELD, G_SIGNAL_RUN_LAST, 0, NULL,
                                  NULL, NULL, G_TYPE_NONE, 0);
}

static void hpb_setting_field_init(HpbSettingField *self) { gtk_box_set_spacing(GTK_BOX(self), 2); }
