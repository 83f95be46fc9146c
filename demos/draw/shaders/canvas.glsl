// Glyphs and rounded boxes, placed in points from the top left.

VARYING vec2 from_centre, texel;
flat VARYING vec2 half_size;
flat VARYING vec4 look, colour; // `look` is a glyph's texture corners, or -1, corner radius and blur

#ifdef VERTEX
layout(location = 0) in vec4 box;
layout(location = 1) in vec4 quad_look;
layout(location = 2) in vec4 quad_colour;

void main()
{
    look = quad_look;
    colour = quad_colour;
    half_size = 0.5 * (box.zw - box.xy);
    from_centre = (2.0 * quad_corner() - 1.0) * (half_size + (look.x < 0.0 ? look.z : 0.0));
    texel = mix(look.xy, look.zw, quad_corner());
    vec2 place = 2.0 * (box.xy + half_size + from_centre) * scale / pixels - 1.0;
    gl_Position = vec4(place.x, -place.y, 0, 1);
}
#else
uniform sampler2D glyphs;
out vec4 result;

float box_cover(float radius, float blur)
{
    vec2 past = abs(from_centre) - half_size + radius;
    float outside = length(max(past, 0.0)) + min(max(past.x, past.y), 0.0) - radius;
    float edge = max(blur, 0.5 / scale);
    return 1.0 - smoothstep(-edge, edge, outside);
}

void main()
{
    // The power thickens small text, as blending in sRGB would thin it.
    float cover = look.x < 0.0 ? box_cover(look.y, look.z) : pow(textureLod(glyphs, texel, 0.0).r, 0.85);
    result = vec4(colour.rgb, colour.a * cover);
}
#endif
