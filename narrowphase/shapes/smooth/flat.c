/* A flat's corners are points on the horizon that is seen from just above the support point. On a
 * level flat that is near by, where the surface has dropped by about the eye's height; on a tilted
 * one it is the far side, which is the next to land. A body held at its one lowest point would rock
 * there for ever, since that point crosses the whole flat for a tilt that one step can make. */
#include "narrowphase/shapes/smooth/flat.h"

/* The eye's height, as a share of the inner radius: 1 mm on a one-metre cube. At half of this, a
 * flat is too narrow to keep a stack of five from swaying. */
static const double EYE_HEIGHT = 2e-3;

/* The slope at which a far side is looked for. A flat that is tilted more is not seen. */
static const double STEEPEST = 0.15;

/* The search ends when the slope changes by less than this factor, or after this many looks. */
static const double SETTLED = 0.7;
enum { MAX_LOOKS = 4 };

/* A point beyond the horizon that is worth this many times as much is a tilted flat's far side. On
 * an evenly curved surface none is worth 1.2 times. */
static const double FAR_SIDE = 1.5;

/* A line is raised only if it is this many inner radii long. A shorter one would steer a barrel
 * that rolls on it, and is round enough for its lowest point to hold. */
static const double LONG_LINE = 1.3;

/* Sets the corners' bearings, so that they stay put on the body. It is askew to every axis and
 * diagonal, and gives bearings that point at the corners of a box's faces. */
static const dvec3 LANDMARK = {0.64, 0.6, 0.48};

typedef struct lookout {
    const smooth_shape *shape;
    dmat3 frame; /* whose z is up */
    support_jet top;
    double eye;
    double near;     /* the horizon is nearer than this where the shape is round */
    double flattest; /* the radius of curvature that would put the horizon at the shape's reach */
} lookout;

typedef struct sighting {
    dvec2 offset; /* from the top */
    double run, drop;
} sighting;

/* A far point is worth a steeper line of sight, by the root of its distance. */
static double worth(const lookout *from, const sighting *s)
{
    const double run = max_double(s->run, 0);
    return run * sqrt(run) / (s->drop + from->eye);
}

static sighting look(const lookout *from, dvec2 bearing, double slope)
{
    const dvec3 point =
        smooth_support(from->shape, frame_tilted(&from->frame, dvec2_scale(bearing, slope)));
    const dvec3 offset = dvec3_sub(dmat3_unapply(&from->frame, point), from->top.point);
    return (sighting){across_of(offset), dvec2_dot(across_of(offset), bearing), -offset.z};
}

/* The curvature gives the slope that grazes, if it holds that far. Where it does not, the support
 * point for one slope gives a line of sight that is nearer to grazing (Dinkelbach, 1967). */
static sighting graze(const lookout *from, dvec2 bearing)
{
    const dvec2 slide = sym2_apply(from->top.radii, bearing);
    const double radius = clamp_double(dvec2_dot(slide, bearing), from->eye, from->flattest);
    double slope = sqrt(2 * from->eye / radius);
    if (sqrt(dvec2_dot(slide, slide)) * slope < from->near / 2)
        return (sighting){dvec2_scale(slide, slope), radius * slope, from->eye};
    for (int looks = 1;; looks++) {
        const sighting seen = look(from, bearing, slope);
        const double next = (seen.drop + from->eye) / max_double(seen.run, from->eye);
        if (looks == MAX_LOOKS || min_double(next, slope) > SETTLED * max_double(next, slope))
            return seen;
        slope = next;
    }
}

/* The horizon along the unit `bearing`, less the top. */
static dvec3 horizon(const lookout *from, dvec2 bearing)
{
    const sighting far = look(from, bearing, STEEPEST), near = graze(from, bearing);
    const sighting seen = worth(from, &far) > FAR_SIDE * worth(from, &near) ? far : near;
    return (dvec3){seen.offset.x, seen.offset.y, -seen.drop};
}

/* A level flat's horizon is raised to the top, or the top alone would bear the load. */
static dvec3 raised(const lookout *from, dvec3 corner)
{
    return (dvec3){corner.x, corner.y, min_double(corner.z + 2 * from->eye, 0)};
}

