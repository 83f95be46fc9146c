/* Collide and slide: cast, stop at the first surface, turn what is left of the move along it, and
 * cast again. */
#include "engine/character/slide.h"

enum { MAX_CLEARINGS = 6 };

/* A slide leaves a surface at this slope, so that an inexact normal does not catch it again. */
static const double VEER = 1e-4;

/* Normals at this cosine belong to one surface. */
static const double SAME_SURFACE = 0.9999;

/* A body under this share of the character's mass is shoved aside, and not stepped on. */
static const double LIGHT = 0.25;

static transform placement_of(const mover *m)
{
    return (transform){m->upright, dvec3_along(m->sole, m->up, 0.5 * (double)m->def->height)};
}

world_hit cairn__mover_advance(mover *m, dvec3 by)
{
    const double length = dvec3_length(by);
    if (length <= VEER * m->skin) return miss_at(1);
    const shape_cast cast = {dvec3_scale(by, 1 / length), length, m->skin, .may_leave = true};
    const transform placement = placement_of(m);
    world_hit hit = cairn__sweep_world(&m->scope, &m->capsule.base, &placement, &cast);
    hit.distance /= length;
    m->sole = dvec3_along(m->sole, by, hit.distance);
    return hit;
}

static bool leads_into_none(const slide_planes *planes, dvec3 way)
{
    for (int i = 0; i < planes->count; i++)
        if (dvec3_dot(way, planes->normals[i]) < 0) return false;
    return true;
}

dvec3 cairn__deflect(slide_planes *planes, dvec3 normal, dvec3 wish)
{
    int kept = 0;
    double veer = VEER * dvec3_length(wish);
    for (int i = 0; i < planes->count; i++) {
        const double cosine = dvec3_dot(planes->normals[i], normal);
        if (cosine < SAME_SURFACE)
            planes->normals[kept++] = planes->normals[i];
        else
            veer *= 10; /* the last veer was not enough */
    }
    planes->normals[kept] = normal;
    planes->count = kept + 1;

    const dvec3 along = dvec3_along(wish, normal, max_double(veer - dvec3_dot(wish, normal), 0));
    if (leads_into_none(planes, along)) return along;
    for (int i = 0; i < kept; i++) {
        const dvec3 other = planes->normals[i];
        const dvec3 crease = dvec3_unit_or(dvec3_cross(normal, other), (dvec3){0, 0, 0});
        const dvec3 down_crease = dvec3_scale(crease, dvec3_dot(wish, crease));
        const dvec3 way =
            dvec3_along(down_crease, dvec3_add(normal, other), VEER * dvec3_length(down_crease));
        if (leads_into_none(planes, way)) return way;
    }
    return (dvec3){0, 0, 0};
}

bool cairn__mover_can_stand(const mover *m, world_hit *hit)
{
    const double rise = hit->body == NONE ? 0 : rise_of(m, hit->normal);
    if (rise < LEAST_FOOTHOLD) return false;

    /* At an edge the normal is the capsule's own, so a short ray looks just beyond it. */
    const dvec3 inward = dvec3_unit_or(level_part(m, dvec3_neg(hit->normal)), (dvec3){0, 0, 0});
    const double lift = m->skin * (1 + 1 / m->least_cosine);
    const ray down = {dvec3_along(dvec3_along(hit->point, inward, m->skin), m->up, lift),
                      dvec3_neg(m->up), 2 * lift};
    world_hit top;
    if (cairn__cast_at_body(m->world, hit->body, &down, &top) && top.distance > 0 &&
        rise_of(m, top.normal) >= max_double(m->least_cosine, rise)) {
        hit->normal = top.normal;
        hit->part = top.part;
        return true;
    }
    return rise >= m->least_cosine;
}

static bool is_light(const mover *m, const world_hit *hit)
{
    const body *b = &m->world->bodies.items[hit->body];
    return body_is_dynamic(b) && (double)b->mass < LIGHT * (double)m->def->mass;
}

