/* The mass of the solid within a surface: a tetrahedron for each triangle, and a thin layer for
 * what lies between the flat triangle and the curved zero set. */
#include "narrowphase/sdf/field/surface.h"

/* A quadratic that is zero at a triangle's corners has this share of its central value as its mean.
 */
static const double MEAN_OF_BULGE = 0.75;

/* Integrals of 1, x and x x' over the solid. */
typedef struct moments {
    double volume;
    dvec3 first;
    dmat3 second;
} moments;

static void add_square(dmat3 *sum, dvec3 p, double weight)
{
    *sum = (dmat3){dvec3_along(sum->x, p, weight * p.x), dvec3_along(sum->y, p, weight * p.y),
                   dvec3_along(sum->z, p, weight * p.z)};
}

static void add_triangle(moments *m, const sdf_field *field, const field_surface *surface,
                         const uint32_t corners[3], dvec3 origin)
{
    dvec3 p[3];
    for (int i = 0; i < 3; i++)
        p[i] = dvec3_sub(dvec3_from(surface->positions[corners[i]]), origin);
    const dvec3 sum = dvec3_add(dvec3_add(p[0], p[1]), p[2]), middle = dvec3_scale(sum, 1.0 / 3);
    const dvec3 area = dvec3_scale(dvec3_cross(dvec3_sub(p[1], p[0]), dvec3_sub(p[2], p[0])), 0.5);
    const double volume = dvec3_dot(area, p[0]) / 3;

    const field_sample found = field_sample_at(field, vec3_from(dvec3_add(middle, origin)));
    const dvec3 gradient = dvec3_from(found.gradient);
    const double squared = dvec3_length_squared(gradient);
    const bool near = fabs((double)found.value) < sqrt(squared) * (double)surface->spacing;
    const double layer =
        near ? -MEAN_OF_BULGE * (double)found.value * dvec3_dot(area, gradient) / squared : 0;

    m->volume += volume + layer;
    m->first = dvec3_along(m->first, sum, volume / 4 + layer / 3);
    add_square(&m->second, sum, volume / 20 + layer / 9);
    for (int i = 0; i < 3; i++) add_square(&m->second, p[i], volume / 20);
}

static bool is_positive_definite(const dmat3 *m)
{
    return m->x.x > 0 && m->x.x * m->y.y > m->x.y * m->y.x &&
           dvec3_dot(m->x, dvec3_cross(m->y, m->z)) > 0;
}

bool cairn__surface_weigh(const sdf_field *field, const field_surface *surface, cairn_shape *shape)
{
    const dvec3 origin = aabb_centre(&field->bounds);
    moments m = {0};
    for (int i = 0; i < surface->triangle_count; i++)
        add_triangle(&m, field, surface, &surface->indices[3 * i], origin);
    if (!(m.volume > 0)) return false;

    const dvec3 centre = dvec3_scale(m.first, 1 / m.volume);
    add_square(&m.second, centre, -m.volume);
    const dmat3 *s = &m.second;
    shape->volume = m.volume;
    shape->centre = dvec3_add(origin, centre);
    shape->inertia = (dmat3){{s->y.y + s->z.z, -s->x.y, -s->x.z},
                             {-s->x.y, s->x.x + s->z.z, -s->y.z},
                             {-s->x.z, -s->y.z, s->x.x + s->y.y}};
    double furthest = 0;
    for (int i = 0; i < surface->vertex_count; i++)
        furthest = max_double(furthest, dvec3_length_squared(dvec3_sub(
                                            dvec3_from(surface->positions[i]), shape->centre)));
    shape->reach = sqrt(furthest) + (double)surface->spacing;
    return is_positive_definite(&shape->inertia);
}
