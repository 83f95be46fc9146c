/* The superquadric. Its support function is a norm within a norm,
 * |(|(a x, c z)|_section, b y)|_profile, each of power 2 / (2 - exponent). */
#include "base/error.h"
#include "base/hash.h"
#include "narrowphase/shapes/sampled.h"
#include "narrowphase/shapes/smooth/power.h"
#include "narrowphase/shapes/smooth/smooth.h"

/* Below an exponent of 1 the radii of curvature have no bound. Newton's method still takes a fifth
 * of GJK's iterations at 0.8, but at 0.5 it begins to stall, and at 0.3 it takes as many. */
static const float LEAST_NEWTON_EXPONENT = 0.7f;

typedef struct superquadric_shape {
    smooth_shape smooth;
    dvec3 radii;
    norm_power profile, section;
} superquadric_shape;

/* The q-norm of two numbers. Its gradient is weight * unit, term by term, and its Hessian is
 * (q - 1) weight.x weight.y t t' / length, where t is `unit` turned by a right angle. */
typedef struct plane_norm {
    double length;
    dvec2 unit, weight; /* weight = |unit|^(q - 2) */
} plane_norm;

static inline plane_norm norm_of(const norm_power *power, double x, double y)
{
    const double top = max_double(fabs(x), fabs(y));
    if (top < 1e-150) return (plane_norm){0, {1, 0}, {1, power->whole == 2}};
    if (power->whole == 2) {
        const double length = sqrt(x * x + y * y), inverse = 1 / length;
        return (plane_norm){length, {x * inverse, y * inverse}, {1, 1}};
    }
    const double ratio = min_double(fabs(x), fabs(y)) / top, weight = norm_weight(power, ratio);
    const double sum = 1 + weight * ratio * ratio, root = norm_root(power, sum);
    const double length = top * root, inverse = 1 / length, larger = root * root / sum;
    const double weights[2] = {larger * weight, larger};
    const bool x_leads = fabs(x) >= fabs(y);
    return (plane_norm){length, {x * inverse, y * inverse}, {weights[x_leads], weights[!x_leads]}};
}

typedef struct nested_norm {
    plane_norm section, profile;
    dvec3 outward; /* the gradient of the section's norm */
    dvec3 point;
} nested_norm;

static inline nested_norm nested_norm_of(const superquadric_shape *shape, dvec3 direction)
{
    const dvec3 r = shape->radii, scaled = dvec3_mul(r, direction);
    const plane_norm section = norm_of(&shape->section, scaled.x, scaled.z);
    const plane_norm profile = norm_of(&shape->profile, section.length, scaled.y);
    const dvec3 outward = {r.x * section.weight.x * section.unit.x, 0,
                           r.z * section.weight.y * section.unit.y};
    const double ring = profile.weight.x * profile.unit.x;
    return (nested_norm){
        section,
        profile,
        outward,
        {ring * outward.x, r.y * profile.weight.y * profile.unit.y, ring * outward.z}};
}

static dvec3 support(const cairn_shape *shape, dvec3 direction, uint32_t *hint)
{
    *hint = 0;
    return nested_norm_of((const superquadric_shape *)shape, direction).point;
}

static support_jet jet(const smooth_shape *smooth, const dmat3 *frame)
{
    const superquadric_shape *shape = (const superquadric_shape *)smooth;
    const nested_norm n = nested_norm_of(shape, frame->z);
    const dvec3 r = shape->radii;
    const dvec3 meridian = {n.profile.unit.y * n.outward.x, -n.profile.unit.x * r.y,
                            n.profile.unit.y * n.outward.z};
    const dvec3 parallel = {n.section.unit.y * r.x, 0, -n.section.unit.x * r.z};
    const double shared = n.profile.weight.x / n.profile.length;
    sym2 radii = sym2_add_square((sym2){0}, frame_across(frame, meridian),
                                 shared * (shape->profile.q - 1) * n.profile.weight.y);
    radii =
        sym2_add_square(radii, frame_across(frame, parallel),
                        shared * (shape->section.q - 1) * n.section.weight.x * n.section.weight.y);
    return (support_jet){dmat3_unapply(frame, n.point), radii};
}

/* For powers of 2 or more, h^2 is a convex function of the squares of the direction's terms. Its
 * tangent is the h^2 of an ellipsoid that touches the shape from inside. */
static sym2 inner_radii(const smooth_shape *smooth, const dmat3 *frame)
{
    const superquadric_shape *shape = (const superquadric_shape *)smooth;
    if (shape->profile.q < 2 || shape->section.q < 2)
        return (sym2){smooth->least_radius, 0, smooth->least_radius};
    const nested_norm n = nested_norm_of(shape, frame->z);
    const dvec3 weights = {n.profile.weight.x * n.section.weight.x, n.profile.weight.y,
                           n.profile.weight.x * n.section.weight.y};
    return ellipsoid_inner_radii(dvec3_mul(dvec3_mul(shape->radii, shape->radii), weights), frame);
}

static const shape_methods METHODS = {.support = support, .bounds = cairn__sampled_bounds};
static const smooth_methods SMOOTH_METHODS = {jet, inner_radii};

