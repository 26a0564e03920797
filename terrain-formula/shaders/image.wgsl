// The twin of src/image.rs. The terrain's data holds the pixels, two to a word.

struct LandImage {
    at: vec2<i32>,
    last: vec2<i32>,
    scale: i32,
    low: i32,
    span: i32,
    // The index of its first pixel. Those of an image whose black is its greatest value come flipped.
    first: u32,
    is_smooth: bool,
}

fn land_image_offsets(image: LandImage, at: vec2<i32>, by: vec2<i32>) -> vec4<i32> {
    let offset = land_offset(at, by, image.at, 2097152 + LAND_FAR);
    return vec4(offset, clamp(offset, vec2(0), image.last * image.scale));
}

fn land_outside(image: LandImage, at: vec2<i32>, by: vec2<i32>) -> i32 {
    let offsets = land_image_offsets(image, at, by);
    return land_distance(min(abs(offsets.xy - offsets.zw), vec2(LAND_FAR * 256)));
}

fn land_curve(values: vec4<i32>, share: i32) -> i32 {
    let rises = values.yzw - values.xyz;
    let least = 3 * min(max(rises.xy, rises.yz), vec2(0));
    let slopes = clamp((rises.xy + rises.yz) >> vec2(1u), least, 3 * max(min(rises.xy, rises.yz), vec2(0)));
    let bend = land_mul(slopes.x + slopes.y - 2 * rises.y, share) + 3 * rises.y - 2 * slopes.x - slopes.y;
    let value = values.y + land_mul(land_mul(bend, share) + slopes.x, share);
    return clamp(value, min(values.y, values.z), max(values.y, values.z));
}

fn land_pixel(index: u32) -> i32 {
    return i32((terrain_data(index >> 1u) >> ((index & 1u) * 16u)) & 0xFFFFu) * 256;
}

fn land_image(image: LandImage, at: vec2<i32>, by: vec2<i32>) -> i32 {
    let inside = vec2<u32>(land_image_offsets(image, at, by).zw);
    let scale = u32(image.scale);
    let pixel = vec2<i32>((inside + select(scale / 2u, 0u, image.is_smooth)) / scale);
    let share = select(vec2(0), vec2<i32>((inside % scale) * 4096u / scale) * 16, image.is_smooth);
    let columns = vec4<u32>(clamp(pixel.x + vec4(-1, 0, 1, 2), vec4(0), vec4(image.last.x)));
    var rows = vec4(0);
    for (var row = -1; row < 3; row++) {
        let indices = image.first + u32(clamp(pixel.y + row, 0, image.last.y) * (image.last.x + 1)) + columns;
        let values = vec4(land_pixel(indices.x), land_pixel(indices.y), land_pixel(indices.z), land_pixel(indices.w));
        rows = vec4(rows.yzw, land_curve(values, share.x));
    }
    let level = land_curve(rows, share.y);
    let whole = select(i32(below(u32(level >> 8u) * 0x10001u + 1u, u32(image.span))), image.span, level >> 8u == 0xFFFF);
    return image.low + whole + (((image.span >> 16u) * (level & 0xFF)) >> 8u);
}
