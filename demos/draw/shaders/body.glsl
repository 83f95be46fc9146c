// Figures: as depth from the sun (SHADOW), as normals and depth (SURFACE), or lit.

const int PLAIN = 0, BEVELLED = 1, STRIPED = 2, GROUND = 3;

#ifndef SHADOW
VARYING vec3 position, local_position, local_normal;
flat VARYING vec4 rotation, colour;
flat VARYING vec3 half_extents;
flat VARYING int style;
#endif

vec3 turn(vec4 q, vec3 v)
{
    return v + 2.0 * cross(q.xyz, cross(q.xyz, v) + q.w * v);
}

#ifdef VERTEX
layout(location = 0) in vec3 vertex_position;
layout(location = 1) in vec3 vertex_normal;
layout(location = 2) in int first_instance;
uniform samplerBuffer instances;

void main()
{
    int at = 4 * (first_instance + gl_InstanceID);
    vec4 origin = texelFetch(instances, at), attitude = texelFetch(instances, at + 1);
    vec3 placed = origin.xyz + turn(attitude, vertex_position);
#ifdef SHADOW
    gl_Position = to_shadow * vec4(placed, 1);
#else
    gl_Position = to_clip * vec4(placed, 1);
    position = placed;
    local_position = vertex_position;
    local_normal = vertex_normal;
    rotation = attitude;
    colour = texelFetch(instances, at + 2);
    half_extents = texelFetch(instances, at + 3).xyz;
    style = int(origin.w);
#endif
}

#elif defined(SHADOW)
void main() {}

#else
out vec4 result;

float depth_from_eye()
{
    return dot(position - eye.xyz, forward.xyz);
}

// Level geometry may be seen from behind.
vec3 facing_eye(vec3 normal)
{
    return turn(rotation, normalize(gl_FrontFacing ? normal : -normal));
}

#ifdef SURFACE
void main()
{
    result = vec4(facing_eye(local_normal), depth_from_eye());
}

#else
uniform sampler2D shadow_depth, occlusion;
uniform sampler2DShadow shadow_test;

// In linear light.
const vec3 SUNLIGHT = vec3(0.80, 0.72, 0.60);
const vec3 SKYLIGHT = vec3(0.50, 0.55, 0.64), GROUNDLIGHT = vec3(0.40, 0.37, 0.34);

// The penumbra's growth for each unit of the shadow map's depth, and its limit, in widths of the map.
const float SUN_SIZE = 0.07, WIDEST_PENUMBRA = 0.005;

// How much of the sun shows, by percentage-closer soft shadows (Fernando, 2005). Each sample is
// compared with the surface's own plane, so that a wide filter needs no wide bias.
float sunlit_share(vec3 normal, vec3 facet)
{
    float texel = 1.0 / float(textureSize(shadow_depth, 0).x);
    vec3 tilt = normalize(mat3(to_shadow) * facet * vec3(1, 1, 2));
    vec2 slope = clamp(-0.5 * tilt.xy / min(tilt.z, -1e-3), -3.0, 3.0);
    vec3 at = 0.5 + 0.5 * (to_shadow * vec4(position, 1)).xyz;
    at += 1.5 * texel * normalize(mat3(to_shadow) * normal);
    at.z -= texel * (0.5 + length(slope));
    vec3 from_centre = abs(2.0 * at - 1.0);
    float beyond_map = smoothstep(0.85, 1.0, max(max(from_centre.x, from_centre.y), from_centre.z));
    if (beyond_map == 1.0) return 1.0;
    if (fine == 0.0) return max(texture(shadow_test, at), beyond_map);

    const int SEARCHES = 12, TESTS = 24;
    float blockers = 0.0, total_gap = 0.0;
    for (int i = 0; i < SEARCHES; i++) {
        vec2 offset = disc_point(i, SEARCHES);
        offset *= length(offset) * WIDEST_PENUMBRA;
        float gap = at.z + dot(slope, offset) - texture(shadow_depth, at.xy + offset).r;
        blockers += float(gap > 0.0);
        total_gap += max(gap, 0.0);
    }
    if (blockers == 0.0) return 1.0;

    float penumbra = clamp(SUN_SIZE * total_gap / blockers, 1.5 * texel, WIDEST_PENUMBRA);
    float lit = 0.0;
    for (int i = 0; i < TESTS; i++) {
        vec2 offset = disc_point(i, TESTS) * penumbra;
        lit += texture(shadow_test, at + vec3(offset, dot(slope, offset)));
    }
    return max(lit / float(TESTS), beyond_map);
}

