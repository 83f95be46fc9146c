/* Fitting a smooth hull to a convex hull, by least squares on their support functions. It starts
 * from the simplified hull, shrunk to allow for the blend's swelling. The Gauss-Newton matrix is
 * bounded by one 3 x 3 block for each point, so a round moves every point at once and solves
 * nothing larger; momentum makes up for the bound's caution. */
#include "base/error.h"
#include "narrowphase/shapes/hull.h"
#include "narrowphase/shapes/smooth/blend.h"

#include <string.h>

enum {
    FITTED_DIRECTIONS = 768, /* and this many more for each point: */
    DIRECTIONS_PER_POINT = 12,
    CHECKED_DIRECTIONS = 8192,
    ROUNDS = 120 /* enough for mean errors of 0.2% on scans, in a tenth of a second */
};

static const double MOMENTUM = 0.85;

/* Added to a block's diagonal as a share of its trace, for a point that few directions see. */
static const double DAMPING = 1e-3;

/* The least inner radius, as a share of the reach. Round a thinner solid, rounding can leave the
 * fitted points all to one side of their centre. */
static const double THINNEST = 1e-5;

static const double SHARPNESSES[] = {5, 10, 20, 40, 80};

typedef struct target {
    dvec3 direction;
    double height; /* of the hull, above its centre */
} target;

typedef struct point_step {
    dvec3 pull, last_move;
    dmat3 block;
} point_step;

typedef struct candidate {
    dvec3 points[CAIRN_SMOOTH_MAX_POINTS]; /* less the hull's centre */
    double sharpness, error;
} candidate;

typedef struct fitting {
    const cairn_shape *hull;
    int count, target_count;
    dvec3 start[CAIRN_SMOOTH_MAX_POINTS];
    point_step steps[CAIRN_SMOOTH_MAX_POINTS];
    candidate now, best;
    target targets[];
} fitting;

/* One of `count` directions, spread evenly on a golden spiral. */
static dvec3 spiral_direction(int index, int count)
{
    const double y = 1 - (2 * index + 1.0) / count, radius = sqrt(1 - y * y);
    const double angle = index * PI * (3 - sqrt(5));
    return (dvec3){radius * cairn__cos(angle), y, radius * cairn__sin(angle)};
}

static target target_along(const cairn_shape *hull, dvec3 direction)
{
    uint32_t hint = 0;
    const dvec3 point = shape_support(hull, direction, &hint);
    return (target){direction, dvec3_dot(dvec3_sub(point, hull->centre), direction)};
}

/* The x for which m x = v, by Cramer's rule; zero if there is none. */
static dvec3 solve(const dmat3 *m, dvec3 v)
{
    const dmat3 cofactors = {dvec3_cross(m->y, m->z), dvec3_cross(m->z, m->x),
                             dvec3_cross(m->x, m->y)};
    const double determinant = dvec3_dot(m->x, cofactors.x);
    return determinant > DBL_MIN ? dvec3_scale(dmat3_unapply(&cofactors, v), 1 / determinant)
                                 : (dvec3){0};
}

static dmat3 shifted(dmat3 m, double share_of_trace)
{
    const double shift = share_of_trace * (m.x.x + m.y.y + m.z.z);
    m.x.x += shift;
    m.y.y += shift;
    m.z.z += shift;
    return m;
}

/* Every other direction leans to the hull's thin axes, where most of a plate's surface faces. */
static void set_targets(fitting *f)
{
    const dmat3 negated = shifted(f->hull->inertia, -0.5);
    const dmat3 spread = {dvec3_neg(negated.x), dvec3_neg(negated.y), dvec3_neg(negated.z)};
    for (int i = 0; i < f->target_count; i++) {
        const dvec3 even = spiral_direction(i, f->target_count);
        const dvec3 leaning = dvec3_unit_or(solve(&spread, even), even);
        f->targets[i] = target_along(f->hull, i % 2 ? even : leaning);
    }
}

/* Adds up each point's pull and block, and returns the sum of the squared errors. */
static double gather(fitting *f, const blend *b)
{
    double squares = 0;
    for (const target *t = f->targets; t < f->targets + f->target_count; t++) {
        blend_terms terms;
        cairn__blend_terms(b, t->direction, &terms);
        const double error = t->height - terms.h;
        double total = 0;
        for (int i = 0; i < terms.count; i++) {
            terms.weight[i] *= terms.scale * terms.height[i] / terms.h;
            total += terms.weight[i];
        }
        for (int i = 0; i < terms.count; i++) {
            point_step *step = &f->steps[terms.index[i]];
            const dvec3 d = t->direction, share = dvec3_scale(d, terms.weight[i] * total);
            step->pull = dvec3_along(step->pull, d, terms.weight[i] * error);
            step->block = (dmat3){dvec3_along(step->block.x, d, share.x),
                                  dvec3_along(step->block.y, d, share.y),
                                  dvec3_along(step->block.z, d, share.z)};
        }
        squares += error * error;
    }
    return squares;
}

static void start_shrunk(fitting *f, const blend *b)
{
    memcpy(f->now.points, f->start, sizeof f->start);
    memset(f->steps, 0, sizeof f->steps);
    double wanted = 0, got = 0;
    for (const target *t = f->targets; t < f->targets + f->target_count; t++) {
        blend_terms terms;
        cairn__blend_terms(b, t->direction, &terms);
        wanted += t->height;
        got += terms.h;
    }
    for (int i = 0; i < f->count; i++) f->now.points[i] = dvec3_scale(f->start[i], wanted / got);
}