/* Leaves the largest triangle of four corners. */
static int drop_corner(dvec3 corners[FLAT_CORNERS])
{
    int dropped = 0;
    double least = DBL_MAX;
    for (int i = 0; i < FLAT_CORNERS; i++) {
        const dvec3 ear = dvec3_cross(dvec3_sub(corners[(i + 1) % FLAT_CORNERS], corners[i]),
                                      dvec3_sub(corners[(i + 3) % FLAT_CORNERS], corners[i]));
        dropped = ear.z < least ? i : dropped;
        least = min_double(ear.z, least);
    }
    for (int i = dropped; i < FLAT_CORNERS - 1; i++) corners[i] = corners[i + 1];
    return FLAT_CORNERS - 1;
}

/* The ends of a narrow flat, and a third corner where it is the lowest side of a tilted one. */
static int trace_line(const lookout *from, dvec2 ahead, dvec3 corners[FLAT_CORNERS])
{
    corners[0] = horizon(from, dvec2_scale(ahead, -1));
    corners[1] = horizon(from, ahead);
    for (int side = 1; side >= -1; side -= 2) {
        const dvec2 bearing = dvec2_scale(dvec2_turned(ahead), side);
        const dvec3 beside = horizon(from, bearing);
        if (dvec2_dot(across_of(beside), bearing) < 2 * from->near) continue;
        corners[2] = side > 0 ? beside : corners[1];
        if (side < 0) corners[1] = beside;
        for (int i = 0; i < 3; i++) corners[i] = raised(from, corners[i]);
        return 3;
    }
    if (dvec2_dot(across_of(dvec3_sub(corners[1], corners[0])), ahead) >
        LONG_LINE * from->shape->base.inner_radius)
        for (int i = 0; i < 2; i++) corners[i] = raised(from, corners[i]);
    return 2;
}

static dvec3 area_of(const dvec3 *corners, int count)
{
    return dvec3_cross(dvec3_sub(corners[2], corners[0]),
                       dvec3_sub(corners[count % 4 ? 0 : 3], corners[1]));
}

/* In the lookout's frame, less the top. */
static int trace(const lookout *from, dvec3 corners[FLAT_CORNERS])
{
    static const dvec2 BEARINGS[FLAT_CORNERS] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};
    for (int i = 0; i < FLAT_CORNERS; i++) corners[i] = raised(from, horizon(from, BEARINGS[i]));
    const dvec2 first = across_of(dvec3_sub(corners[2], corners[0]));
    const dvec2 second = across_of(dvec3_sub(corners[3], corners[1]));
    const dvec2 longer = dvec2_dot(first, first) > dvec2_dot(second, second) ? first : second;
    const double length = sqrt(dvec2_dot(longer, longer));
    if (length < 2 * from->near) return 0;
    const dvec3 area = area_of(corners, FLAT_CORNERS);
    if (area.z < 2 * from->near * length)
        return trace_line(from, dvec2_scale(longer, 1 / length), corners);
    const double twist = dvec3_dot(dvec3_sub(corners[1], corners[0]), area) / area.z;
    return fabs(twist) > from->eye ? drop_corner(corners) : FLAT_CORNERS;
}

int cairn__smooth_flat(const smooth_shape *shape, dvec3 outward, dvec3 corners[FLAT_CORNERS],
                       dvec3 *normal)
{
    if (!shape->has_flats) return 0;
    const dvec3 x = dvec3_unit_or(dvec3_cross(LANDMARK, outward), dvec3_perpendicular(outward));
    const dmat3 frame = {x, dvec3_cross(outward, x), outward};
    const double eye = EYE_HEIGHT * shape->base.inner_radius, reach = shape->base.reach;
    const lookout from = {shape,
                          frame,
                          smooth_jet(shape, &frame),
                          eye,
                          sqrt(2 * eye * FLAT_RADIUS * reach),
                          reach * reach / (2 * eye)};
    const int count = trace(&from, corners);
    if (count > 2) *normal = dvec3_unit_or(dmat3_apply(&frame, area_of(corners, count)), outward);
    for (int i = 0; i < count; i++)
        corners[i] = dmat3_apply(&frame, dvec3_add(corners[i], from.top.point));
    return count;
}
