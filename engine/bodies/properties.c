/* Checking a body's mass, surface and dynamics, and working out what follows from its mass. */
#include "engine/bodies/body.h"

#include "base/error.h"

/* Products of two masses, or of their inverses, must fit a float. */
static const double MIN_MASS = 1e-15, MAX_MASS = 1e18, MIN_INERTIA = 1e-28, MAX_INERTIA = 1e30;

/* A thin body's tolerances follow its length, or it would be held to those of a grain of sand. */
static const double MIN_SIZE_OF_REACH = 0.2;

enum { ALL_LOCKS = 63 };

/* The inverse of a symmetric matrix; false if it is not positive definite. */
static bool invert_inertia(const mat3 *inertia, mat3 *inverse)
{
    const dvec3 x = dvec3_from(inertia->x), y = dvec3_from(inertia->y), z = dvec3_from(inertia->z);
    const dvec3 yz = dvec3_cross(y, z), zx = dvec3_cross(z, x), xy = dvec3_cross(x, y);
    const double determinant = dvec3_dot(x, yz);
    if (!(x.x > 0 && xy.z > 0 && determinant > MIN_INERTIA * (yz.x + zx.y + xy.z))) return false;
    const double k = 1 / determinant;
    *inverse = (mat3){vec3_from(dvec3_scale(yz, k)), vec3_from(dvec3_scale(zx, k)),
                      vec3_from(dvec3_scale(xy, k))};
    return true;
}

bool cairn__check_mass(const cairn_mass *mass, const char *name)
{
    const mat3 *i = &mass->inertia;
    if (!cairn__check_range(mass->mass, MIN_MASS, MAX_MASS, name) ||
        !cairn__check_vector(mass->centre, name) || !cairn__check_vector(i->x, name) ||
        !cairn__check_vector(i->y, name) || !cairn__check_vector(i->z, name))
        return false;
    if (!cairn__check_range(vec3_length(mass->centre), 0, 1e3 * MAX_SHAPE_SIZE, name)) return false;
    const float trace = i->x.x + i->y.y + i->z.z;
    const float skew = fabsf(i->x.y - i->y.x) + fabsf(i->x.z - i->z.x) + fabsf(i->y.z - i->z.y);
    mat3 inverse;
    if (skew <= 1e-4f * trace && (double)trace <= MAX_INERTIA && invert_inertia(i, &inverse))
        return true;
    cairn__fail(CAIRN_ERROR_ARGUMENT,
                "%s must have a symmetric inertia, from %g to %g kg m^2 about every axis", name,
                MIN_INERTIA, MAX_INERTIA);
    return false;
}

bool cairn__check_solid(const cairn_shape *shape, const cairn_mass *mass)
{
    if (shape->volume > 0 || mass->mass > 0)
        return cairn__check_mass(mass, "the mass from shape and density");
    cairn__fail(CAIRN_ERROR_ARGUMENT,
                "shape has no volume, so its body cannot be dynamic: make the body static or "
                "kinematic, or for a moving mesh use an SDF or a hull");
    return false;
}

bool cairn__check_surface(const cairn_surface *surface)
{
    return cairn__check_range(surface->material.friction, 0, MAX_FRICTION,
                              "surface.material.friction") &&
           cairn__check_range(surface->material.restitution, 0, 1,
                              "surface.material.restitution") &&
           cairn__check_range(surface->rolling_resistance, 0, MAX_SHAPE_SIZE,
                              "surface.rolling_resistance") &&
           cairn__check_range(surface->spinning_resistance, 0, MAX_SHAPE_SIZE,
                              "surface.spinning_resistance") &&
           cairn__check_range(vec3_length(surface->velocity), 0, MAX_SPEED, "surface.velocity");
}

bool cairn__check_dynamics(const cairn_dynamics *dynamics)
{
    return cairn__check_not_negative(dynamics->linear_damping, "dynamics.linear_damping") &&
           cairn__check_not_negative(dynamics->angular_damping, "dynamics.angular_damping") &&
           cairn__check_finite(dynamics->gravity_scale, "dynamics.gravity_scale") &&
           cairn__check_range(dynamics->locks, 0, ALL_LOCKS, "dynamics.locks");
}

static bool is_isotropic(const mat3 *m)
{
    const float uneven = fabsf(m->x.x - m->y.y) + fabsf(m->x.x - m->z.z) + fabsf(m->x.y) +
                         fabsf(m->x.z) + fabsf(m->y.z);
    return uneven <= 4 * FLT_EPSILON * m->x.x;
}

void cairn__adopt_mass(body *b, const cairn_mass *mass)
{
    const cairn_shape *shape = b->shape;
    b->mass = mass->mass;
    b->local_centre = mass->centre;
    b->inertia = mass->inertia;
    if (!invert_inertia(&b->inertia, &b->inverse_inertia)) b->inverse_inertia = (mat3){0};
    b->isotropic = is_isotropic(&b->inertia);

    const double off_centre = dvec3_length(dvec3_sub(shape->centre, dvec3_from(mass->centre)));
    b->reach = (float)(shape->reach + off_centre);
    b->turn_reach = shape->kind == CAIRN_SHAPE_SPHERE ? (float)off_centre : b->reach;
    b->size = (float)(body_is_dynamic(b)
                          ? max_double(shape->inner_radius, MIN_SIZE_OF_REACH * shape->reach)
                          : shape->reach);
    b->faceted = shape->kind == CAIRN_SHAPE_BOX || shape->kind == CAIRN_SHAPE_HULL ||
                 shape->kind == CAIRN_SHAPE_MESH || shape->kind == CAIRN_SHAPE_HEIGHTFIELD;
}
