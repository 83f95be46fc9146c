/* Triangles for the round primitives: a profile, turned about Y. */
#include "base/elementary.h"
#include "narrowphase/shapes/round.h"
#include "narrowphase/shapes/triangle_builder.h"

/* An outline is then within 0.2% of the radius of the true one. */
enum { SEGMENTS = 48, QUARTER = SEGMENTS / 4 };

/* A point of the profile and its normal, in the plane z = 0. */
typedef struct ring {
    double radius, y, normal_x, normal_y;
} ring;

/* Turns rings given from the bottom up into one smooth band. */
static void revolve(triangle_builder *builder, const ring *rings, int count)
{
    const uint32_t base = (uint32_t)builder->vertices.count;
    for (int s = 0; s < SEGMENTS; s++) {
        const double x = cairn__cos(2 * PI * s / SEGMENTS), z = -cairn__sin(2 * PI * s / SEGMENTS);
        const uint32_t here = base + (uint32_t)(s * count);
        const uint32_t next = base + (uint32_t)((s + 1) % SEGMENTS * count);
        for (uint32_t i = 0; i < (uint32_t)count; i++) {
            const ring *r = &rings[i];
            cairn__builder_vertex(builder, (dvec3){r->radius * x, r->y, r->radius * z},
                                  (dvec3){r->normal_x * x, r->normal_y, r->normal_x * z});
            if (i == 0) continue;
            if (r[-1].radius > 0)
                cairn__builder_triangle(builder, here + i - 1, next + i - 1, next + i);
            if (r->radius > 0) cairn__builder_triangle(builder, here + i - 1, next + i, here + i);
        }
    }
}

static void add_capsule(triangle_builder *builder, double radius, double half_height)
{
    ring rings[2 * QUARTER + 2];
    const int count = half_height > 0 ? 2 * QUARTER + 2 : 2 * QUARTER + 1;
    for (int i = 0; i <= QUARTER; i++) {
        const double x = cairn__sin(PI / 2 * i / QUARTER);
        const double y = cairn__sin(PI / 2 * (QUARTER - i) / QUARTER);
        rings[i] = (ring){radius * x, -half_height - radius * y, x, -y};
        rings[count - 1 - i] = (ring){radius * x, half_height + radius * y, x, y};
    }
    revolve(builder, rings, count);
}

/* The rings crowd towards the tip, where one triangle would span normals that differ too much. */
static void add_cone_side(triangle_builder *builder, double radius, double half_height)
{
    static const double SHARES[] = {1, 0.5, 0.25, 0.1, 0.03, 0};
    const dvec3 normal = dvec3_unit_or((dvec3){2 * half_height, radius, 0}, (dvec3){0, 1, 0});
    ring rings[COUNT_OF(SHARES)];
    for (int i = 0; i < COUNT_OF(SHARES); i++)
        rings[i] =
            (ring){radius * SHARES[i], half_height * (1 - 2 * SHARES[i]), normal.x, normal.y};
    revolve(builder, rings, COUNT_OF(SHARES));
}

bool cairn__round_tessellate(const cairn_shape *shape, triangle_builder *builder)
{
    const double r = as_round(shape)->radius, h = as_round(shape)->half_height;
    if (shape->kind == CAIRN_SHAPE_SPHERE || shape->kind == CAIRN_SHAPE_CAPSULE) {
        add_capsule(builder, r, h);
        return !builder->failed;
    }
    revolve(builder, (const ring[]){{0, -h, 0, -1}, {r, -h, 0, -1}}, 2);
    if (shape->kind == CAIRN_SHAPE_CONE) {
        add_cone_side(builder, r, h);
    } else {
        revolve(builder, (const ring[]){{r, -h, 1, 0}, {r, h, 1, 0}}, 2);
        revolve(builder, (const ring[]){{r, h, 0, 1}, {0, h, 0, 1}}, 2);
    }
    return !builder->failed;
}
