/* Trajectories as CSV (RFC 4180), a row for each body at each step. */
#include "demos/cli/run.h"

#include <stdio.h>
#include <string.h>

static bool put(cairn_writer *csv, const char *text)
{
    return cairn_writer_write(csv, text, strlen(text)) == CAIRN_OK;
}

/* A leading apostrophe keeps a spreadsheet from running a name such as "=1+1" as a formula. */
static bool put_name(cairn_writer *csv, const char *name)
{
    if (!*name) return true;
    bool written = put(csv, strchr("=+-@\t\r\n", *name) ? "\"'" : "\"");
    for (; *name && written; name++)
        written = *name == '"' ? put(csv, "\"\"") : cairn_writer_write(csv, name, 1) == CAIRN_OK;
    return written && put(csv, "\"");
}

bool write_csv_header(cairn_writer *csv)
{
    return put(csv, "step,time,body,name,x,y,z,qx,qy,qz,qw,vx,vy,vz,wx,wy,wz,asleep\n");
}

static bool write_row(cairn_writer *csv, const simulation *run, int index)
{
    const cairn_body body = run->bodies[index];
    const cairn_pose pose = cairn_body_pose(run->world, body);
    const cairn_quat q = pose.rotation;
    const cairn_vec3 v = cairn_body_velocity(run->world, body);
    const cairn_vec3 w = cairn_body_angular_velocity(run->world, body);
    char start[64], state[512];
    (void)snprintf(start, sizeof start, "%d,%.7g,%d,", run->sums.steps,
                   run->sums.steps * (double)run->scene->timestep, index);
    (void)snprintf(state, sizeof state,
                   ",%.17g,%.17g,%.17g,%.9g,%.9g,%.9g,%.9g,%.9g,%.9g,%.9g,%.9g,%.9g,%.9g,%d\n",
                   pose.position.x, pose.position.y, pose.position.z, (double)q.x, (double)q.y,
                   (double)q.z, (double)q.w, (double)v.x, (double)v.y, (double)v.z, (double)w.x,
                   (double)w.y, (double)w.z, cairn_body_is_asleep(run->world, body));
    return put(csv, start) && put_name(csv, run->scene->bodies[index].name) && put(csv, state);
}

bool write_csv_rows(cairn_writer *csv, const simulation *run)
{
    for (int i = 0; i < run->scene->body_count; i++)
        if (run->scene->bodies[i].def.motion != CAIRN_MOTION_STATIC && !write_row(csv, run, i))
            return false;
    return true;
}
