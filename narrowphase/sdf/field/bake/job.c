/* Progress and cancelling, between rounds of parallel work. */
#include "narrowphase/sdf/field/bake/job.h"

#include "base/error.h"
#include "base/scalar.h"

/* A loop reports this often, unless a round would then leave workers with under a few grains. */
enum { ROUNDS = 32, GRAINS_EACH = 8 };

typedef struct loop_round {
    task_range *range;
    void *context;
    int first;
} loop_round;

void cairn__bake_stage(bake_job *job, float share)
{
    job->stage_start = job->stage_end;
    job->stage_end += share * (job->end - job->stage_end);
}

bool cairn__bake_report(const bake_job *job, float fraction)
{
    const float done = job->stage_start + fraction * (job->stage_end - job->stage_start);
    if (!job->def->progress ||
        job->def->progress(job->def->context, min_float(done, job->stage_end)))
        return true;
    cairn__fail(CAIRN_ERROR_CANCELLED, "the bake was cancelled");
    return false;
}

static void run_round(void *context, int begin, int end, int worker)
{
    const loop_round *round = context;
    round->range(round->context, round->first + begin, round->first + end, worker);
}

bool cairn__bake_loop(bake_job *job, float share, int count, int grain, task_range *range,
                      void *context)
{
    cairn__bake_stage(job, share);
    const int size =
        grain * max_int(count / grain / ROUNDS, GRAINS_EACH * cairn__tasks_worker_count(job->pool));
    for (loop_round round = {range, context, 0}; round.first < count; round.first += size) {
        if (!cairn__bake_report(job, (float)round.first / (float)count)) return false;
        cairn__tasks_for(job->pool, min_int(size, count - round.first), grain, run_round, &round);
    }
    return true;
}
