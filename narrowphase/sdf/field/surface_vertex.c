/* Placing a cell's vertex: at the mean of its edges' crossings, or, where an exact field has an
 * edge or a corner, where the crossings' tangent planes meet. */
#include "narrowphase/sdf/field/probe.h"
#include "narrowphase/sdf/field/surface.h"

enum { MAX_CROSSINGS = 12, ROOT_STEPS = 12, PLANE_SOLVES = 4 };

/* Normals further apart than this cosine, 20 degrees, belong to different faces. */
static const float SAME_FACE = 0.94f;

/* Holds the vertex near the mean along directions that the planes leave free. */
static const double ANCHORING = 0.01;

/* A crossing is found to this share of its edge. */
static const float ROOT_TOLERANCE = 1e-4f;

typedef struct crossings {
    vec3 points[MAX_CROSSINGS], normals[MAX_CROSSINGS];
    int count;
} crossings;

static vec3 corner_of(const surface_cell *cell, int i)
{
    const vec3 bits = {(float)(i & 1), (float)(i >> 1 & 1), (float)(i >> 2)};
    return vec3_add(cell->min, vec3_mul(bits, cell->size));
}

/* Newton's method from `share` of the way along the edge, kept within a bracket. */
static vec3 exact_crossing(const sdf_field *field, vec3 from, vec3 edge, bool from_inside,
                           float share, vec3 *normal)
{
    float low = 0, high = 1;
    for (int i = 0; i < ROOT_STEPS; i++) {
        const field_sample found = field_sample_at(field, vec3_along(from, edge, share));
        *normal = vec3_unit_or(found.gradient, (vec3){0, 0, 0});
        const float rise = vec3_dot(found.gradient, edge);
        if (fabsf(found.value) <= ROOT_TOLERANCE * fabsf(rise)) break;
        if ((found.value < 0) == from_inside)
            low = share;
        else
            high = share;
        const float next = rise != 0 ? share - found.value / rise : low;
        share = next > low && next < high ? next : (low + high) / 2;
    }
    return vec3_along(from, edge, share);
}

static void find_crossings(const sdf_field *field, const surface_cell *cell, bool exact,
                           crossings *found)
{
    found->count = 0;
    for (int from = 0; from < 8; from++)
        for (int bit = 1; bit < 8; bit *= 2) {
            const float a = cell->corners[from], b = cell->corners[from | bit];
            if ((a < 0) == (b < 0)) continue;
            const vec3 start = corner_of(cell, from);
            const vec3 edge = vec3_sub(corner_of(cell, from | bit), start);
            const int i = found->count++;
            found->points[i] =
                exact ? exact_crossing(field, start, edge, a < 0, a / (a - b), &found->normals[i])
                      : vec3_along(start, edge, a / (a - b));
        }
}

static bool has_several_faces(const crossings *found)
{
    for (int i = 1; i < found->count; i++)
        for (int j = 0; j < i; j++)
            if (vec3_dot(found->normals[i], found->normals[j]) < SAME_FACE) return true;
    return false;
}

/* Least squares, anchored to the last answer; repeating it removes the anchor's bias. */
static vec3 planes_meeting(const crossings *found, vec3 start)
{
    dmat3 m = {{ANCHORING, 0, 0}, {0, ANCHORING, 0}, {0, 0, ANCHORING}};
    for (int i = 0; i < found->count; i++) {
        const dvec3 n = dvec3_from(found->normals[i]);
        m = (dmat3){dvec3_along(m.x, n, n.x), dvec3_along(m.y, n, n.y), dvec3_along(m.z, n, n.z)};
    }
    const dmat3 adjugate = {dvec3_cross(m.y, m.z), dvec3_cross(m.z, m.x), dvec3_cross(m.x, m.y)};
    const double determinant = dvec3_dot(m.x, adjugate.x);
    dvec3 point = dvec3_from(start);
    for (int solve = 0; solve < PLANE_SOLVES; solve++) {
        dvec3 pull = {0, 0, 0};
        for (int i = 0; i < found->count; i++) {
            const dvec3 n = dvec3_from(found->normals[i]);
            pull =
                dvec3_along(pull, n, dvec3_dot(n, dvec3_sub(dvec3_from(found->points[i]), point)));
        }
        point = dvec3_along(point, dmat3_apply(&adjugate, pull), 1 / determinant);
    }
    return vec3_from(point);
}

vec3 cairn__surface_vertex(const sdf_field *field, const surface_cell *cell, vec3 *normal)
{
    const bool exact = field_is_exact(field);
    crossings found;
    find_crossings(field, cell, exact, &found);
    vec3 offset = {0, 0, 0}, normal_sum = {0, 0, 0};
    for (int i = 0; i < found.count; i++)
        offset = vec3_add(offset, vec3_sub(found.points[i], cell->min));
    vec3 vertex = vec3_along(cell->min, offset, 1 / (float)found.count);

    const float width = max_float(cell->size.x, max_float(cell->size.y, cell->size.z));
    if (exact && has_several_faces(&found)) {
        for (int i = 0; i < found.count; i++) normal_sum = vec3_add(normal_sum, found.normals[i]);
        /* A tip may lie a little beyond the last cell that it crosses. */
        const vec3 meeting = planes_meeting(&found, vertex);
        if (vec3_length(vec3_sub(meeting, vertex)) < 3 * width) vertex = meeting;
    }
    const field_sample there = cairn__field_project(field, &vertex, width / 2);
    *normal = vec3_unit_or(normal_sum, vec3_unit_or(there.gradient, (vec3){0, 1, 0}));
    return vertex;
}
