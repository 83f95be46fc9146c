// The sky, on one triangle that covers the screen behind all else.

VARYING vec2 place;

#ifdef VERTEX
void main()
{
    place = 4.0 * quad_corner() - 1.0;
    gl_Position = vec4(place, 1, 1);
}
#else
out vec4 result;

void main()
{
    result = vec4(sky_colour(ray_through(place)) + (dither() - 0.5) / 255.0, 1);
}
#endif
