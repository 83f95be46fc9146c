/* Finding an SDF pair's contacts in one pose. */
#ifndef CAIRN_NARROWPHASE_SDF_SEARCH_H
#define CAIRN_NARROWPHASE_SDF_SEARCH_H

#include "narrowphase/sdf/survey.h"

enum { MAX_ANCHORS = 10 };

/* Where a descent ended, in its own solid's frame. */
typedef struct anchor {
    vec3 position, normal;
    float flatness;
    uint32_t id;
} anchor;

typedef struct anchor_set {
    uint32_t count;
    anchor items[MAX_ANCHORS];
} anchor_set;

typedef struct contact_search {
    survey survey;
    anchor_set last, next;
    float clearance; /* if there is no find */
} contact_search;

/* The second is cut short if the pair turns out to be crossed. */
typedef enum search_aim { SEARCH_ALWAYS, SEARCH_IF_CLEAR } search_aim;

/* Starts from `last`, and fills in the rest. */
void cairn__sdf_search(contact_search *c, const shape_pair *pair, double margin, search_aim aim);

#endif