/* log(Gamma(x)), by Stirling's series once the recurrence has made x large enough for it. */
static double log_gamma(double x)
{
    double product = 1;
    for (int i = 0; i < 16; i++) product *= x + i;
    const double z = x + 16, s = 1 / (z * z);
    return (z - 0.5) * cairn__log(z) - z + cairn__log(sqrt(2 * PI) / product) +
           (1.0 / 12 - s * (1.0 / 360 - s * (1.0 / 1260 - s / 1680))) / z;
}

static double beta(double x, double y)
{
    return cairn__exp(log_gamma(x) + log_gamma(y) - log_gamma(x + y));
}

/* The moments of a superellipsoid are products of Euler's beta function (Jaklic and Solina, 2003).
 */
static void set_mass(cairn_shape *shape, dvec3 r, double e1, double e2)
{
    const double scale = 2 * r.x * r.y * r.z * e1 * e2, section = beta(e2 / 2, e2 / 2);
    const double wide = scale / 4 * beta(1.5 * e2, e2 / 2) * beta(e1 / 2, 2 * e1 + 1);
    const double x = wide * r.x * r.x, z = wide * r.z * r.z;
    const double y = scale / 2 * section * beta(1.5 * e1, e1 + 1) * r.y * r.y;
    shape->volume = scale / 2 * section * beta(e1 / 2, e1 + 1);
    shape->inertia = (dmat3){{y + z, 0, 0}, {0, x + z, 0}, {0, 0, x + y}};
}

/* How far from the origin the curve |x/a|^(2/e) + |y/b|^(2/e) = 1 is where that is stationary
 * between its axes: the furthest if e is below 1, and the nearest if it is above. */
static double diagonal_distance(double a, double b, double e)
{
    const double power = 2 / (1 - e), lead = e < 1 ? max_double(a, b) : min_double(a, b);
    return lead * cairn__pow(cairn__pow(a / lead, power) + cairn__pow(b / lead, power), 1 / power);
}

static double furthest(double a, double b, double e)
{
    return e < 1 ? diagonal_distance(a, b, e) : max_double(a, b);
}

static double nearest(double a, double b, double e)
{
    return e > 1 ? diagonal_distance(a, b, e) : min_double(a, b);
}

static void set_geometry(superquadric_shape *shape, dvec3 r, double e1, double e2)
{
    shape->radii = r;
    shape->profile = norm_power_of(2 / (2 - e1));
    shape->section = norm_power_of(2 / (2 - e2));
    smooth_shape *smooth = &shape->smooth;
    cairn_shape *base = &smooth->base;
    base->bounds = (aabb){dvec3_neg(r), r};
    base->reach = furthest(furthest(r.x, r.z, e2), r.y, e1);
    base->inner_radius = nearest(nearest(r.x, r.z, e2), r.y, e1);
    set_mass(base, r, e1, e2);

    const double shortest = min_double(min_double(r.x, r.y), r.z);
    smooth->methods = &SMOOTH_METHODS;
    smooth->too_flat = min_double(e1, e2) < (double)LEAST_NEWTON_EXPONENT;
    smooth->has_flats =
        e1 < 1 || e2 < 1 || norm_makes_flats(base, max_double(shape->profile.q, shape->section.q));
    /* For q up to 2, half the square of a q-norm curves by at least q - 1. */
    if (e1 <= 1 && e2 <= 1)
        smooth->least_radius = (min_double(shape->profile.q, shape->section.q) - 1) * shortest *
                               shortest / base->reach;
}

static bool check_exponent(float exponent, const char *name)
{
    if (exponent > 0 && exponent < 2) return true;
    cairn__fail(CAIRN_ERROR_ARGUMENT, "%s must be above 0 and below 2, not %g", name,
                (double)exponent);
    return false;
}

cairn_superquadric_def cairn_superquadric_defaults(void)
{
    return (cairn_superquadric_def){.profile_exponent = 1, .section_exponent = 1};
}

cairn_shape *cairn_shape_superquadric(const cairn_superquadric_def *def)
{
    if (!check_pointer(def, "def") || !cairn__check_radii(def->radii) ||
        !check_exponent(def->profile_exponent, "profile_exponent") ||
        !check_exponent(def->section_exponent, "section_exponent"))
        return NULL;
    if (def->profile_exponent == 1 && def->section_exponent == 1)
        return cairn__ellipsoid_create(def->radii, &def->allocator);
    superquadric_shape *shape =
        cairn__shape_allocate(CAIRN_SHAPE_SUPERQUADRIC, &METHODS, sizeof *shape, &def->allocator);
    if (!shape) return NULL;
    set_geometry(shape, dvec3_from(def->radii), def->profile_exponent, def->section_exponent);
    const float numbers[] = {def->radii.x, def->radii.y, def->radii.z, def->profile_exponent,
                             def->section_exponent};
    shape->smooth.base.fingerprint =
        cairn__hash_bytes(CAIRN_SHAPE_SUPERQUADRIC, numbers, sizeof numbers);
    return &shape->smooth.base;
}