static void fit_with(fitting *f, double sharpness)
{
    const blend b = cairn__blend_of(f->now.points, f->count, sharpness);
    f->now.sharpness = sharpness;
    f->now.error = DBL_MAX;
    start_shrunk(f, &b);
    for (int round = 0; round < ROUNDS; round++) {
        const double before = f->now.error;
        f->now.error = gather(f, &b);
        if (f->now.error < f->best.error) f->best = f->now;
        for (int i = 0; i < f->count; i++) {
            point_step *step = &f->steps[i];
            const dmat3 damped = shifted(step->block, DAMPING);
            const dvec3 move = dvec3_along(solve(&damped, step->pull), step->last_move,
                                           f->now.error < before ? MOMENTUM : 0);
            f->now.points[i] = dvec3_add(f->now.points[i], move);
            *step = (point_step){.last_move = move};
        }
    }
}

static double error_along(const fitting *f, const blend *b, dvec3 direction)
{
    blend_terms terms;
    cairn__blend_terms(b, direction, &terms);
    return fabs(terms.h - target_along(f->hull, direction).height);
}

/* On directions that the fit has not seen, and on the hull's faces, where it bulges most. */
static void measure_errors(const fitting *f, cairn_smooth_fit *fit)
{
    const blend b = cairn__blend_of(f->best.points, f->count, f->best.sharpness);
    const polytope *p = as_polytope(f->hull);
    double sum = 0, worst = 0;
    for (int i = 0; i < CHECKED_DIRECTIONS; i++) {
        const double error = error_along(f, &b, spiral_direction(i, CHECKED_DIRECTIONS));
        sum += error;
        worst = max_double(worst, error);
    }
    for (int i = 0; i < p->face_count; i++)
        worst = max_double(worst, error_along(f, &b, p->planes[i].normal));
    fit->mean_error = (float)(sum / CHECKED_DIRECTIONS);
    fit->max_error = (float)worst;
}

static cairn_status fit_hulls(const cairn_smooth_fit_def *def, const cairn_shape *hull,
                              const cairn_shape *simplified, cairn_vec3 *vertices,
                              cairn_smooth_fit *fit)
{
    if (hull->inner_radius < THINNEST * hull->reach || simplified->volume <= 0)
        return cairn__fail(CAIRN_ERROR_ARGUMENT,
                           "points lie in one plane, or too nearly to fit a solid to");
    const polytope *start = as_polytope(simplified);
    const int targets = FITTED_DIRECTIONS + DIRECTIONS_PER_POINT * start->vertex_count;
    fitting *f =
        cairn__allocate_zeroed(&def->allocator, 1, sizeof *f + (size_t)targets * sizeof(target));
    if (!f) return CAIRN_ERROR_MEMORY;
    f->hull = hull;
    f->count = start->vertex_count;
    f->target_count = targets;
    f->best.error = DBL_MAX;
    set_targets(f);
    for (int i = 0; i < f->count; i++)
        f->start[i] = dvec3_sub(polytope_vertex(start, (uint32_t)i), simplified->centre);

    if (def->sharpness > 0) fit_with(f, def->sharpness);
    for (int i = 0; def->sharpness == 0 && i < COUNT_OF(SHARPNESSES); i++)
        fit_with(f, SHARPNESSES[i]);

    for (int i = 0; i < f->count; i++)
        vertices[i] = vec3_from(dvec3_add(f->best.points[i], hull->centre));
    fit->hull = (cairn_smooth_hull_def){vertices, f->count, vec3_from(hull->centre),
                                        (float)f->best.sharpness, def->allocator};
    measure_errors(f, fit);
    cairn__release(&def->allocator, f);
    return CAIRN_OK;
}

cairn_smooth_fit_def cairn_smooth_fit_defaults(void)
{
    return (cairn_smooth_fit_def){.max_vertices = 20};
}

cairn_status cairn_smooth_hull_fit(const cairn_smooth_fit_def *def, cairn_vec3 *vertices,
                                   cairn_smooth_fit *fit)
{
    if (!check_pointer(def, "def") || !check_pointer(vertices, "vertices") ||
        !check_pointer(fit, "fit") ||
        !cairn__check_range(def->max_vertices, 4, CAIRN_SMOOTH_MAX_POINTS, "max_vertices") ||
        (def->sharpness != 0 && !cairn__check_sharpness(def->sharpness)))
        return CAIRN_ERROR_ARGUMENT;
    cairn_hull_def wanted = {
        .points = def->points, .point_count = def->point_count, .allocator = def->allocator};
    cairn_shape *hull = cairn_shape_hull(&wanted);
    if (!hull) return cairn_last_status();
    wanted.points = as_polytope(hull)->vertices;
    wanted.point_count = as_polytope(hull)->vertex_count;
    wanted.max_vertices = def->max_vertices;
    cairn_shape *simplified = cairn_shape_hull(&wanted);
    const cairn_status status =
        simplified ? fit_hulls(def, hull, simplified, vertices, fit) : cairn_last_status();
    cairn_shape_release(simplified);
    cairn_shape_release(hull);
    return status;
}
