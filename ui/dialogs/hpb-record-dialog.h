/* Asks for a command, and records it.
 *
 * Signal: "recorded" (HpbRecordJob *job), as the dialog closes. Its one handler owns the job. */
#pragma once

#include "hpb-record-job.h"

#include <gtk/gtk.h>

#define HPB_TYPE_RECORD_DIALOG (hpb_record_dialog_get_type())
G_DECLARE_FINAL_TYPE(HpbRecordDialog, hpb_record_dialog, HPB, RECORD_DIALOG, GtkWindow)

/* Returns a dialog with no command, owned by GTK. */
HpbRecordDialog *hpb_record_dialog_new(void);
