/* A scene's world as it runs. */
#include "demos/viewer/simulation.h"

#include "demos/draw/palette.h"

/* Ground is static, and at least this many times as wide, both ways, as it is high. */
static const double GROUND_FLATNESS = 4;
/* Each body's colour is up to this much darker than the one it is given, to tell neighbours apart.
 */
static const float SHADE_RANGE = 0.07f;

/* A missile's radius and where it starts, as shares of the distance to the camera's target. */
static const float MISSILE_RADIUS = 0.018f, MISSILE_START = 0.25f;
/* Its time in flight is this times the root of that distance, as for any fall. */
static const float FLIGHT_TIME = 0.11f;
static const float MISSILE_DENSITY = 4000;

static cairn_aabb bounds_of(const actor *who)
{
    return cairn_shape_bounds(who->latest.shape, who->latest.pose);
}

/* The area that a body covers if it could be ground, and otherwise 0. */
static double ground_area(const simulation *run, int body)
{
    const cairn_body_def *def = &run->scene->bodies[body].def;
    if (def->motion != CAIRN_MOTION_STATIC || def->sensor) return 0;
    const cairn_aabb box = bounds_of(&run->actors.items[body]);
    const double width = box.max.x - box.min.x, depth = box.max.z - box.min.z;
    return fmin(width, depth) >= GROUND_FLATNESS * (box.max.y - box.min.y) ? width * depth : 0;
}

/* The widest flat static body is the ground, with any others about as wide. */
static void mark_ground(simulation *run)
{
    double widest = 0;
    for (int i = 0; i < run->scene->body_count; i++) widest = fmax(widest, ground_area(run, i));
    for (int i = 0; i < run->scene->body_count; i++)
        run->actors.items[i].latest.ground = ground_area(run, i) > widest / 2;
}

/* A number that looks random, so that colours make no stripes on a grid of bodies. */
static int scramble(int number)
{
    const uint32_t mixed = (uint32_t)number * 0x9e3779b1u;
    return (int)((mixed ^ mixed >> 15) * 0x85ebca6bu >> 16);
}

static void paint(figure *shown, const cairn_scene_body *body, int number)
{
    const bool fixed = body->def.motion == CAIRN_MOTION_STATIC && !body->def.sensor;
    const vec3s colour = body->has_colour ? cairn_vec3_to_cglm(body->colour)
                                          : glms_vec3(shown->ground ? opaque(COLOUR_GROUND)
                                                      : fixed       ? opaque(COLOUR_STONE)
                                                              : palette_colour(scramble(number)));
    const float shade = fixed ? 1 : 1 - SHADE_RANGE * (float)(scramble(number) % 16) / 15;
    shown->colour = glms_vec4(glms_vec3_scale(colour, shade), shown->colour.w);
}

static void cast_actors(simulation *run, const cairn_body *bodies)
{
    const cairn_scene *scene = run->scene;
    for (int i = 0; i < scene->body_count; i++)
        actors_add(&run->actors, run->world, bodies[i], opaque(COLOUR_STONE));
    mark_ground(run);
    for (int i = 0; i < scene->body_count; i++)
        paint(&run->actors.items[i].latest, &scene->bodies[i], i);
}

simulation *simulation_create(const cairn_scene *scene, int threads)
{
    cairn_world_def def = scene->world;
    def.threads.count = threads;
    cairn_body *bodies = allocate((size_t)scene->body_count, sizeof *bodies);
    cairn_joint *joints = allocate((size_t)scene->joint_count, sizeof *joints);
    cairn_world *world = cairn_scene_create_world(scene, &def, bodies, joints);
    simulation *run = NULL;
    if (world) {
        run = allocate(1, sizeof *run);
        run->scene = scene;
        run->world = world;
        cast_actors(run, bodies);
        for (int i = 0; i < scene->joint_count; i++)
            if (scene->joints[i].def.kind == CAIRN_JOINT_DISTANCE) LIST_PUSH(run->ropes, joints[i]);
    }
    free(bodies);
    free(joints);
    return run;
}

