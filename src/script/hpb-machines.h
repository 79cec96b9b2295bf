/* The machines: files of settings that are built in or lie in the user's data folder. */
#pragma once

#include "hpb-settings.h"

#include <gio/gio.h>

#define HPB_RESOURCE_PATH "/org/heapboard/Heapboard"

typedef struct HpbMachine {
    char *name;
    char *title, *note; /* translated */
    HpbSettings settings;
    char *problem;                  /* why a user's file cannot be used, or NULL */
    const struct HpbMachine *basis; /* for a user's machine, a built-in one that it departs from */
    char *subject, *book;           /* translated; NULL if the file names none */
    bool for_traces;                /* the window offers it beside the fits */
    bool is_code;                   /* it stands for a user's allocator, and no text can name it */
} HpbMachine;

/* Returns every HpbMachine, the built-in ones first. They are read once. Neither they nor the
 * array are ever changed or freed. */
const GPtrArray *hpb_machines(void);

/* Reads a new NAME.machine, and has hpb_machines() return a longer array from now on. Returns NULL
 * if the file cannot be used. Call it from the main thread only. */
const HpbMachine *hpb_machines_add(const char *path, GError **error);

/* Returns the machine called `name`, in any letter case, or NULL with the reason. */
const HpbMachine *hpb_machine_find(const char *name, GError **error);

/* Returns the machine that stands for the allocator in `file`. It is in no list, is never freed,
 * and is written in any text as its `basis`, whose settings it has. */
const HpbMachine *hpb_machine_of_code(const char *file);

/* Returns the folder that users' machine files are read from, owned by the caller. */
char *hpb_machines_folder(void);

/* Returns a built-in text file under HPB_RESOURCE_PATH, owned by the caller, or NULL. */
char *hpb_resource_text(const char *path);

/* Returns the lines of a built-in list of names, owned by the caller. */
char **hpb_resource_list(const char *path);
