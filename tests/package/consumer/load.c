/* Prints how many bodies a scene has, through cairn::io. */
#include <cairn/io.h>
#include <stdio.h>

int main(int count, char **arguments)
{
    cairn_scene *scene = cairn_scene_load(count > 1 ? arguments[1] : NULL, NULL);
    if (!scene) {
        (void)fprintf(stderr, "%s\n", cairn_last_error());
        return 1;
    }
    printf("%d\n", scene->body_count);
    cairn_scene_destroy(scene);
    return 0;
}