void simulation_destroy(simulation *run)
{
    if (!run) return;
    cairn_world_destroy(run->world);
    free(run->actors.items);
    free(run->ropes.items);
    free(run);
}

cairn_status simulation_step(simulation *run)
{
    if (run->hand.body.id) grab_pull(&run->hand, run->world, run->scene->timestep);
    const cairn_status status = cairn_world_step(run->world, run->scene->timestep);
    if (status != CAIRN_OK) return status;
    actors_follow(&run->actors, run->world);
    for (int stage = 0; stage < STAGE_COUNT; stage++)
        run->stage_ms[run->steps % HISTORY_STEPS][stage] =
            cairn_world_stage_ms(run->world, (cairn_stage)stage);
    run->steps++;
    return CAIRN_OK;
}

static const cairn_aabb NO_BOUNDS = {{HUGE_VAL, HUGE_VAL, HUGE_VAL},
                                     {-HUGE_VAL, -HUGE_VAL, -HUGE_VAL}};

static bool is_empty(cairn_aabb box)
{
    return box.min.x > box.max.x;
}

static cairn_aabb bounds_above(const simulation *run, bool ground, double lowest)
{
    cairn_aabb all = NO_BOUNDS;
    for (int i = 0; i < run->scene->body_count; i++) {
        const actor *who = &run->actors.items[i];
        const cairn_aabb box = bounds_of(who);
        if (who->latest.ground != ground || box.max.y < lowest ||
            !cairn_body_is_enabled(run->world, who->body))
            continue;
        all = (cairn_aabb){
            {fmin(all.min.x, box.min.x), fmin(all.min.y, box.min.y), fmin(all.min.z, box.min.z)},
            {fmax(all.max.x, box.max.x), fmax(all.max.y, box.max.y), fmax(all.max.z, box.max.z)}};
    }
    return all;
}

cairn_aabb simulation_bounds(const simulation *run)
{
    const cairn_aabb ground = bounds_above(run, true, -HUGE_VAL);
    const cairn_aabb rest = bounds_above(run, false, is_empty(ground) ? -HUGE_VAL : ground.min.y);
    if (!is_empty(rest)) return rest;
    return is_empty(ground) ? (cairn_aabb){{-1, -1, -1}, {1, 1, 1}} : ground;
}

void simulation_throw(simulation *run, const camera *view, vec2s pixel, screen size)
{
    const int thrown = run->actors.count - run->scene->body_count;
    const float radius = MISSILE_RADIUS * view->distance;
    const float seconds = FLIGHT_TIME * sqrtf(view->distance);
    const vec3s reach = glms_vec3_scale(camera_ray(view, pixel, size), view->distance);
    const vec3s start = glms_vec3_scale(reach, MISSILE_START);
    const vec3s lob =
        glms_vec3_scale(cairn_vec3_to_cglm(cairn_world_gravity(run->world)), -seconds / 2);
    const vec3s velocity = glms_vec3_muladds(glms_vec3_sub(reach, start), 1 / seconds, lob);

    cairn_body_def def = cairn_body_defaults();
    def.shape = thrown % 2 == 0 ? cairn_shape_sphere(radius)
                                : cairn_shape_box((cairn_vec3){radius, radius, radius});
    def.pose.position = cairn_dvec3_from_cglm(start.raw, camera_eye(view));
    def.velocity = cairn_vec3_from_cglm(velocity.raw);
    def.angular_velocity = (cairn_vec3){1 / seconds, 2 / seconds, 0};
    def.density = MISSILE_DENSITY;
    def.surface.rolling_resistance = radius / 20;
    const cairn_body body = cairn_body_create(run->world, &def);
    if (body.id) actors_add(&run->actors, run->world, body, opaque(COLOUR_SLATE));
    cairn_shape_release(def.shape);
}
