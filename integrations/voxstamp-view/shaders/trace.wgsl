// Walks a ray through the resident map. Floats count from the eye's voxel, so they stay small
// anywhere in the world.

// The twin of `Uniforms` in src/render/scene.rs.
struct Scene {
    eye: vec3<i32>,
    iso: u32,
    // The camera, within the eye's voxel.
    origin: vec3<f32>,
    // How far the map reaches from the camera, on the level.
    range: f32,
    // `right` and `up` lead from the middle of the picture to its edges.
    right: vec3<f32>,
    // Nothing is drawn under the floor or over the ceiling.
    floor: i32,
    up: vec3<f32>,
    ceiling: i32,
    forward: vec3<f32>,
    is_cut: u32,
    // From -1 to 1, like the picture.
    pointer: vec2<f32>,
    jitter: vec2<f32>,
    // Where in the sun's disc this sample lies.
    sun_offset: vec2<f32>,
    material_count: u32,
}

@group(1) @binding(0) var<uniform> scene: Scene;
// A row for each material, then the boxes of their shapes. See src/render/palette.rs.
@group(1) @binding(1) var<storage, read> palette: array<vec4<u32>>;

const CUBE = 1u;
const BULKY = 2u;
const GLOWING = 4u;
// Mesa's software drivers end a shader's loops after 65,535 passes in all.
const MAX_STEPS = 1536;
// How far a camera inside the ground sees through it.
const BURIED_SIGHT = 48.0;

struct Hit {
    found: bool,
    // It is the inside of the ground: where it is cut, or around a buried camera.
    is_section: bool,
    t: f32,
    // The lowest corner of a cell of 2^lod voxels.
    voxel: vec3<i32>,
    lod: u32,
    word: u32,
    normal: vec3<f32>,
    // The first liquid on the way, and the length of all of it.
    liquid_word: u32,
    liquid_t: f32,
    liquid_normal: vec3<f32>,
    liquid_length: f32,
    // The colour that glass on the way adds, and in `a` the share of light that passes it.
    glass: vec4<f32>,
}

fn ray_through(picture: vec2<f32>) -> vec3<f32> {
    let ray = normalize(scene.forward + scene.right * picture.x + scene.up * picture.y);
    return select(ray, vec3(1e-6), abs(ray) < vec3(1e-6));
}

fn row_of(word: u32) -> vec4<u32> {
    return palette[min(word_material(word), scene.material_count - 1u)];
}

// The linear colour, and the opacity.
fn color_of(word: u32) -> vec4<f32> {
    let stored = unpack4x8unorm(row_of(word).x);
    let curve = pow((stored.rgb + 0.055) / 1.055, vec3(2.4));
    return vec4(select(curve, stored.rgb / 12.92, stored.rgb <= vec3(0.04045)), stored.a);
}

fn least(v: vec3<f32>) -> f32 {
    return min(v.x, min(v.y, v.z));
}

// Marks one axis on which `v` is least.
fn least_axis(v: vec3<f32>) -> vec3<bool> {
    let x = v.x <= v.y && v.x <= v.z;
    let y = !x && v.y <= v.z;
    return vec3(x, y, !x && !y);
}

// The normal and the distance of the nearest box of a shape, or a distance of -1.
// `origin` counts from the voxel's corner.
fn meet_shape(row: vec4<u32>, origin: vec3<f32>, ray: vec3<f32>) -> vec4<f32> {
    var nearest = vec4(0.0, 0.0, 0.0, -1.0);
    for (var i = row.y; i < row.z; i++) {
        let a = (unpack4x8unorm(palette[i].x).xyz * (255.0 / 16.0) - origin) / ray;
        let b = (unpack4x8unorm(palette[i].y).xyz * (255.0 / 16.0) - origin) / ray;
        let enter = -least(-min(a, b));
        if enter >= 0.0 && enter <= least(max(a, b)) && (nearest.w < 0.0 || enter < nearest.w) {
            nearest = vec4(select(vec3(0.0), -sign(ray), least_axis(-min(a, b))), enter);
        }
    }
    return nearest;
}

