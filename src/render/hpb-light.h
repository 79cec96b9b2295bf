/* Lighting one caller's blocks in a drawing of the heap. */
#pragma once

#include "hpb-callers.h"
#include "hpb-scene.h"
#include "hpb-timeline.h"

/* Underlines the blocks of `caller` wherever `scene`, a drawing of `moment`, shows addresses. */
void hpb_light_caller(HpbScene *scene, const HpbMoment *moment, const HpbScript *trace,
                      HpbCallerId caller);
