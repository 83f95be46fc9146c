/* Conversions to and from cglm. This header is optional: cairn.h leaves it out, and only it needs
 * cglm. Results are cglm's structs, whose `.raw` suits its array functions; arguments are its
 * arrays. World positions are doubles and cglm has only floats, so they convert relative to an
 * `origin`: a point near the camera keeps them precise anywhere in the world. */
#ifndef CAIRN_CGLM_H
#define CAIRN_CGLM_H

#include <cairn/base.h>
#include <cglm/struct.h>

/* A direction, size or velocity. */
static inline vec3s cairn_vec3_to_cglm(cairn_vec3 vector)
{
    const vec3s result = {{vector.x, vector.y, vector.z}};
    return result;
}

static inline cairn_vec3 cairn_vec3_from_cglm(const vec3 vector)
{
    const cairn_vec3 result = {vector[0], vector[1], vector[2]};
    return result;
}

/* A world position, as its offset from `origin` in metres. */
static inline vec3s cairn_dvec3_to_cglm(cairn_dvec3 position, cairn_dvec3 origin)
{
    const vec3s result = {{(float)(position.x - origin.x), (float)(position.y - origin.y),
                           (float)(position.z - origin.z)}};
    return result;
}

static inline cairn_dvec3 cairn_dvec3_from_cglm(const vec3 offset, cairn_dvec3 origin)
{
    const cairn_dvec3 result = {origin.x + (double)offset[0], origin.y + (double)offset[1],
                                origin.z + (double)offset[2]};
    return result;
}

/* A rotation. */
static inline versors cairn_quat_to_cglm(cairn_quat rotation)
{
    const versors result = {{rotation.x, rotation.y, rotation.z, rotation.w}};
    return result;
}

static inline cairn_quat cairn_quat_from_cglm(const versor rotation)
{
    const cairn_quat result = {rotation[0], rotation[1], rotation[2], rotation[3]};
    return result;
}

/* A matrix, such as an inertia. */
static inline mat3s cairn_mat3_to_cglm(cairn_mat3 matrix)
{
    const mat3s result = {{{matrix.x.x, matrix.x.y, matrix.x.z},
                           {matrix.y.x, matrix.y.y, matrix.y.z},
                           {matrix.z.x, matrix.z.y, matrix.z.z}}};
    return result;
}

static inline cairn_mat3 cairn_mat3_from_cglm(mat3 matrix)
{
    const cairn_mat3 result = {cairn_vec3_from_cglm(matrix[0]), cairn_vec3_from_cglm(matrix[1]),
                               cairn_vec3_from_cglm(matrix[2])};
    return result;
}

/* The model matrix that takes a shape's points to their offsets from `origin`. */
static inline mat4s cairn_pose_to_cglm(cairn_pose pose, cairn_dvec3 origin)
{
    mat4s result = glms_quat_mat4(glms_quat_normalize(cairn_quat_to_cglm(pose.rotation)));
    result.col[3] = glms_vec4(cairn_dvec3_to_cglm(pose.position, origin), 1);
    return result;
}

/* The pose of a model matrix that only turns and moves. */
static inline cairn_pose cairn_pose_from_cglm(mat4 model, cairn_dvec3 origin)
{
    versors rotation;
    glm_mat4_quat(model, rotation.raw);
    const cairn_pose result = {cairn_dvec3_from_cglm(model[3], origin),
                               cairn_quat_from_cglm(rotation.raw)};
    return result;
}

#endif
