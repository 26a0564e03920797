// Draws the traced picture, and lines and text over it. See src/render/sketch.rs.

@group(0) @binding(0) var picture: texture_2d<f32>;
@group(0) @binding(1) var font: texture_2d<f32>;
@group(0) @binding(2) var smoothly: sampler;

const PICTURE = 0u;
const GLYPH = 1u;

struct Corner {
    @builtin(position) clip: vec4<f32>,
    @location(0) uv: vec2<f32>,
    // One over the depth, which is linear across the screen.
    @location(1) nearness: f32,
    @location(2) color: vec4<f32>,
    @location(3) @interpolate(flat, either) kind: u32,
}

@vertex
fn corner(
    @location(0) clip: vec2<f32>,
    @location(1) uv: vec2<f32>,
    @location(2) nearness: f32,
    @location(3) color: vec4<f32>,
    @location(4) kind: u32,
) -> Corner {
    return Corner(vec4(clip, 0.0, 1.0), uv, nearness, vec4(color.rgb * color.rgb, color.a), kind);
}

@fragment
fn pixel(corner: Corner) -> @location(0) vec4<f32> {
    if corner.kind == GLYPH {
        let ink = textureSampleLevel(font, smoothly, corner.uv, 0.0).r;
        return vec4(corner.color.rgb, corner.color.a * ink);
    }
    let traced = textureSampleLevel(picture, smoothly, corner.uv, 0.0);
    if corner.kind == PICTURE {
        return vec4(traced.rgb, 1.0);
    }
    // A hidden line stays faint, since a buried box is worth seeing.
    let is_hidden = (traced.a * 1.02 + 0.1) * corner.nearness < 1.0;
    return vec4(corner.color.rgb, corner.color.a * select(1.0, 0.16, is_hidden));
}
