/* Bullet's side of the ray benchmark, with its tree rebuilt once all bodies are in. */
#include "tests/bench/queries_bullet.h"

#include <btBulletCollisionCommon.h>
#include <memory>
#include <vector>

struct bullet_targets {
    std::vector<std::unique_ptr<btCollisionShape>> shapes;
    std::vector<std::unique_ptr<btCollisionObject>> objects;
    btDefaultCollisionConfiguration configuration;
    btCollisionDispatcher dispatcher{&configuration};
    btNullPairCache no_pairs;
    btDbvtBroadphase broadphase{&no_pairs};
    btCollisionWorld world{&dispatcher, &broadphase, &configuration};
};

template <typename vector> static btVector3 vector_of(vector v)
{
    return {btScalar(v.x), btScalar(v.y), btScalar(v.z)};
}

static btCollisionShape *shape_of(const cairn_primitive_def &def)
{
    if (def.kind == CAIRN_SHAPE_SPHERE) return new btSphereShape(def.radius);
    if (def.kind == CAIRN_SHAPE_BOX) return new btBoxShape(vector_of(def.half_extents));
    return new btCapsuleShape(def.radius, 2 * def.half_height);
}

bullet_targets *bullet_targets_create(const cairn_primitive_def *shapes, int shape_count,
                                      const cairn_pose *poses, int count)
{
    auto *targets = new bullet_targets;
    for (int i = 0; i < shape_count; i++) targets->shapes.emplace_back(shape_of(shapes[i]));
    for (int i = 0; i < count; i++) {
        const cairn_quat q = poses[i].rotation;
        auto object = std::make_unique<btCollisionObject>();
        object->setCollisionShape(targets->shapes[size_t(i % shape_count)].get());
        object->setWorldTransform(
            btTransform(btQuaternion(q.x, q.y, q.z, q.w), vector_of(poses[i].position)));
        targets->world.addCollisionObject(object.get());
        targets->objects.push_back(std::move(object));
    }
    targets->broadphase.optimize();
    return targets;
}

bool bullet_targets_cast(const bullet_targets *targets, cairn_ray path)
{
    const btVector3 from = vector_of(path.origin);
    const btVector3 to = from + vector_of(path.direction) * path.length;
    btCollisionWorld::ClosestRayResultCallback closest(from, to);
    targets->world.rayTest(from, to, closest);
    return closest.hasHit();
}

void bullet_targets_destroy(bullet_targets *targets)
{
    delete targets;
}
