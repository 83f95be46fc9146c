/* What every stage of a bake shares: memory, threads, progress and cancelling. */
#ifndef CAIRN_NARROWPHASE_SDF_FIELD_BAKE_JOB_H
#define CAIRN_NARROWPHASE_SDF_FIELD_BAKE_JOB_H

#include "base/memory.h"
#include "base/tasks.h"

#include <cairn/sdf.h>

typedef struct bake_job {
    const cairn_sdf_bake_def *def;
    const cairn_allocator *allocator;
    task_pool *pool;
    cairn_simd simd;
    float stage_start, stage_end; /* fractions of the whole */
    float end;                    /* the fraction that the stages in hand lead up to */
} bake_job;

/* Begins a stage that takes this `share` of the work that is left. */
void cairn__bake_stage(bake_job *job, float share);

/* Says how much of the stage is done. False, with an error, if the user cancels. */
bool cairn__bake_report(const bake_job *job, float fraction);

/* A stage that is one parallel loop, with reports along the way. False if cancelled. */
bool cairn__bake_loop(bake_job *job, float share, int count, int grain, task_range *range,
                      void *context);

#endif
