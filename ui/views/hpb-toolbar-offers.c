/* Shows only the operations that the machine has, and says why one cannot be used now. */
#include "hpb-toolbar-private.h"

#include <glib/gi18n.h>

#define LONGEST_NAME 6 /* on a button */

/* Enables a button's action, or gives the reason why not as its tooltip. */
static void offer(HpbToolbar *self, GtkWidget *button, HpbOpKind kind, const char *lack,
                  const char *purpose) {
    const char *reason = hpb_model_get_obstacle(self->model);
    reason = reason ? reason : hpb_refusal_message(hpb_heap_refusal(moment_of(self)->heap, kind));
    reason = reason ? reason : lack;
    hpb_action_enable(G_ACTION_MAP(self->actions),
                      strchr(gtk_actionable_get_action_name(GTK_ACTIONABLE(button)), '.') + 1,
                      !reason);
    gtk_widget_set_tooltip_text(button, reason ? reason : purpose);
}

static void offer_pauses(HpbToolbar *self) {
    const HpbHeap *heap = moment_of(self)->heap;
    bool marking = heap && hpb_heap_is_collecting(heap);
    const char *idle = marking ? NULL : _("Start a collection first.");
    offer(self, self->collect_start, HPB_OP_COLLECT_START,
          marking ? _("A collection is under way.") : NULL,
          _("Start a collection: shade what the roots point to"));
    offer(self, self->collect_step, HPB_OP_COLLECT_STEP, idle, _("Scan the oldest grey block"));
    offer(self, self->collect_finish, HPB_OP_COLLECT_STEP, idle, _("Finish marking, and sweep"));
}

static void offer_operations(HpbToolbar *self) {
    const HpbMoment *moment = moment_of(self);
    const HpbSettings *s = settings_of(self);
    const HpbBlock *target = hpb_toolbar_target(self);
    const char *no_block = target ? NULL : _("Select a block that is in use first.");
    g_autofree char *word = hpb_toolbar_word_for(self, target);
    const char *unnamed = no_block ? no_block : _("No name holds this block’s pointer.");
    const char *no_name = word ? NULL : unnamed;
    bool rooted = word && hpb_toolbar_is_in_root_set(self, target);
    bool shared = !s->stack && s->stack_request;
    bool empty = shared ? !moment->survey->blocks[moment->survey->n_blocks - 1].stacked
                        : !moment->heap || hpb_heap_top(moment->heap) == s->stack;
    offer(self, self->allocate, HPB_OP_ALLOCATE, NULL, _("Allocate a block of this size"));
    offer(self, self->free, HPB_OP_FREE, no_block,
          _("Free the selected block, or else the newest"));
    offer(self, self->insert, HPB_OP_INSERT, NULL,
          _("Add a cell with this key at the tail of the list"));
    offer(self, self->delete, HPB_OP_DELETE, NULL,
          _("Unlink the first cell with this key from the list"));
    offer(self, self->collect, HPB_OP_COLLECT, NULL, _("Reclaim whatever no root leads to"));
    offer(self, self->collect_minor, HPB_OP_COLLECT_MINOR, NULL, _("Collect only the nursery"));
    offer(self, self->push, shared ? HPB_OP_ALLOCATE : HPB_OP_PUSH, NULL,
          _("Push a record on the stack"));
    offer(self, self->pop, shared ? HPB_OP_FREE : HPB_OP_POP,
          empty ? hpb_refusal_message(HPB_CAUSE_STACK_EMPTY) : NULL, _("Pop the top record"));
    offer(self, self->set_root, HPB_OP_ASSIGN,
          rooted && makes_objects(self) ? _("This block is a root already.") : no_name,
          makes_objects(self) ? _("Add the selected block, or else the newest, to the roots")
                              : _("Make root point to the selected block, or else the newest"));
    offer(self, self->write, HPB_OP_WRITE, no_name,
          _("Write an integer or a pointer into a block"));
    offer(self, self->forget, HPB_OP_ASSIGN,
          rooted || hpb_toolbar_name_of(self, target) ? NULL : unnamed,
          rooted ? _("Take the block out of the roots, without freeing it")
                 : _("Set the block’s name to null, without freeing the block"));
    offer(self, self->coalesce, HPB_OP_COALESCE, NULL, _("Merge free blocks that are neighbours"));
    offer(self, self->compact, HPB_OP_COMPACT, NULL, _("Slide the used blocks together"));
    g_autofree char *label = word && g_utf8_strlen(word, -1) <= LONGEST_NAME
                                 ? g_strdup_printf(_("Free %s"), word)
                                 : NULL;
    gtk_button_set_label(GTK_BUTTON(self->free), label ? label : _("Free"));
}