// The mean openness of the 4 by 4 points around, less those on other surfaces.
float skylit_share(float depth_per_pixel)
{
    if (fine == 0.0) return 1.0;
    vec2 size = vec2(textureSize(occlusion, 0));
    float depth = depth_from_eye(), tolerance = 0.004 * depth + 3.0 * scale * depth_per_pixel;
    vec2 sum = vec2(1e-3);
    for (int i = 0; i < 16; i++) {
        vec2 offset = vec2(i & 3, i >> 2) - 1.0;
        vec2 other = texture(occlusion, gl_FragCoord.xy / pixels + offset / size).xy;
        sum += vec2(other.x, 1) * float(abs(other.y - depth) < tolerance);
    }
    return sum.x / sum.y;
}

// Shades a box's edges as if they were rounded, so that neighbours in a stack stand apart.
vec3 bevelled_normal(float pixel)
{
    float thinnest = min(min(half_extents.x, half_extents.y), half_extents.z);
    float radius = min(max(min(0.1 * thinnest, 5.0 * scale * pixel), 1.5 * pixel), thinnest);
    vec3 outside = max(abs(local_position) - (half_extents - radius), 0.0);
    return sign(local_position) * outside / radius + 0.05 * local_normal;
}

// How much of this pixel the lines cover. They fade before they crowd into a pattern.
float grid_lines(vec2 cell, vec2 cells_per_pixel)
{
    vec2 pixels_away = abs(fract(cell + 0.5) - 0.5) / cells_per_pixel;
    vec2 cover = clamp(0.5 * scale + 0.5 - pixels_away, 0.0, 1.0);
    cover *= 1.0 - smoothstep(0.03, 0.25, cells_per_pixel * scale);
    return max(cover.x, cover.y);
}

vec3 painted_colour(vec3 normal, vec2 cells_per_pixel, float pixel)
{
    if (style == STRIPED) { // so that a ball is seen to roll
        float from_band = abs(local_position.y) - 0.16 * half_extents.y;
        return mix(colour.rgb, vec3(0.97, 0.95, 0.9), 0.7 * clamp(0.5 - from_band / pixel, 0.0, 1.0));
    }
    if (style != GROUND) return colour.rgb;
    vec2 cell = (position.xz + grid_offset) / grid_spacing;
    float lines = max(0.075 * grid_lines(cell, cells_per_pixel),
                      0.14 * grid_lines(cell / 10.0, cells_per_pixel / 10.0));
    return colour.rgb * (1.0 - lines * smoothstep(0.2, 0.5, normal.y));
}

// Rolls highlights off gently, and encodes for the screen.
vec3 to_display(vec3 light)
{
    const float KNEE = 0.75;
    vec3 over = max(light - KNEE, 0.0);
    return pow(min(light, KNEE) + over / (1.0 + over / (1.0 - KNEE)), vec3(1.0 / 2.2));
}

void main()
{
    // Derivatives come first, while neighbouring pixels still run in step.
    vec3 facet = normalize(cross(dFdx(position) / target_distance, dFdy(position) / target_distance));
    vec2 cells_per_pixel = max(fwidth(position.xz) / grid_spacing, 1e-6);
    float depth_per_pixel = fwidth(depth_from_eye());
    float pixel = 2.0 * depth_from_eye() * length(up.xyz) / pixels.y;
    if (colour.a < 1.0 && !gl_FrontFacing) discard;

    vec3 normal = facing_eye(style == BEVELLED ? bevelled_normal(pixel) : local_normal);
    vec3 to_eye = normalize(eye.xyz - position);
    float sun = max(dot(normal, to_sun.xyz), 0.0);
    if (sun > 0.0) sun *= sunlit_share(facing_eye(local_normal), facet);
    float openness = colour.a < 1.0 ? 1.0 : skylit_share(depth_per_pixel);

    // A little light from the eye tells apart the faces that the sun misses.
    float facing = clamp(dot(normal, to_eye), 0.0, 1.0);
    vec3 ambient = mix(GROUNDLIGHT, SKYLIGHT, 0.5 + 0.5 * normal.y) * (0.85 + 0.25 * facing);
    vec3 albedo = pow(painted_colour(normal, cells_per_pixel, pixel), vec3(2.2));
    vec3 light = albedo * (ambient * openness + SUNLIGHT * sun * mix(openness, 1.0, 0.6));
    if (style != GROUND) {
        float highlight = pow(max(dot(normal, normalize(to_sun.xyz + to_eye)), 0.0), 48.0);
        light += 0.22 * highlight * sun * SUNLIGHT + 0.14 * pow(1.0 - facing, 4.0) * openness * SKYLIGHT;
    }

    float haze = smoothstep(style == GROUND ? 0.12 : 0.45, 1.0, length(position) / haze_reach);
    vec3 shown = mix(to_display(light), sky_colour(-to_eye), haze);
    result = vec4(shown + (dither() - 0.5) / 255.0, colour.a);
}
#endif
#endif
