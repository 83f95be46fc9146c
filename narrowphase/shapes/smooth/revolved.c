/* The revolved solid: a blend of points (radius, height) in a plane, asked along (spread, d.y),
 * where spread = sqrt(d.x^2 + d.z^2 + flatness d.y^2) is the support function of a flattened ball.
 */
#include "base/error.h"
#include "base/hash.h"
#include "narrowphase/shapes/sampled.h"
#include "narrowphase/shapes/smooth/blend.h"

/* Below this flatness an end is a plane, to a float's precision. */
static const double PLANE_FLATNESS = 1e-12;

/* Stands for a flatness of 0, so that the spread along the axis can be divided by. */
static const double LEAST_FLATNESS = 1e-30;

/* The outline that is measured falls short of the true one by this share of its thickness. */
static const double OUTLINE_GAP = 1e-6;
static const double NOISE = 1e-13; /* of its size: rounding, which no splitting removes */
enum { OUTLINE_DEPTH = 40 };

typedef struct revolved_shape {
    smooth_shape smooth;
    dvec3 squares; /* of the flattened ball's radii */
    blend blend;
    dvec3 points[]; /* radius, height and 0 */
} revolved_shape;

static dvec3 furthest_point(const revolved_shape *solid, dvec3 direction)
{
    const dvec3 scaled = dvec3_mul(solid->squares, direction);
    const double spread = sqrt(dvec3_dot(scaled, direction));
    const dvec3 flat = cairn__blend_support(&solid->blend, (dvec3){spread, direction.y, 0});
    return dvec3_along((dvec3){0, flat.y, 0}, scaled, flat.x / spread);
}

static dvec3 support(const cairn_shape *shape, dvec3 direction, uint32_t *hint)
{
    *hint = 0;
    return furthest_point((const revolved_shape *)shape, direction);
}

/* The chain rule. The blend's derivatives along (1, 0) and (0, 1) are
 * carried to the frame by the gradients of the spread and of d.y. */
static support_jet jet(const smooth_shape *shape, const dmat3 *frame)
{
    const revolved_shape *solid = (const revolved_shape *)shape;
    const support_jet ball = ellipsoid_jet(solid->squares, frame);
    const dvec3 axis = {frame->x.y, frame->y.y, frame->z.y};
    const support_jet flat =
        cairn__blend_jet(&solid->blend, &(dmat3){{1, 0, 0}, {0, 1, 0}, {ball.point.z, axis.z, 0}});
    const dvec2 x = {ball.point.x, axis.x}, y = {ball.point.y, axis.y};
    const dvec2 bent = sym2_apply(flat.radii, x);
    const sym2 profile = {dvec2_dot(bent, x), dvec2_dot(bent, y),
                          dvec2_dot(sym2_apply(flat.radii, y), y)};
    return (support_jet){dvec3_along(dvec3_scale(ball.point, flat.point.x), axis, flat.point.y),
                         sym2_add(profile, sym2_scale(ball.radii, flat.point.x))};
}

/* The spread exceeds its tangent by some excess, which adds radius * excess to h but also moves the
 * blend's direction. A quarter of that gain is spent on the worst that the move can do. */
static sym2 inner_radii(const smooth_shape *shape, const dmat3 *frame)
{
    const revolved_shape *solid = (const revolved_shape *)shape;
    const dvec3 ball = ellipsoid_jet(solid->squares, frame).point;
    const dvec3 along = dvec3_unit_or((dvec3){ball.z, frame->z.y, 0}, (dvec3){1, 0, 0});
    const dmat3 plane = {{-along.y, along.x, 0}, {0, 0, 1}, along};
    const double radius = cairn__blend_support(&solid->blend, along).x;
    const double longest = sqrt(1 + solid->squares.y); /* of a direction in the plane */
    const double own = cairn__blend_inner_radii(&solid->blend, &plane).xx / longest;
    const double kept = own * radius / (radius + 4 * longest * own * along.y * along.y + DBL_MIN);
    const dvec2 meridian = dvec2_along(dvec2_scale(across_of(ball), -along.y),
                                       (dvec2){frame->x.y, frame->y.y}, along.x);
    return sym2_add_square(sym2_scale(ellipsoid_inner_radii(solid->squares, frame), 0.75 * radius),
                           meridian, kept);
}

static const shape_methods METHODS = {.support = support, .bounds = cairn__sampled_bounds};
static const smooth_methods SMOOTH_METHODS = {jet, inner_radii};

/* Sums over the frustums that the outline's chords sweep, with heights from `middle`. */
typedef struct outline {
    const revolved_shape *solid;
    double middle, gap;
    double volume, height, height_squared, radius_squared; /* integrals over the solid */
    double nearest, furthest;                              /* from the axis at `middle` */
} outline;

/* Gauss's three-point rule is exact for these polynomials. */
static void add_frustum(outline *o, dvec3 low, dvec3 high)
{
    static const double PLACES[3] = {0.1127016653792583, 0.5, 0.8872983346207417};
    static const double WEIGHTS[3] = {5.0 / 18, 8.0 / 18, 5.0 / 18};
    for (int i = 0; i < 3; i++) {
        const dvec3 at = dvec3_along(low, dvec3_sub(high, low), PLACES[i]);
        const double disc = WEIGHTS[i] * (high.y - low.y) * PI * at.x * at.x, y = at.y - o->middle;
        o->volume += disc;
        o->height += disc * y;
        o->height_squared += disc * y * y;
        o->radius_squared += disc * at.x * at.x / 2;
    }
}

