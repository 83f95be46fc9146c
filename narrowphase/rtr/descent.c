/* Algorithm 2 of An et al., with three changes. The tangent plane has two dimensions, so the
 * subproblem is solved directly and not by conjugate gradients. A failed step shrinks the region to
 * where the slopes at its ends put the valley, and not by a fixed quarter. The last Newton step is
 * applied to the answer without being measured. */
#include "narrowphase/rtr/descent.h"

#include "base/compiler.h"

/* The trust region, in tangents of the angle. */
static const double FIRST_RADIUS = 0.5, GREATEST_RADIUS = 1;

/* Ratios of real to predicted decrease, below which the region shrinks and above which it grows. */
static const double POOR_FIT = 0.25, GOOD_FIT = 0.75;

/* A change in the overlap below this share of the coordinates is lost in rounding. */
static const double RESOLUTION = 4 * DBL_EPSILON;

/* Ten times what ordinary pairs need. */
enum { MAX_STEPS = 100 };

/* The overlap near a normal, to second order. */
typedef struct model {
    dvec2 gradient;
    sym2 hessian;
} model;

static ALWAYS_INLINE void measure(smooth_pair *pair, dvec3 normal, estimate *at)
{
    at->frame = pair->line ? (dmat3){dvec3_cross(*pair->line, normal), *pair->line, normal}
                           : frame_around(normal);
    const dmat3 turned = frame_for_b(pair->b_in_a, &at->frame);
    const dvec3 offset = dmat3_unapply(&at->frame, dvec3_sub(pair->point, pair->b_in_a->position));
    const support_jet a = pair->a ? smooth_jet(pair->a, &at->frame) : (support_jet){0};
    const support_jet b = smooth_jet(pair->b, &turned);
    at->a = a;
    at->sum =
        (support_jet){dvec3_add(dvec3_add(a.point, offset), b.point), sym2_add(a.radii, b.radii)};
    pair->iterations++;
}

/* Equations 11 and 12. The normal to a line has no slope to follow along it. */
static ALWAYS_INLINE model model_at(const smooth_pair *pair, const estimate *at)
{
    const sym2 hessian = sym2_shifted(at->sum.radii, -at->sum.point.z);
    if (pair->line) return (model){{at->sum.point.x, 0}, {hessian.xx, 0, pair->size}};
    return (model){across_of(at->sum.point), hessian};
}

static double predicted_decrease(const model *m, dvec2 step)
{
    return -dvec2_dot(dvec2_along(m->gradient, sym2_apply(m->hessian, step), 0.5), step);
}

/* The model's minimum on the region's rim. It is the Newton step of a Hessian that is shifted until
 * the step fits; along the Hessian's axes that is one equation in the shift (More and Sorensen,
 * 1983), and the first guess at it is never out by more than a factor of root 2 in length. */
static dvec2 step_to_rim(const model *m, double radius, double noise)
{
    const principal_axes axes = sym2_axes(m->hessian);
    const dvec2 u = axes.along_least, v = dvec2_turned(u);
    /* On a ridge or a saddle there is no slope, and either way is down. */
    const double along_u = dvec2_dot(m->gradient, u), slope_v = dvec2_dot(m->gradient, v);
    const double slope_u = copysign(max_double(fabs(along_u), noise), along_u);
    const double spread = axes.greatest - axes.least, inverse = 1 / radius;
    const double least = max_double(
        max_double(fabs(slope_u) * inverse, fabs(slope_v) * inverse - spread), axes.least);
    const double y = -slope_v / (least + spread);
    const double x = -slope_u / least;
    const double scale = min_double(radius / sqrt(x * x + y * y), 1);
    return dvec2_along(dvec2_scale(u, x * scale), v, y * scale);
}

/* What share of a failed step leads to the valley that it crossed: where the tangents at its two
 * ends meet. */
static double share_to_valley(const estimate *from, const estimate *to, dvec2 step)
{
    const dvec3 heading = dvec3_along(dvec3_scale(from->frame.x, step.x), from->frame.y, step.y);
    const double first = dvec2_dot(across_of(from->sum.point), step);
    const double last = dvec2_dot(across_of(to->sum.point), frame_across(&to->frame, heading));
    if (last <= 0) return 0.5;
    const double rise = to->sum.point.z - from->sum.point.z;
    return clamp_double((last - rise) / (last - first), 0.02, 0.75);
}

static ALWAYS_INLINE void conclude(const smooth_pair *pair, const estimate *at, dvec2 step,
                                   bool converged, local_minimum *found)
{
    const dvec2 slide = sym2_apply(at->a.radii, step);
    dvec3 moved = dvec3_add(at->a.point, (dvec3){slide.x, slide.y, -0.5 * dvec2_dot(slide, step)});
    if (pair->line) moved.y = -(at->sum.point.y + at->sum.radii.xy * step.x);
    found->normal = frame_tilted(&at->frame, step);
    found->on_a = dvec3_add(pair->point, dmat3_apply(&at->frame, moved));
    found->depth = at->sum.point.z + 0.5 * dvec2_dot(across_of(at->sum.point), step);
    found->converged = converged;
}

void cairn__descend(smooth_pair *pair, dvec3 normal, double limit, local_minimum *found)
{
    estimate *at = &found->last, next;
    const double settled = pair->last_step * pair->last_step, area = pair->size * pair->size;
    double radius = FIRST_RADIUS;
    bool converged = false;
    measure(pair, normal, at);
    for (int steps = 0; steps < MAX_STEPS; steps++) {
        if ((converged = -at->sum.point.z > limit)) break;
        const model m = model_at(pair, at);
        const bool level = dvec2_dot(m.gradient, m.gradient) <= settled * area;
        const bool convex = sym2_is_positive(m.hessian);
        dvec2 step = convex ? dvec2_scale(sym2_solve(m.hessian, m.gradient), -1) : (dvec2){0, 0};
        const double squared = dvec2_dot(step, step);
        if (convex && level && squared <= settled) {
            conclude(pair, at, step, true, found);
            return;
        }

        const double noise =
            RESOLUTION * (pair->size + fabs(at->a.point.z) + fabs(at->sum.point.z - at->a.point.z) +
                          pair->b->base.reach);
        const bool inside = convex && squared <= radius * radius;
        if (!inside) step = step_to_rim(&m, radius, noise);
        const double predicted = predicted_decrease(&m, step);
        if (!(predicted > noise)) {
            conclude(pair, at, inside && squared <= settled ? step : (dvec2){0, 0}, level || inside,
                     found);
            return;
        }

        measure(pair, frame_tilted(&at->frame, step), &next);
        const double decrease = at->sum.point.z - next.sum.point.z;
        if (decrease < POOR_FIT * predicted) {
            const double share = share_to_valley(at, &next, step);
            radius = sqrt(dvec2_dot(step, step)) * (decrease > 0 ? 1 - share : share);
        } else if (!inside && decrease > GOOD_FIT * predicted) {
            radius = min_double(2 * radius, GREATEST_RADIUS);
        }
        if (decrease > 0) *at = next;
    }
    conclude(pair, at, (dvec2){0, 0}, converged, found);
}
