/* A flat's corners are points on the horizon that is seen from just above the support point. On a
 * level flat that is near by, where the surface has dropped by about the eye's height; on a tilted
 * one it is the far side, which is the next to land. A body held at its one lowest point would rock
 * there for ever, since that point crosses the whole flat for a tilt that one step can make. */
#include "narrowphase/shapes/smooth/flat.h"

/* The eye's height, as a share of the inner radius: 0.1 mm on a one-metre cube. */
static const double EYE_HEIGHT = 2e-4;

/* The slope at which the search for the horizon begins. A flat that is tilted more is not seen. */
static const double STEEPEST = 0.15;

/* The search ends when the slope falls by less than this factor, or after this many looks. */
static const double SETTLED = 0.8;
enum { MAX_LOOKS = 8 };

/* A point beyond the horizon that is worth this many times as much is a tilted flat's far side. On
 * an evenly curved surface none is worth 1.2 times. */
static const double FAR_SIDE = 1.5;

/* Sets the corners' bearings, so that they stay put on the body. It is askew to every axis and
 * diagonal, and gives bearings that point at the corners of a box's faces. */
static const dvec3 LANDMARK = {0.64, 0.6, 0.48};

typedef struct lookout {
    const smooth_shape *shape;
    dvec3 up, top; /* the direction, and its support point */
    double eye;
    double near; /* the horizon is nearer than this where the shape is round */
} lookout;

typedef struct sighting {
    dvec3 offset; /* from the top */
    double run, drop;
} sighting;

/* A far point is worth a steeper line of sight, by the root of its distance. */
static double worth(const lookout *from, const sighting *s)
{
    const double run = max_double(s->run, 0);
    return run * sqrt(run) / (s->drop + from->eye);
}

/* The horizon along the level unit `bearing`, less the top. The support point for a slope gives a
 * line of sight that is less steep, and so on down to the one that grazes (Dinkelbach, 1967). */
static dvec3 horizon(const lookout *from, dvec3 bearing)
{
    double slope = STEEPEST;
    sighting seen = {0}, best = {0};
    for (int look = 0; look < MAX_LOOKS; look++) {
        const dvec3 direction = dvec3_unit_or(dvec3_along(from->up, bearing, slope), from->up);
        const dvec3 offset = dvec3_sub(smooth_support(from->shape, direction), from->top);
        seen = (sighting){offset, dvec3_dot(offset, bearing), -dvec3_dot(offset, from->up)};
        if (worth(from, &seen) > worth(from, &best)) best = seen;
        if (seen.run < from->near / 2 || seen.drop + from->eye > SETTLED * slope * seen.run) break;
        slope = (seen.drop + from->eye) / seen.run;
    }
    if (worth(from, &best) > FAR_SIDE * worth(from, &seen)) seen = best;
    /* The horizon of a level flat is raised to the top, or the top alone would bear the load. */
    return dvec3_along(seen.offset, from->up, min_double(seen.drop, 2 * from->eye));
}

/* Moves the corners along `up` into one plane, which touches the highest of them. */
static dvec3 flatten(dvec3 corners[FLAT_CORNERS], dvec3 normal, dvec3 up)
{
    double highest = -DBL_MAX;
    for (int i = 0; i < FLAT_CORNERS; i++)
        highest = max_double(highest, dvec3_dot(corners[i], normal));
    for (int i = 0; i < FLAT_CORNERS; i++) {
        const double lift = (highest - dvec3_dot(corners[i], normal)) / dvec3_dot(up, normal);
        corners[i] = dvec3_along(corners[i], up, min_double(lift, -dvec3_dot(corners[i], up)));
    }
    return normal;
}

/* The ends of a narrow flat, and a third corner where it is the lowest side of a tilted one. */
static int trace_line(const lookout *from, dvec3 along, dvec3 corners[FLAT_CORNERS], dvec3 *normal)
{
    const dvec3 left = dvec3_unit_or(dvec3_cross(from->up, along), dvec3_perpendicular(from->up));
    const dvec3 ahead = dvec3_cross(left, from->up);
    corners[0] = horizon(from, dvec3_neg(ahead));
    corners[1] = horizon(from, ahead);
    for (int side = 0; side < 2; side++) {
        const dvec3 bearing = side ? dvec3_neg(left) : left, beside = horizon(from, bearing);
        if (dvec3_dot(beside, bearing) < 2 * from->near) continue;
        corners[2] = side ? corners[1] : beside;
        if (side) corners[1] = beside;
        const dvec3 area =
            dvec3_cross(dvec3_sub(corners[1], corners[0]), dvec3_sub(corners[2], corners[0]));
        *normal = dvec3_unit_or(area, from->up);
        return 3;
    }
    return 2;
}

int cairn__smooth_flat(const smooth_shape *shape, dvec3 outward, dvec3 corners[FLAT_CORNERS],
                       dvec3 *normal)
{
    if (!shape->has_flats) return 0;
    const double eye = EYE_HEIGHT * shape->base.inner_radius;
    const lookout from = {shape, outward, smooth_support(shape, outward), eye,
                          sqrt(2 * eye * FLAT_RADIUS * shape->base.reach)};
    dvec3 bearing = dvec3_unit_or(dvec3_cross(LANDMARK, outward), dvec3_perpendicular(outward));
    for (int i = 0; i < FLAT_CORNERS; i++) {
        corners[i] = horizon(&from, bearing);
        bearing = dvec3_cross(outward, bearing);
    }

    const dvec3 first = dvec3_sub(corners[2], corners[0]),
                second = dvec3_sub(corners[3], corners[1]);
    const dvec3 longer =
        dvec3_length_squared(first) > dvec3_length_squared(second) ? first : second;
    const dvec3 area = dvec3_cross(first, second);
    const double length = dvec3_length(longer), width = dvec3_dot(area, outward) / length;
    int count = FLAT_CORNERS;
    if (length < 2 * from.near) return 0;
    if (width < 2 * from.near)
        count = trace_line(&from, longer, corners, normal);
    else
        *normal = flatten(corners, dvec3_unit_or(area, outward), outward);
    for (int i = 0; i < count; i++) corners[i] = dvec3_add(corners[i], from.top);
    return count;
}
