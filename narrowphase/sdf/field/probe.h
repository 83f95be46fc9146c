/* Finding a field's surface from a point, and along a line. */
#ifndef CAIRN_NARROWPHASE_SDF_FIELD_PROBE_H
#define CAIRN_NARROWPHASE_SDF_FIELD_PROBE_H

#include "narrowphase/sdf/field/field.h"
#include "narrowphase/shapes/shape.h"

/* Moves `point` onto the zero set by Newton's steps of at most `longest_step`, and returns the
 * sample there. Where that fails, the point is the best one met. */
field_sample cairn__field_project(const sdf_field *field, vec3 *point, float longest_step);

bool cairn__field_cast_ray(const sdf_field *field, const ray *r, ray_hit *hit);

/* The thickness of the solid's thinner walls: a twentieth of its surface has less. */
float cairn__field_wall_thickness(const sdf_field *field);

/* Spreads points evenly over the unit cube, for any run of indices (Roberts, 2018). */
static inline vec3 even_spread(int index)
{
    const dvec3 far =
        dvec3_along((dvec3){0.5, 0.5, 0.5},
                    (dvec3){0.8191725133961645, 0.6710436067037893, 0.5497004779019703}, index);
    return vec3_from((dvec3){far.x - floor(far.x), far.y - floor(far.y), far.z - floor(far.z)});
}

/* Faces whose normals' dot product is below this are the two sides of a wall, and not of a ridge
 * such as a screw's thread: they meet at under 30 degrees. */
#define WALL_SIDES_DOT (-0.866f)

#endif
