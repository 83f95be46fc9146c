#include "tests/bench/scenes_bullet.h"

#include <btBulletDynamicsCommon.h>
#include <cmath>
#include <map>
#include <memory>
#include <set>
#include <tuple>
#include <vector>

namespace
{

template <typename Vector> btVector3 converted(const Vector &v)
{
    return btVector3(btScalar(v.x), btScalar(v.y), btScalar(v.z));
}

/* Bullet wants a body's frame at its centre of mass, along its principal axes. */
struct solid {
    std::unique_ptr<btCollisionShape> shape;
    btTransform principal = btTransform::getIdentity(); /* in Cairn's frame of the shape */
    btScalar volume = 0;
    btVector3 moments{0, 0, 0}; /* at a density of 1 */
};

btCollisionShape *hull_of(const cairn_shape *shape, const btTransform &principal)
{
    cairn_triangles *surface = cairn_shape_triangles(shape);
    if (!surface) return nullptr;
    std::set<std::tuple<float, float, float>> seen;
    auto *hull = new btConvexHullShape;
    for (int i = 0; i < surface->vertex_count; i++) {
        const cairn_vec3 p = surface->positions[i];
        if (seen.emplace(p.x, p.y, p.z).second) hull->addPoint(principal.invXform(converted(p)));
    }
    cairn_triangles_destroy(surface);
    return hull;
}

btCollisionShape *primitive_of(const cairn_shape *shape)
{
    const btVector3 half = converted(cairn_shape_bounds(shape, cairn_pose_identity()).max);
    switch (cairn_shape_kind_of(shape)) {
    case CAIRN_SHAPE_SPHERE:
        return new btSphereShape(half.x());
    case CAIRN_SHAPE_CAPSULE:
        return new btCapsuleShape(half.x(), 2 * (half.y() - half.x()));
    case CAIRN_SHAPE_BOX:
        return new btBoxShape(half);
    case CAIRN_SHAPE_CYLINDER:
        return new btCylinderShape(half);
    default:
        return nullptr;
    }
}

solid solid_of(const cairn_shape *shape)
{
    const cairn_mass mass = cairn_shape_mass(shape, 1);
    btMatrix3x3 inertia(converted(mass.inertia.x), converted(mass.inertia.y),
                        converted(mass.inertia.z));
    solid made;
    if (cairn_shape_kind_of(shape) == CAIRN_SHAPE_HULL) {
        inertia.diagonalize(made.principal.getBasis(), btScalar(1e-6), 30);
        made.principal.setOrigin(converted(mass.centre));
        made.shape.reset(hull_of(shape, made.principal));
    } else {
        made.shape.reset(primitive_of(shape));
    }
    made.volume = mass.mass;
    made.moments = btVector3(inertia[0][0], inertia[1][1], inertia[2][2]);
    return made;
}

} // namespace

/* The world comes last, so that it is destroyed before what it points to. */
struct bullet_world {
    std::map<const cairn_shape *, solid> solids;
    std::vector<std::unique_ptr<btRigidBody>> bodies;
    std::vector<std::unique_ptr<btTypedConstraint>> joints;
    btDefaultCollisionConfiguration configuration;
    btCollisionDispatcher dispatcher{&configuration};
    btDbvtBroadphase broadphase;
    btSequentialImpulseConstraintSolver solver;
    btDiscreteDynamicsWorld world{&dispatcher, &broadphase, &solver, &configuration};

    bool add_body(const cairn_body_def &def, bool may_sleep)
    {
        if (!solids.count(def.shape)) solids[def.shape] = solid_of(def.shape);
        const solid &form = solids[def.shape];
        if (!form.shape || def.motion == CAIRN_MOTION_KINEMATIC) return false;

        const btScalar density = def.motion == CAIRN_MOTION_STATIC ? 0 : def.density;
        const cairn_quat q = def.pose.rotation;
        btRigidBody::btRigidBodyConstructionInfo info(density * form.volume, nullptr,
                                                      form.shape.get(), density * form.moments);
        info.m_startWorldTransform =
            btTransform(btQuaternion(q.x, q.y, q.z, q.w), converted(def.pose.position)) *
            form.principal;
        /* Bullet multiplies a pair's frictions, where Cairn takes their geometric mean. */
        info.m_friction = std::sqrt(def.surface.material.friction);
        info.m_restitution = std::sqrt(def.surface.material.restitution);

        bodies.push_back(std::make_unique<btRigidBody>(info));
        btRigidBody &body = *bodies.back();
        body.setLinearVelocity(converted(def.velocity));
        body.setAngularVelocity(converted(def.angular_velocity));
        if (!may_sleep && density > 0) body.setActivationState(DISABLE_DEACTIVATION);
        world.addRigidBody(&body);
        return true;
    }

    bool add_joint(const cairn_scene_joint &joint)
    {
        if (joint.def.kind != CAIRN_JOINT_BALL) return false;
        btRigidBody &a = joint.a < 0 ? btTypedConstraint::getFixedBody() : *bodies[size_t(joint.a)];
        btRigidBody &b = joint.b < 0 ? btTypedConstraint::getFixedBody() : *bodies[size_t(joint.b)];
        const btVector3 anchor = converted(joint.def.anchor);
        joints.push_back(std::make_unique<btPoint2PointConstraint>(
            a, b, a.getWorldTransform().invXform(anchor), b.getWorldTransform().invXform(anchor)));
        world.addConstraint(joints.back().get(), !joint.def.collide);
        return true;
    }
};

bullet_world *bullet_world_create(const cairn_scene *scene)
{
    auto made = std::make_unique<bullet_world>();
    made->world.setGravity(converted(scene->world.gravity));
    for (int i = 0; i < scene->body_count; i++)
        if (!made->add_body(scene->bodies[i].def, scene->world.sleep)) return nullptr;
    for (int i = 0; i < scene->joint_count; i++)
        if (!made->add_joint(scene->joints[i])) return nullptr;
    return made.release();
}

void bullet_world_step(bullet_world *world, float seconds)
{
    world->world.stepSimulation(seconds, 0);
}

double bullet_world_height_of(const bullet_world *world, int body)
{
    return double(world->bodies[size_t(body)]->getCenterOfMassPosition().y());
}

void bullet_world_destroy(bullet_world *world)
{
    delete world;
}
