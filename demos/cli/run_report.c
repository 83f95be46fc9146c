/* What a run found, for people and as JSON. */
#include "demos/cli/run.h"

#include <inttypes.h>
#include <stdio.h>

static double mean(const totals *sums, double sum)
{
    return sums->steps > 0 ? sum / sums->steps : 0;
}

static double share(const totals *sums, double ms)
{
    return sums->step_ms > 0 ? ms / sums->step_ms : 0;
}

static const char *plural(int count, const char *one, const char *many)
{
    return count == 1 ? one : many;
}

void print_run_summary(const simulation *run)
{
    const totals *sums = &run->sums;
    const cairn_world_stats stats = cairn_world_stats_of(run->world);
    printf("%s: %d %s, %d %s\n", run->path, stats.bodies, plural(stats.bodies, "body", "bodies"),
           stats.joints, plural(stats.joints, "joint", "joints"));
    printf("%d %s (%.4g s) on %d %s with %s; %d awake at the end\n\n", sums->steps,
           plural(sums->steps, "step", "steps"), sums->steps * (double)run->scene->timestep,
           run->threads, plural(run->threads, "thread", "threads"), cairn_simd_name(stats.simd),
           stats.awake_bodies);

    printf("Mean step     %9.3f ms   %3.0f%% serial\n", mean(sums, sums->step_ms),
           100 * share(sums, sums->serial_ms));
    for (int i = 0; i < STAGE_COUNT; i++)
        printf("  %-12s%9.3f ms   %3.0f%%\n", cairn_stage_name((cairn_stage)i),
               mean(sums, sums->stage_ms[i]), 100 * share(sums, sums->stage_ms[i]));
    printf("Slowest step  %9.3f ms   at step %d\n\n", sums->slowest_ms, sums->slowest_step);

    printf("Pairs a step\n  %-12s%9.1f\n", "recycled", mean(sums, (double)sums->recycled_pairs));
    for (int i = CAIRN_SOLVER_AUTO + 1; i < SOLVER_COUNT; i++)
        if (sums->solver_pairs[i] > 0)
            printf("  %-12s%9.1f\n", cairn_solver_name((cairn_solver)i),
                   mean(sums, (double)sums->solver_pairs[i]));
    printf("\nHash %016" PRIx64 "\n", cairn_world_hash(run->world));
}

static void print_body(const cairn_world *world, cairn_body body)
{
    const cairn_pose pose = cairn_body_pose(world, body);
    const float rotation[] = {pose.rotation.x, pose.rotation.y, pose.rotation.z, pose.rotation.w};
    printf("{");
    print_dvec3("position", pose.position);
    for (int i = 0; i < 4; i++) {
        printf("%s", i == 0 ? ", \"rotation\": [" : ", ");
        print_float(rotation[i]);
    }
    printf("], ");
    print_vec3("velocity", cairn_body_velocity(world, body));
    printf(", ");
    print_vec3("angular_velocity", cairn_body_angular_velocity(world, body));
    printf(", \"asleep\": %s", cairn_body_is_asleep(world, body) ? "true" : "false");
    printf("%s}", cairn_body_is_enabled(world, body) ? "" : ", \"lost\": true");
}

void print_run_json(const simulation *run)
{
    const totals *sums = &run->sums;
    printf("{\"steps\": %d, \"step_ms\": %.6g, \"hash\": \"%016" PRIx64 "\",\n", sums->steps,
           mean(sums, sums->step_ms), cairn_world_hash(run->world));
    printf(" \"threads\": %d, \"simd\": \"%s\", ", run->threads,
           cairn_simd_name(cairn_world_stats_of(run->world).simd));
    printf("\"slowest_step\": %d, \"slowest_step_ms\": %.6g, \"serial_share\": %.4g,\n",
           sums->slowest_step, sums->slowest_ms, share(sums, sums->serial_ms));

    printf(" \"stage_ms\": {");
    for (int i = 0; i < STAGE_COUNT; i++)
        printf("%s\"%s\": %.6g", i > 0 ? ", " : "", cairn_stage_name((cairn_stage)i),
               mean(sums, sums->stage_ms[i]));
    printf("},\n \"pairs\": {\"recycled\": %lld", sums->recycled_pairs);
    for (int i = CAIRN_SOLVER_AUTO + 1; i < SOLVER_COUNT; i++)
        printf(", \"%s\": %lld", cairn_solver_name((cairn_solver)i), sums->solver_pairs[i]);

    printf("},\n \"bodies\": [");
    for (int i = 0; i < run->scene->body_count; i++) {
        printf("%s\n  ", i > 0 ? "," : "");
        print_body(run->world, run->bodies[i]);
    }
    printf("]}\n");
}
