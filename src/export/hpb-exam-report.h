/* The report of an exam. Each result is owned by the caller. */
#pragma once

#include "hpb-exam.h"

/* Returns the report for people. */
char *hpb_exam_text(const HpbExam *exam);

/* Returns the report as JSON. */
char *hpb_exam_json(const HpbExam *exam);

/* Returns calls a second in a few characters, such as "12.3 M"; a dash for 0. */
char *hpb_speed_text(double speed);