static void show_operations(HpbToolbar *self) {
    const HpbSettings *s = settings_of(self);
    bool editable = hpb_model_get_text(self->model) != NULL,
         cells = hpb_model_has_cells(self->model), blocks = editable && !cells;
    bool collected = hpb_settings_are_collected(s);
    bool is_code = s->transcript != NULL;
    bool merges = !is_code && s->coalesce != HPB_COALESCE_IMMEDIATE &&
                  hpb_setting_applies(s, HPB_SETTING_COALESCE);
    bool slides = blocks && !hpb_heap_refusal(moment_of(self)->heap, HPB_OP_COMPACT);
    /* Bare holes, as in an operating-systems course, hold processes and not pointers. */
    bool has_pointers = collected || s->header || !s->movable;
    gtk_widget_set_visible(self->block_inputs, blocks);
    gtk_widget_set_visible(self->free, blocks);
    gtk_widget_set_visible(self->test, is_code);
    gtk_widget_set_visible(self->settings, !is_code);
    gtk_widget_set_visible(self->cell_inputs, cells);
    gtk_widget_set_visible(self->collect, editable && !is_code && (cells || has_pointers) &&
                                              !hpb_collector(s)->pauses);
    gtk_widget_set_visible(self->pause_buttons, blocks && hpb_collector(s)->pauses);
    gtk_widget_set_visible(self->collect_minor, blocks && hpb_collector(s)->has_nursery);
    gtk_widget_set_visible(self->stack_buttons, blocks && (s->stack || s->stack_request));
    gtk_widget_set_visible(self->set_root, blocks && collected);
    gtk_widget_set_visible(self->write, blocks && has_pointers);
    gtk_widget_set_visible(self->graph, blocks && collected);
    gtk_widget_set_visible(self->compare, !cells);
    gtk_widget_set_visible(self->forget, blocks && has_pointers && s->roots == HPB_ROOTS_NAMES);
    gtk_widget_set_visible(self->tidy_buttons, blocks && (merges || slides));
    gtk_widget_set_visible(self->coalesce, merges);
    gtk_widget_set_visible(self->compact, slides);
}

static const char *action_of(GtkWidget *widget) {
    return GTK_IS_ACTIONABLE(widget) ? gtk_actionable_get_action_name(GTK_ACTIONABLE(widget))
                                     : NULL;
}

/* Gives the menu's item for the same action the state of `button`, which may be in a group. */
static void mirror(HpbToolbar *self, GtkWidget *button, bool shown) {
    for (GtkWidget *item = gtk_widget_get_first_child(self->menu); item;
         item = gtk_widget_get_next_sibling(item)) {
        if (g_strcmp0(action_of(item), action_of(button)) == 0) {
            gtk_widget_set_visible(item, shown && gtk_widget_get_visible(button));
            gtk_widget_set_tooltip_text(item, gtk_widget_get_tooltip_text(button));
        }
    }
}

/* The menu has every button that the row may leave out. */
static void update_menu(HpbToolbar *self) {
    for (GtkWidget *child = gtk_widget_get_first_child(GTK_WIDGET(self->row)); child;
         child = gtk_widget_get_next_sibling(child)) {
        mirror(self, child, true);
        for (GtkWidget *member = gtk_widget_get_first_child(child); member;
             member = gtk_widget_get_next_sibling(member))
            mirror(self, member, gtk_widget_get_visible(child));
    }
}

void hpb_toolbar_update_offers(HpbToolbar *self) {
    offer_operations(self);
    offer_pauses(self);
    show_operations(self);
    update_menu(self);
}
