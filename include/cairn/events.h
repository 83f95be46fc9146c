/* What happened in the last step, and the contacts it left. */
#ifndef CAIRN_EVENTS_H
#define CAIRN_EVENTS_H

#include <cairn/joint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A body that the step moved. */
typedef struct cairn_move_event {
    cairn_pose pose;
    cairn_body body;
    uint64_t user_data;
    bool fell_asleep;
} cairn_move_event;

/* Two bodies that began to touch, or that hit. */
typedef struct cairn_contact_event {
    cairn_body a, b;
    cairn_dvec3 point;
    cairn_vec3 normal; /* from a to b */
    float speed;       /* at which they closed, m/s */
    float impulse;     /* applied along the normal over the step, N s */
} cairn_contact_event;

/* Two bodies that ceased to touch. Either may have been destroyed since the step before. */
typedef struct cairn_end_event {
    cairn_body a, b;
} cairn_end_event;

/* A body that entered or left a sensor. On leaving, either may have been destroyed. */
typedef struct cairn_sensor_event {
    cairn_body sensor, visitor;
} cairn_sensor_event;

/* A joint that its load destroyed. */
typedef struct cairn_break_event {
    cairn_joint joint; /* no longer valid */
    cairn_body a, b;
    uint64_t user_data;
} cairn_break_event;

/* The world owns these lists. They last until its next step or restore. */
typedef struct cairn_events {
    const cairn_move_event *moved;
    const cairn_contact_event *begun, *hits;
    const cairn_end_event *ended;
    const cairn_sensor_event *entered, *left;
    const cairn_break_event *broken;
    const cairn_body *lost; /* flung past the limits of place or speed, and so disabled */
    int moved_count, begun_count, hit_count, ended_count;
    int entered_count, left_count, broken_count, lost_count;
} cairn_events;

/* The last step's events, borrowed from the world. */
CAIRN_API cairn_events cairn_world_events(const cairn_world *world);

/* One patch of contact, as the last step found it. Concave bodies may share several. */
typedef struct cairn_contact {
    cairn_body a, b;
    cairn_vec3 normal; /* from a to b */
    cairn_solver solver;
    int point_count;
    cairn_dvec3 points[4];
    float separations[4]; /* negative where they overlap, m */
    float forces[4];      /* along the normal, as the step ended, N */
} cairn_contact;

/* Writes up to `capacity` of the patches that touch `body`, or of all if that is null, and returns
 * how many there are. */
CAIRN_API int cairn_world_contacts(const cairn_world *world, cairn_body body,
                                   cairn_contact *contacts, int capacity);

#ifdef __cplusplus
}
#endif
#endif
