/* The README's example, as a user would build it. */
#include <cairn/cairn.h>
#include <stdio.h>

int main(void)
{
    cairn_world *world = cairn_world_create(NULL); /* NULL: all defaults */
    cairn_shape *crate = cairn_shape_box((cairn_vec3){0.5f, 0.5f, 0.5f});

    cairn_body_def def = cairn_body_defaults();
    def.shape = crate;
    def.pose.position.y = 4;
    cairn_body body = cairn_body_create(world, &def);
    cairn_shape_release(crate); /* the body keeps its own reference */

    for (int i = 0; i < 60; i++) cairn_world_step(world, 1.0f / 60);
    printf("%f\n", cairn_body_pose(world, body).position.y);
    cairn_world_destroy(world);
    return 0;
}