static void trace(outline *o, dvec3 low, dvec3 high, int depth)
{
    const dvec3 normal =
        dvec3_unit_or((dvec3){high.y - low.y, low.x - high.x, 0}, (dvec3){1, 0, 0});
    const dvec3 between = furthest_point(o->solid, normal);
    const double gap = dvec3_dot(normal, dvec3_sub(between, low));
    if (gap > o->gap && depth < OUTLINE_DEPTH) {
        trace(o, low, between, depth + 1);
        trace(o, between, high, depth + 1);
        return;
    }
    const dvec3 arm = {low.x, low.y - o->middle, 0}, next_arm = {high.x, high.y - o->middle, 0};
    add_frustum(o, low, high);
    o->nearest = min_double(o->nearest, dvec3_dot(normal, arm));
    o->furthest =
        max_double(o->furthest, max_double(dvec3_length(arm), dvec3_length(next_arm)) + gap);
}

static outline outline_about(const revolved_shape *solid, double middle)
{
    const aabb *bounds = &solid->smooth.base.bounds;
    const dvec3 half = aabb_half(bounds);
    const double gap = OUTLINE_GAP * min_double(half.x, half.y) + NOISE * (half.x + half.y);
    outline o = {solid, middle, gap, .nearest = DBL_MAX};
    trace(&o, (dvec3){0, bounds->min.y, 0}, (dvec3){0, bounds->max.y, 0}, 0);
    return o;
}

/* From the outline, so that the mass is exactly symmetric and the solid rolls true. */
static void measure(revolved_shape *solid)
{
    cairn_shape *shape = &solid->smooth.base;
    shape->bounds = cairn__sampled_bounds(shape, &(transform){.rotation = dmat3_identity()});
    const outline first = outline_about(solid, 0);
    const outline o = outline_about(solid, first.height / first.volume);
    const double across = o.height_squared + o.radius_squared / 2;
    shape->centre = (dvec3){0, o.middle, 0};
    shape->volume = o.volume;
    shape->inertia = (dmat3){{across, 0, 0}, {0, o.radius_squared, 0}, {0, 0, across}};
    shape->inner_radius = o.nearest;
    shape->reach = o.furthest;
}

static bool check_profile(const cairn_revolved_def *def)
{
    const double bulge = sqrt((double)def->flatness);
    double widest = 0, above = 0, below = 0;
    for (int i = 0; i < def->point_count; i++) {
        const double radius = def->profile[i].radius, height = def->profile[i].height;
        if (!cairn__check_range(radius, 0, MAX_SHAPE_SIZE, "a radius in profile") ||
            !cairn__check_range(height, -MAX_SHAPE_SIZE, MAX_SHAPE_SIZE, "a height in profile"))
            return false;
        widest = max_double(widest, radius);
        above = max_double(above, radius * bulge + height);
        below = max_double(below, radius * bulge - height);
    }
    if (min_double(widest, above + below) >= (double)(float)MIN_SHAPE_SIZE && above > 0 &&
        below > 0)
        return true;
    cairn__fail(CAIRN_ERROR_ARGUMENT,
                "profile must surround the origin: reach out from the axis, above it and below it");
    return false;
}

cairn_revolved_def cairn_revolved_defaults(void)
{
    return (cairn_revolved_def){.sharpness = 40, .flatness = 1e-3f};
}

cairn_shape *cairn_shape_revolved(const cairn_revolved_def *def)
{
    if (!check_pointer(def, "def") || !check_pointer(def->profile, "profile") ||
        !cairn__check_range(def->point_count, 1, CAIRN_SMOOTH_MAX_POINTS, "point_count") ||
        !cairn__check_sharpness(def->sharpness) ||
        !cairn__check_range(def->flatness, 0, 100, "flatness") || !check_profile(def))
        return NULL;
    const size_t count = (size_t)def->point_count;
    revolved_shape *solid = cairn__shape_allocate(
        CAIRN_SHAPE_REVOLVED, &METHODS, sizeof *solid + count * sizeof(dvec3), &def->allocator);
    if (!solid) return NULL;
    for (size_t i = 0; i < count; i++)
        solid->points[i] = (dvec3){def->profile[i].radius, def->profile[i].height, 0};
    solid->squares = (dvec3){1, max_double(def->flatness, LEAST_FLATNESS), 1};
    solid->blend = cairn__blend_of(solid->points, def->point_count, def->sharpness);
    measure(solid);

    smooth_shape *smooth = &solid->smooth;
    smooth->methods = &SMOOTH_METHODS;
    smooth->too_flat = solid->squares.y < PLANE_FLATNESS;
    smooth->has_flats = norm_makes_flats(&smooth->base, def->sharpness) ||
                        solid->squares.y * FLAT_RADIUS * FLAT_RADIUS < 1;
    const float numbers[] = {def->sharpness, def->flatness};
    smooth->base.fingerprint =
        cairn__hash_bytes(cairn__hash_bytes(CAIRN_SHAPE_REVOLVED, numbers, sizeof numbers),
                          def->profile, count * sizeof *def->profile);
    return &smooth->base;
}
