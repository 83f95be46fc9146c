// What every shader knows of the frame. Positions are in metres from the camera's target.

layout(std140) uniform Frame {
    mat4 to_clip, to_shadow;
    vec4 eye, forward, right, up, to_sun;
    vec2 pixels, grid_offset;
    float scale;           // pixels to a point
    float target_distance; // from the eye
    float haze_reach;      // from the target to where nothing shows
    float grid_spacing;
    float fine;            // 1 for the best picture, 0 for a quick one
};

#ifdef VERTEX
#define VARYING out

// A corner of a strip of two triangles, from (0, 0) to (1, 1).
vec2 quad_corner()
{
    return vec2(gl_VertexID & 1, gl_VertexID >> 1);
}
#else
#define VARYING in

// A number from 0 to 1 that differs between all the pixels of any 4 by 4 block.
float dither()
{
    ivec2 at = ivec2(gl_FragCoord.xy) & 3;
    int mixed = at.x ^ at.y;
    return (float((mixed & 1) << 3 | (at.y & 1) << 2 | (mixed & 2) | at.y >> 1) + 0.5) / 16.0;
}

// One of `count` points spread evenly over the unit disc, on a spiral turned for each pixel.
vec2 disc_point(int i, int count)
{
    const float GOLDEN_ANGLE = 2.3999632;
    float angle = float(i) * GOLDEN_ANGLE + 6.2831853 * dither();
    return sqrt((float(i) + 0.5) / float(count)) * vec2(cos(angle), sin(angle));
}
#endif

// The direction through a place on the screen (-1 to 1), one metre long along the view.
vec3 ray_through(vec2 place)
{
    return forward.xyz + place.x * right.xyz + place.y * up.xyz;
}

// In sRGB.
vec3 sky_colour(vec3 direction)
{
    const vec3 HORIZON = vec3(0.915, 0.925, 0.93), ZENITH = vec3(0.66, 0.77, 0.88);
    return mix(HORIZON, ZENITH, smoothstep(-0.05, 0.55, normalize(direction).y));
}
