/* The public questions about two shapes: checks, and the change of frame about the dispatch. */
#include "base/error.h"
#include "base/simd.h"
#include "narrowphase/cd_dual/cd_dual.h"
#include "narrowphase/dispatch.h"
#include "narrowphase/shapes/hull.h"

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

cairn_status cairn_pair_travel(const cairn_pair_def *pair, cairn_vec3 direction,
                               cairn_travel *result)
{
    if (!check_query(pair, result) || !cairn__check_vector(direction, "direction") ||
        !cairn__check_positive(dvec3_length(dvec3_from(direction)), "the length of direction"))
        return CAIRN_ERROR_ARGUMENT;
    const cairn_solver solver =
        pair->solver == CAIRN_SOLVER_AUTO ? CAIRN_SOLVER_CD_DUAL : pair->solver;
    if (solver != CAIRN_SOLVER_CD_DUAL || !shape_is_polytope(pair->shape_a) ||
        !shape_is_polytope(pair->shape_b))
        return refuse(solver, "travel");
    const transform frame = transform_from_pose(pair->pose_a);
    const shape_pair placed = pair_in_frame(pair, &frame);
    const dvec3 along =
        dvec3_unit_or(dmat3_unapply(&frame.rotation, dvec3_from(direction)), (dvec3){0, 1, 0});
    dual_touch touch = cairn__dual_enter(&placed, along, DBL_MAX);
    if (touch.overlap) touch = cairn__dual_leave(&placed, along);
    *result = (cairn_travel){.overlap = touch.overlap,
                             .touches = touch.touches,
                             .converged = touch.converged,
                             .iterations = touch.iterations};
    if (!touch.touches) return CAIRN_OK;
    result->distance = (float)touch.distance;
    result->normal = vec3_from(dmat3_apply(&frame.rotation, touch.normal));
    result->point = transform_apply(&frame, touch.on_a);
    return CAIRN_OK;
}
