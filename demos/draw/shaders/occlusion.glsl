// How much of the sky each point on screen sees, from the surfaces around it: ambient obscurance in
// the manner of McGuire et al. (2011). It is noisy; body.glsl averages it over 4 by 4 points.

VARYING vec2 place;

#ifdef VERTEX
void main()
{
    place = 4.0 * quad_corner() - 1.0;
    gl_Position = vec4(place, 0, 1);
}
#else
uniform sampler2D surface; // normal and depth, or zeros for the sky
out vec2 result;           // openness and depth

const int SAMPLES = 16;
const float REACH = 0.05; // as a share of the distance to the target
const float BIAS = 0.08;  // the sine below which a neighbour is taken to lie in the same plane
const float STRENGTH = 2.1;

void main()
{
    vec4 here = texelFetch(surface, ivec2(gl_FragCoord.xy), 0);
    result = vec2(1, here.w);
    if (here.w == 0.0) return;

    vec2 size = vec2(textureSize(surface, 0));
    vec3 position = ray_through(place) * here.w;
    float reach = REACH * target_distance;
    float reach_in_texels = 0.5 * size.y * min(reach / (here.w * length(up.xyz)), 0.4);
    float hidden = 0.0;
    for (int i = 0; i < SAMPLES; i++) {
        vec2 offset = disc_point(i, SAMPLES);
        // More samples close by, where creases are.
        vec2 texel = floor(gl_FragCoord.xy + offset * length(offset) * reach_in_texels);
        texel = clamp(texel, vec2(0), size - 1.0);
        float depth = texelFetch(surface, ivec2(texel), 0).w;
        vec3 to_other = ray_through(2.0 * (texel + 0.5) / size - 1.0) * depth - position;
        float gap = length(to_other) + 1e-3 * reach;
        hidden += max(dot(to_other, here.xyz) / gap - BIAS, 0.0) *
                  (1.0 - smoothstep(0.5 * reach, 1.5 * reach, gap));
    }
    result.x = max(1.0 - STRENGTH * hidden / float(SAMPLES), 0.15);
}
#endif
