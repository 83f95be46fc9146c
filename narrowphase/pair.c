/* The public questions about two shapes: checks, and the change of frame about the dispatch. */
#include "base/error.h"
#include "base/simd.h"
#include "narrowphase/dispatch.h"

const char *cairn_solver_name(cairn_solver solver)
{
    static const char *const NAMES[SOLVER_COUNT] = {"auto",    "closed-form", "gjk",
                                                    "cd-dual", "rtr",         "sdf"};
    return (unsigned)solver < SOLVER_COUNT ? NAMES[solver] : NULL;
}

cairn_pair_def cairn_pair_defaults(void)
{
    return (cairn_pair_def){.pose_a = cairn_pose_identity(), .pose_b = cairn_pose_identity()};
}

static bool check_query(const cairn_pair_def *def, const void *result)
{
    if (!check_pointer(def, "pair") || !check_pointer(result, "result") ||
        !check_pointer(def->shape_a, "shape_a") || !check_pointer(def->shape_b, "shape_b") ||
        !cairn__check_pose(def->pose_a, "pose_a") || !cairn__check_pose(def->pose_b, "pose_b"))
        return false;
    if (cairn_solver_name(def->solver)) return true;
    cairn__fail(CAIRN_ERROR_ARGUMENT, "solver is %d, which is not a solver", (int)def->solver);
    return false;
}

static shape_pair pair_in_frame(const cairn_pair_def *def, const transform *frame_a)
{
    const transform frame_b = transform_from_pose(def->pose_b);
    return (shape_pair){def->shape_a, def->shape_b, transform_relative(frame_a, &frame_b),
                        cairn__simd_best()};
}

static cairn_status refuse(cairn_solver solver, const char *question)
{
    return cairn__fail(CAIRN_ERROR_UNSUPPORTED, "solver %s cannot find the %s of these two shapes",
                       cairn_solver_name(solver), question);
}

cairn_status cairn_pair_overlap(const cairn_pair_def *pair, cairn_overlap *result)
{
    if (!check_query(pair, result)) return CAIRN_ERROR_ARGUMENT;
    const transform frame = transform_from_pose(pair->pose_a);
    const shape_pair placed = pair_in_frame(pair, &frame);
    pair_cache cold = {0};
    const cairn_overlap found = cairn__overlap_by(pair->solver, &placed, &cold);
    if (found.solver == CAIRN_SOLVER_AUTO) return refuse(pair->solver, "overlap");
    *result = found;
    return CAIRN_OK;
}

cairn_status cairn_pair_distance(const cairn_pair_def *pair, cairn_distance *result)
{
    if (!check_query(pair, result)) return CAIRN_ERROR_ARGUMENT;
    const transform frame = transform_from_pose(pair->pose_a);
    const shape_pair placed = pair_in_frame(pair, &frame);
    pair_cache cold = {0};
    const pair_distance found = cairn__distance_by(pair->solver, &placed, DBL_MAX, &cold);
    if (found.solver == CAIRN_SOLVER_AUTO) return refuse(pair->solver, "distance");

    const dvec3 normal = dmat3_apply(&frame.rotation, found.normal);
    const dvec3 on_a = transform_apply(&frame, found.on_a);
    *result = (cairn_distance){.distance = (float)found.distance,
                               .normal = vec3_from(normal),
                               .point_a = on_a,
                               .point_b = dvec3_along(on_a, normal, found.distance),
                               .converged = found.converged,
                               .solver = found.solver,
                               .iterations = found.iterations};
    return CAIRN_OK;
}
