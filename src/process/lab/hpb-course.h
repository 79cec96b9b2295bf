/* What the courses' labs differ in, and the headers that stand in for theirs. */
#pragma once

#include "hpb-lab.h"

typedef struct {
    const char *key;   /* for JSON */
    const char *label; /* marked for translation */
    HpbSupply supply;
    int align;
    int64_t limit;
} HpbCourseInfo;

/* Returns the static description of `course`. */
const HpbCourseInfo *hpb_course_info(HpbCourse course);

/* Returns the text of a file beside the lab's, owned by the caller, or NULL. */
char *hpb_lab_neighbour(const HpbLab *lab, const char *name);

/* Returns the word size that the flags or the Makefile ask for, or else 0, and says which did. */
int hpb_lab_stated_bits(const HpbLab *lab, HpbOrigin *from);

/* Returns each header's name and then its text, for those that the lab's folder may lack. The
 * caller owns the list. */
char **hpb_stand_in_headers(const HpbLab *lab);