/* Brings the body's point up to `speed` along `way`, as far as the character's strength goes. */
static void shove(mover *m, const world_hit *hit, dvec3 way, double speed)
{
    const body *b = &m->world->bodies.items[hit->body];
    if (!body_is_dynamic(b)) return;
    const vec3 direction = vec3_from(way);
    const vec3 lever = vec3_cross(vec3_from(dvec3_sub(hit->point, b->centre)), direction);
    const vec3 local_lever = quat_unapply(b->rotation, lever);
    const double yielding =
        1 / b->mass + vec3_dot(local_lever, mat3_apply(&b->inverse_inertia, local_lever));
    const double lag =
        speed - (double)(vec3_dot(b->velocity, direction) + vec3_dot(b->spin, lever));
    const double impulse = min_double(lag / yielding, m->impulse_left);
    if (impulse <= 0) return;
    m->impulse_left -= impulse;
    cairn_body_add_impulse(m->world, body_handle(m->world, hit->body),
                           vec3_scale(direction, (float)impulse), &hit->point);
}

void cairn__mover_push(mover *m, const world_hit *hit, dvec3 velocity)
{
    m->obstacle = *hit;
    m->obstacle.distance = 0;
    /* Pressing a low thing into the floor would only make it harder to move. */
    dvec3 way = dvec3_neg(hit->normal);
    if (rise_of(m, way) < 0) way = dvec3_unit_or(level_part(m, way), way);
    shove(m, hit, way, dvec3_dot(velocity, way));
}

void cairn__mover_get_clear(mover *m)
{
    query_scope scope = m->scope;
    for (int i = 0; i < MAX_CLEARINGS; i++) {
        const transform placement = placement_of(m);
        const world_hit near_by =
            cairn__nearest_in_world(&scope, &m->capsule.base, &placement, 0.5 * m->skin);
        if (near_by.body == NONE) return;
        const double depth = m->skin - near_by.distance;
        if (is_light(m, &near_by) && rise_of(m, near_by.normal) < m->least_cosine) {
            /* It is eased out over several moves, so that it does not fly off. */
            shove(m, &near_by, dvec3_neg(near_by.normal), 0.2 * depth / m->seconds);
            if (scope.also_ignored != NONE) return;
            scope.also_ignored = near_by.body;
        } else {
            m->sole = dvec3_along(m->sole, near_by.normal, depth);
        }
    }
}

/* Goes up, along and down again. Returns the share of `by` covered; 0 if there is no step. */
static double climb_step(mover *m, dvec3 by, world_hit *ground)
{
    const dvec3 start = m->sole;
    const double base = max_double(rise_of(m, dvec3_sub(ground->point, start)), 0);
    const double tallest = base + (double)m->def->step_height + m->skin;
    const double lift = tallest * cairn__mover_advance(m, dvec3_scale(m->up, tallest)).distance;
    const double covered = cairn__mover_advance(m, by).distance;
    world_hit top = cairn__mover_advance(m, dvec3_scale(m->up, -lift - m->skin));
    if (covered * dvec3_length(by) > VEER * m->skin && cairn__mover_can_stand(m, &top) &&
        rise_of(m, dvec3_sub(top.point, start)) <= tallest && !is_light(m, &top)) {
        *ground = top;
        return covered;
    }
    m->sole = start;
    return 0;
}

void cairn__mover_walk(mover *m, dvec3 by, world_hit *ground)
{
    slide_planes walls = {.count = 0};
    dvec3 way = by, slope = m->up;
    double left = 1;
    for (int i = 0; i < MAX_SLIDE_PLANES && left > 0; i++) {
        const double climb = max_double(-dvec3_dot(way, slope) / rise_of(m, slope), 0);
        const double lift = climb + (i > 0 ? VEER * dvec3_length(way) : 0);
        const world_hit hit =
            cairn__mover_advance(m, dvec3_scale(dvec3_along(way, m->up, lift), left));
        if (hit.body == NONE) return;
        left *= 1 - hit.distance;
        if (rise_of(m, hit.normal) >= m->least_cosine) {
            slope = hit.normal;
            if (ground) *ground = hit;
            continue;
        }
        if (ground && m->def->step_height > 0 && !is_light(m, &hit)) {
            const double covered = climb_step(m, dvec3_scale(way, left), ground);
            left *= 1 - covered;
            slope = covered > 0 ? m->up : slope;
            if (covered > 0) continue;
        }
        /* What is too steep to stand on is a wall, and lifts nothing. */
        cairn__mover_push(m, &hit, dvec3_scale(by, 1 / m->seconds));
        const dvec3 facing = dvec3_unit_or(level_part(m, hit.normal), (dvec3){0, 0, 0});
        if (dvec3_dot(facing, way) >= 0 && climb > 0) return;
        way = cairn__deflect(&walls, facing, by);
    }
}
