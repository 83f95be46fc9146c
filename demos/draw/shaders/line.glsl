// Lines of any width on screen, with round ends and smooth edges.

flat VARYING vec4 ends, colour; // the ends in pixels
flat VARYING float radius;

#ifdef VERTEX
layout(location = 0) in vec4 from_and_width;
layout(location = 1) in vec4 to_and_hidden_opacity;
layout(location = 2) in vec4 line_colour;
uniform bool hidden; // whether this pass draws the parts behind figures

// Moves a point a little towards the eye, so that a line on a surface shows.
vec4 project(vec3 point)
{
    return to_clip * vec4(mix(point, eye.xyz, 0.004), 1);
}

// Slides `end` towards `other` until it is past the near plane.
vec4 clip(vec4 end, vec4 other)
{
    float inside = end.z + end.w, other_inside = other.z + other.w;
    return inside < 0.0 && other_inside > 0.0 ? mix(end, other, inside / (inside - other_inside)) : end;
}

void main()
{
    vec4 from = project(from_and_width.xyz), to = project(to_and_hidden_opacity.xyz);
    vec4 a = clip(from, to), b = clip(to, from);
    ends = (0.5 + 0.5 * vec4(a.xy / a.w, b.xy / b.w)) * pixels.xyxy;
    radius = 0.5 * from_and_width.w * scale;
    colour = line_colour * vec4(1, 1, 1, hidden ? to_and_hidden_opacity.w : 1.0);

    vec2 run = ends.zw - ends.xy, corner = 2.0 * quad_corner() - 1.0;
    vec2 along = length(run) > 1e-3 ? normalize(run) : vec2(1, 0);
    vec2 offset = (radius + 1.0) * (corner.x * along + corner.y * vec2(-along.y, along.x));
    gl_Position = corner.x < 0.0 ? a : b;
    gl_Position.xy += 2.0 * offset / pixels * gl_Position.w;
}
#else
out vec4 result;

void main()
{
    vec2 run = ends.zw - ends.xy, offset = gl_FragCoord.xy - ends.xy;
    float along = clamp(dot(offset, run) / max(dot(run, run), 1e-6), 0.0, 1.0);
    float cover = clamp(radius + 0.5 - length(offset - along * run), 0.0, 1.0);
    result = vec4(colour.rgb, colour.a * cover);
}
#endif