// No part of `ray` may be zero. It passes liquid, and also glass unless `stops_at_glass`.
fn trace(origin: vec3<f32>, ray: vec3<f32>, range: f32, stops_at_glass: bool) -> Hit {
    var hit: Hit;
    hit.glass.a = 1.0;
    hit.normal = vec3(0.0, 1.0, 0.0);
    let top = f32(scene.ceiling - scene.eye.y) + 1.0;
    let bottom = f32(scene.floor - scene.eye.y);
    let end = min(range, (select(bottom, top, ray.y > 0.0) - origin.y) / ray.y);
    let from_above = origin.y >= top;
    var t = select(0.0, (top - origin.y) / ray.y, from_above && ray.y < 0.0);
    var voxel = scene.eye + vec3<i32>(floor(origin + ray * min(t, range)));
    voxel.y = min(voxel.y, scene.ceiling);
    var is_buried = !from_above && all(origin == scene.origin);
    var in_glass = false;

    for (var i = 0; i < MAX_STEPS && t < end; i++) {
        let cell = cell_at(voxel);
        let size = i32(1u << cell.lod);
        let low = voxel & vec3(-size);
        let corner = vec3<f32>(low - scene.eye);
        let exits = (corner + select(vec3(0.0), vec3(f32(size)), ray > vec3(0.0)) - origin) / ray;
        let exit = least(exits);

        if word_solid(cell.word) >= scene.iso {
            let row = row_of(cell.word);
            // From afar a stair passes for a cube, and a flower for nothing.
            let is_cube = (row.w & select(BULKY, CUBE, cell.lod == 0u)) != 0u;
            var surface = vec4(hit.normal, select(-1.0, t, is_cube));
            if !is_cube && cell.lod == 0u {
                surface = meet_shape(row, origin - corner, ray);
            }
            is_buried = is_buried && is_cube;
            let is_glass = (row.x >> 24u) < 255u && !stops_at_glass;
            if surface.w >= 0.0 && is_glass && !in_glass {
                let color = color_of(cell.word);
                let added = hit.glass.rgb + color.rgb * color.a * hit.glass.a;
                hit.glass = vec4(added, hit.glass.a * (1.0 - color.a));
            }
            in_glass = is_glass && is_cube;
            if surface.w >= 0.0 && !is_glass && (!is_buried || t > BURIED_SIGHT) {
                hit.found = true;
                hit.is_section = is_buried || (i == 0 && from_above && is_cube && scene.is_cut != 0u);
                hit.t = surface.w;
                hit.normal = surface.xyz;
                hit.voxel = low;
                hit.lod = cell.lod;
                hit.word = cell.word;
                return hit;
            }
        } else {
            is_buried = false;
            in_glass = false;
            if word_density(cell.word) >= scene.iso {
                if hit.liquid_word == 0u {
                    hit.liquid_word = cell.word;
                    hit.liquid_t = t;
                    hit.liquid_normal = hit.normal;
                }
                hit.liquid_length += max(exit - t, 0.0);
            }
        }

        // The crossed axis steps in integers, so rounding can neither skip a cell nor stay in one.
        let crossed = least_axis(exits);
        t = max(t, exit);
        let within = clamp(scene.eye + vec3<i32>(floor(origin + ray * t)), low, low + size - 1);
        voxel = select(within, select(low - 1, low + size, ray > vec3(0.0)), crossed);
        hit.normal = select(vec3(0.0), -sign(ray), crossed);
    }
    hit.t = range;
    return hit;
}

struct Cell {
    word: u32,
    lod: u32,
}

// The largest cube around a voxel that is known to hold one word. A chunk that has not come yet is air.
fn cell_at(voxel: vec3<i32>) -> Cell {
    let span = chunk_empty_span(voxel);
    if span != 0u {
        return Cell(WORD_AIR, firstTrailingBit(span));
    }
    let sample = chunk_get(voxel);
    return Cell(sample.word, sample.lod);
}

// How far a ray stays within the map's range.
fn range_of(ray: vec3<f32>) -> f32 {
    return scene.range / max(length(ray.xz), 0.05);
}
