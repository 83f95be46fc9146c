/* Readers of the smooth shapes. */
#include "engine/io/scene/shapes.h"

#include <cairn/smooth.h>

static cairn_shape *read_quadric(entry *e, bool has_exponents)
{
    cairn_superquadric_def def = cairn_superquadric_defaults();
    double exponents[2] = {1, 1};
    cairn__key_vec3(e, "radii", KEY_REQUIRED, RANGE_POSITIVE, &def.radii);
    if (has_exponents)
        cairn__key_numbers(e, "exponents", KEY_REQUIRED, RANGE_POSITIVE, 2, exponents);
    if (exponents[0] >= 2 || exponents[1] >= 2)
        (void)ENTRY_FAIL(e, "exponents", "each must be below 2");
    def.profile_exponent = (float)exponents[0];
    def.section_exponent = (float)exponents[1];
    def.allocator = e->doc->load.allocator;
    return cairn__entry_done(e) ? cairn_shape_superquadric(&def) : NULL;
}

cairn_shape *cairn__read_ellipsoid(entry *e)
{
    return read_quadric(e, false);
}

cairn_shape *cairn__read_superquadric(entry *e)
{
    return read_quadric(e, true);
}

static cairn_shape *read_fitted(entry *e, const cairn_mesh_file *mesh)
{
    cairn_smooth_fit_def def = cairn_smooth_fit_defaults();
    def.points = mesh->vertices;
    def.point_count = mesh->vertex_count;
    def.allocator = e->doc->load.allocator;
    cairn__key_int(e, "vertices", KEY_OPTIONAL, (range){4, CAIRN_SMOOTH_MAX_POINTS},
                   &def.max_vertices);
    cairn__key_float(e, "sharpness", KEY_OPTIONAL, RANGE_POSITIVE, &def.sharpness);
    cairn_vec3 vertices[CAIRN_SMOOTH_MAX_POINTS];
    cairn_smooth_fit fit;
    if (!cairn__entry_done(e) || cairn_smooth_hull_fit(&def, vertices, &fit) != CAIRN_OK)
        return NULL;
    return cairn_shape_smooth_hull(&fit.hull);
}

cairn_shape *cairn__read_smooth_hull(entry *e)
{
    cairn_mesh_file mesh;
    if (cairn__key_mesh(e, KEY_OPTIONAL, &mesh)) return read_fitted(e, &mesh);
    cairn_smooth_hull_def def = cairn_smooth_hull_defaults();
    def.allocator = e->doc->load.allocator;
    cairn__key_points(e, "points", KEY_REQUIRED, &def.points, &def.point_count);
    cairn__key_vec3(e, "centre", KEY_OPTIONAL, RANGE_ANY, &def.centre);
    cairn__key_float(e, "sharpness", KEY_OPTIONAL, RANGE_POSITIVE, &def.sharpness);
    return cairn__entry_done(e) ? cairn_shape_smooth_hull(&def) : NULL;
}

cairn_shape *cairn__read_revolved(entry *e)
{
    cairn_revolved_def def = cairn_revolved_defaults();
    table rows = {0};
    cairn__key_table(e, "profile", KEY_REQUIRED, 2, &rows);
    cairn__key_float(e, "sharpness", KEY_OPTIONAL, RANGE_POSITIVE, &def.sharpness);
    cairn__key_float(e, "flatness", KEY_OPTIONAL, RANGE_NOT_NEGATIVE, &def.flatness);
    if (rows.rows > CAIRN_SMOOTH_MAX_POINTS)
        (void)ENTRY_FAIL_LIMIT(e, "profile", "more points than the limit of %d",
                               CAIRN_SMOOTH_MAX_POINTS);
    if (!cairn__entry_done(e)) return NULL;

    cairn_profile_point profile[CAIRN_SMOOTH_MAX_POINTS];
    for (int i = 0; i < rows.rows; i++)
        profile[i] = (cairn_profile_point){rows.values[2 * i], rows.values[2 * i + 1]};
    def.profile = profile;
    def.point_count = rows.rows;
    def.allocator = e->doc->load.allocator;
    return cairn_shape_revolved(&def);
}
