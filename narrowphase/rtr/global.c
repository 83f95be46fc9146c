/* An et al. stop at a local minimum. Here it is proved global from the shapes' curvature where that
 * can be done. Elsewhere a polytope is grown inside the difference, as in EPA, until it holds the
 * ball; any normal met on the way that has less overlap starts a new descent. */
#include "narrowphase/rtr/global.h"

#include "narrowphase/gjk_epa/difference.h"
#include "narrowphase/gjk_epa/expansion.h"

/* No other normal's overlap is less by more than this share of the smaller shape's reach. */
static const double CERTAINTY = 8e-6;

/* The rings about a minimum: the least ratio of one's tilt to the last's, and the greatest tilt. */
static const double LEAST_RING_GROWTH = 4, WIDEST_RING = 0.8;
enum { MAX_RINGS = 5, RING_POINTS = 4 };

typedef struct search {
    difference difference;
    expansion inside;
    double tolerance;
    bool room; /* false once the polytope is full, or torn by rounding */
} search;

/* Each shape holds its inscribed ball, so only a normal in a cone about the line of centres can
 * have less overlap than `depth`. Returns a lower bound on such a normal's cosine to `normal`. */
static double least_rival_cosine(const shape_pair *pair, const inner_bounds *a, dvec3 normal,
                                 double depth)
{
    const dvec3 between = dvec3_sub(transform_apply(&pair->b_in_a, pair->b->centre), a->centre);
    const double spare = a->radius + pair->b->inner_radius - depth;
    const double squared = dvec3_length_squared(between), along = dvec3_dot(between, normal);
    if (along + spare <= 0) return -1;
    const double sines =
        max_double(squared - spare * spare, 0) * max_double(squared - along * along, 0);
    return squared > 0 ? (spare * along - sqrt(sines)) / squared : 1;
}

/* At an angle t from the normal, the overlap is at least depth cos t + k sin^2 t / 2, where k is
 * the least eigenvalue of the summed inner radii. That is `depth` or more wherever
 * k (1 + cos t) / 2 is. */
bool cairn__curvature_certifies(const shape_pair *pair, const dmat3 *frame, const inner_bounds *a,
                                double depth)
{
    const dmat3 turned = frame_for_b(&pair->b_in_a, frame);
    const sym2 inner = sym2_add(a->radii, smooth_inner_radii(as_smooth(pair->b), &turned));
    const double share = 0.5 * (1 + least_rival_cosine(pair, a, frame->z, depth));
    return sym2_is_positive(sym2_shifted(sym2_scale(inner, share), -depth));
}

static bool is_certain(const shape_pair *pair, const smooth_pair *smooth, const local_minimum *m)
{
    const double least = (smooth->a ? smooth->a->least_radius : 0) + smooth->b->least_radius;
    if (!m->converged) return false;
    if (m->depth <= least + CERTAINTY * smooth->size) return true;
    inner_bounds a = {0};
    if (smooth->a)
        a = (inner_bounds){pair->a->centre, pair->a->inner_radius,
                           smooth_inner_radii(smooth->a, &m->last.frame)};
    return cairn__curvature_certifies(pair, &m->last.frame, &a, m->depth);
}

static dvec3 lowest_point(const local_minimum *m)
{
    return dmat3_apply(&m->last.frame, m->last.sum.point);
}

/* A tetrahedron with its apex at the minimum, and its base on the far side of the inscribed ball.
 */
static bool begin_inside(const shape_pair *pair, const local_minimum *m, expansion *e)
{
    static const dvec3 BASE[3] = {{0.8, 0, -0.6}, {-0.4, 0.69, -0.6}, {-0.4, -0.69, -0.6}};
    const dvec3 centre =
        dvec3_sub(pair->a->centre, transform_apply(&pair->b_in_a, pair->b->centre));
    const double radius = pair->a->inner_radius - pair->a->rounding + pair->b->inner_radius;
    simplex s = {.count = 4};
    for (int i = 0; i < 3; i++)
        s.points[i].at = dvec3_along(centre, dmat3_apply(&m->last.frame, BASE[i]), radius);
    s.points[3].at = lowest_point(m);
    return cairn__expansion_begin(e, &s);
}

static void grow(search *s, int seen, const difference_point *point)
{
    s->room = s->inside.vertex_count < EXPANSION_VERTICES &&
              cairn__expansion_add(&s->inside, seen, point, s->difference.noise);
}

static void grow_if_outside(search *s, const difference_point *point)
{
    const expansion *e = &s->inside;
    for (int i = e->face_count - 1; s->room && i >= 0; i--) {
        if (dvec3_dot(e->faces[i].normal, point->at) - e->depths[i] <= s->tolerance) continue;
        grow(s, i, point);
        return;
    }
}

/* The ball touches the difference at the minimum, so the polytope must be finest there. Left alone
 * it would close in by halves; rings of points laid by the curvature take 60% fewer. The innermost
 * makes faces that just clear the ball, and each ring's points stand far enough out to clear it for
 * all normals up to the next. */
static void surround(search *s, const local_minimum *m)
{
    if (m->depth <= s->tolerance) return;
    const principal_axes axes = sym2_axes(m->last.sum.radii);
    const double growth = max_double(2 * axes.least / m->depth, LEAST_RING_GROWTH);
    double tilts[MAX_RINGS + 1] = {1.9 * sqrt(s->tolerance / m->depth)};
    int rings = 0;
    for (; rings < MAX_RINGS && tilts[rings] < WIDEST_RING; rings++)
        tilts[rings + 1] = tilts[rings] * growth;

    /* All the points are found before any is added, so that the processor can overlap them. */
    dvec3 points[MAX_RINGS * RING_POINTS];
    dvec2 bearing = axes.along_least;
    for (int i = 0; i < rings * RING_POINTS; i++, bearing = dvec2_turned(bearing)) {
        const dvec2 step = dvec2_scale(bearing, tilts[rings - 1 - i / RING_POINTS]);
        points[i] = difference_support(&s->difference, frame_tilted(&m->last.frame, step)).at;
    }
    for (int i = 0; i < rings * RING_POINTS; i++)
        grow_if_outside(s, &(difference_point){.at = points[i]});
}

/* Returns whether `best` was proved. */
static bool search_on(const shape_pair *pair, smooth_pair *smooth, search *s, local_minimum *best)
{
    surround(s, best);
    while (s->room) {
        const int nearest = expansion_nearest_face(&s->inside);
        if (s->inside.depths[nearest] >= best->depth - s->tolerance) return true;
        const dvec3 normal = s->inside.faces[nearest].normal;
        const difference_point found = difference_support(&s->difference, normal);
        grow(s, nearest, &found);
        if (dvec3_dot(found.at, normal) >= best->depth - s->difference.noise) continue;

        cairn__descend(smooth, normal, DBL_MAX, best);
        if (is_certain(pair, smooth, best)) return true;
        grow_if_outside(s, &(difference_point){.at = lowest_point(best)});
        surround(s, best);
    }
    return false;
}

void cairn__search_globally(const shape_pair *pair, smooth_pair *smooth, local_minimum *best)
{
    if (is_certain(pair, smooth, best)) return;
    search s;
    s.difference = difference_of(pair);
    s.tolerance = CERTAINTY * smooth->size + s.difference.noise;
    s.room = begin_inside(pair, best, &s.inside);
    const bool proved = search_on(pair, smooth, &s, best);
    best->converged &= proved;
    smooth->iterations += s.difference.iterations;
}
