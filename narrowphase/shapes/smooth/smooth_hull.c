/* The smooth hull: a blend of points about a centre. */
#include "base/error.h"
#include "narrowphase/shapes/hull.h"
#include "narrowphase/shapes/sampled.h"
#include "narrowphase/shapes/smooth/blend.h"

/* The centre must be inside the points by this share of their reach: more than a float's rounding.
 */
static const double LEAST_INSIDE = 1e-6;

typedef struct smooth_hull_shape {
    smooth_shape smooth;
    dvec3 centre;
    blend blend;
    dvec3 points[]; /* less the centre */
} smooth_hull_shape;

static dvec3 support(const cairn_shape *shape, dvec3 direction, uint32_t *hint)
{
    const smooth_hull_shape *hull = (const smooth_hull_shape *)shape;
    *hint = 0;
    return dvec3_add(hull->centre, cairn__blend_support(&hull->blend, direction));
}

static support_jet jet(const smooth_shape *shape, const dmat3 *frame)
{
    const smooth_hull_shape *hull = (const smooth_hull_shape *)shape;
    support_jet found = cairn__blend_jet(&hull->blend, frame);
    found.point = dvec3_add(found.point, dmat3_unapply(frame, hull->centre));
    return found;
}

static sym2 inner_radii(const smooth_shape *shape, const dmat3 *frame)
{
    return cairn__blend_inner_radii(&((const smooth_hull_shape *)shape)->blend, frame);
}

static const shape_methods METHODS = {.support = support, .bounds = cairn__sampled_bounds};
static const smooth_methods SMOOTH_METHODS = {jet, inner_radii};

static bool check_surrounded(const cairn_shape *corners, vec3 centre)
{
    const polytope *p = as_polytope(corners);
    bool inside = corners->volume > 0;
    for (int i = 0; i < p->face_count; i++)
        inside &= p->planes[i].offset - dvec3_dot(p->planes[i].normal, dvec3_from(centre)) >
                  LEAST_INSIDE * corners->reach;
    if (!inside)
        cairn__fail(CAIRN_ERROR_ARGUMENT, "points must surround the centre (%g, %g, %g)",
                    (double)centre.x, (double)centre.y, (double)centre.z);
    return inside;
}

/* The surface is flattest over the faces of the points' own hull. */
static bool has_flats(const smooth_shape *shape, const polytope *corners)
{
    for (int i = 0; i < corners->face_count; i++) {
        const dmat3 frame = frame_around(corners->planes[i].normal);
        if (sym2_axes(jet(shape, &frame).radii).greatest > FLAT_RADIUS * shape->base.reach)
            return true;
    }
    return false;
}

static cairn_shape *create(const cairn_smooth_hull_def *def, const polytope *corners)
{
    const size_t size = sizeof(smooth_hull_shape) + (size_t)def->point_count * sizeof(dvec3);
    smooth_hull_shape *hull =
        cairn__shape_allocate(CAIRN_SHAPE_SMOOTH_HULL, &METHODS, size, &def->allocator);
    if (!hull) return NULL;
    hull->centre = dvec3_from(def->centre);
    for (int i = 0; i < def->point_count; i++)
        hull->points[i] = dvec3_sub(dvec3_from(def->points[i]), hull->centre);
    hull->blend = cairn__blend_of(hull->points, def->point_count, def->sharpness);
    hull->smooth.methods = &SMOOTH_METHODS;

    cairn_shape *shape = &hull->smooth.base;
    if (!cairn__sampled_solid(shape)) {
        cairn_shape_release(shape);
        return NULL;
    }
    hull->blend.reach = min_double(
        hull->blend.reach, shape->reach + dvec3_length(dvec3_sub(shape->centre, hull->centre)));
    hull->smooth.has_flats = has_flats(&hull->smooth, corners);
    return shape;
}

cairn_smooth_hull_def cairn_smooth_hull_defaults(void)
{
    return (cairn_smooth_hull_def){.sharpness = 20};
}

cairn_shape *cairn_shape_smooth_hull(const cairn_smooth_hull_def *def)
{
    if (!check_pointer(def, "def") || !check_pointer(def->points, "points") ||
        !cairn__check_range(def->point_count, 4, CAIRN_SMOOTH_MAX_POINTS, "point_count") ||
        !cairn__check_vector(def->centre, "centre") || !cairn__check_sharpness(def->sharpness))
        return NULL;
    /* The hull builder checks the points themselves. */
    cairn_shape *corners = cairn_shape_hull(&(cairn_hull_def){
        .points = def->points, .point_count = def->point_count, .allocator = def->allocator});
    cairn_shape *shape = corners && check_surrounded(corners, def->centre)
                             ? create(def, as_polytope(corners))
                             : NULL;
    cairn_shape_release(corners);
    return shape;
}
