// The colour of one line of sight: sun, shadow, sky light, water and fog.

const SUN = vec3(-0.4815, 0.7223, 0.4965);
const SUNLIGHT = vec3(1.3, 1.16, 0.92);
const SKYLIGHT = vec3(0.42, 0.5, 0.66);
// Light that the ground throws back up.
const BOUNCE = vec3(0.3, 0.27, 0.22);
const ZENITH = vec3(0.16, 0.36, 0.78);
const HAZE = vec3(0.66, 0.78, 0.9);
const SHADOW_RANGE = 200.0;
// The length of liquid over which its colour takes hold.
const MURK = 14.0;

struct Corner {
    @builtin(position) clip: vec4<f32>,
    @location(0) picture: vec2<f32>,
}

@vertex
fn corner(@builtin(vertex_index) i: u32) -> Corner {
    let picture = vec2<f32>(vec2(i & 1u, i >> 1u)) * 4.0 - 1.0;
    return Corner(vec4(picture, 0.0, 1.0), picture);
}

// The linear colour, and in `a` the depth, which the overlay's lines are tested against.
@fragment
fn pixel(corner: Corner) -> @location(0) vec4<f32> {
    let ray = ray_through(corner.picture + scene.jitter);
    let hit = trace(scene.origin, ray, range_of(ray), false);
    var color = sky(ray);
    if hit.found {
        color = fogged(solid(hit, ray), ray, hit.t);
    }
    if hit.liquid_word != 0u {
        color = fogged(liquid(hit, ray, color), ray, hit.liquid_t);
    }
    color = color * hit.glass.a + hit.glass.rgb * 0.8;
    return vec4(color, min(hit.t * dot(ray, scene.forward), 60000.0));
}

fn sky(ray: vec3<f32>) -> vec3<f32> {
    let toward_sun = max(dot(ray, SUN), 1e-4);
    let glow = 0.18 * pow(toward_sun, 12.0) + 2.0 * smoothstep(0.9990, 0.9995, toward_sun);
    return mix(HAZE, ZENITH, 1.0 - exp(-3.0 * max(ray.y, 0.0))) + SUNLIGHT * glow;
}

// A thin haze everywhere, which closes in before the map ends.
fn fogged(color: vec3<f32>, ray: vec3<f32>, t: f32) -> vec3<f32> {
    let edge = smoothstep(0.72, 1.0, t * length(ray.xz) / scene.range);
    return mix(sky(ray), color, exp(-t / 2600.0) * (1.0 - edge));
}

fn solid(hit: Hit, ray: vec3<f32>) -> vec3<f32> {
    let base = color_of(hit.word).rgb;
    // Grain gives a sense of scale nearby, and would only shimmer far away.
    let albedo = base * (1.0 + 0.16 * (random(hit.voxel) - 0.5) * exp(-hit.t / 300.0));
    if hit.is_section {
        return albedo * 0.14;
    } else if (row_of(hit.word).w & GLOWING) != 0u {
        return compress(base * 2.2);
    }
    let point = scene.origin + ray * hit.t + hit.normal * 0.004;
    let open = openness(hit, point);
    var direct = max(dot(hit.normal, SUN), 0.0);
    if direct > 0.0 {
        let sun = normalize(SUN + vec3(scene.sun_offset.x, 0.0, scene.sun_offset.y) * 0.03);
        let shadow = trace(point, sun, SHADOW_RANGE, false);
        direct *= select(shadow.glass.a * exp(-shadow.liquid_length / 30.0), 0.0, shadow.found);
    }
    // Walls differ a little, so that a room without sun keeps its corners.
    let ambient = mix(BOUNCE, SKYLIGHT, 0.6 + 0.4 * hit.normal.y) * (1.0 - 0.14 * abs(hit.normal.x));
    return compress(albedo * (ambient * mix(0.3, 1.0, open) + SUNLIGHT * direct * mix(0.6, 1.0, open)));
}

// 1 in the open, and less towards the cubes that stand around a face.
fn openness(hit: Hit, point: vec3<f32>) -> f32 {
    let size = i32(1u << hit.lod);
    let front = (scene.eye + vec3<i32>(floor(point))) & vec3(-size);
    let within = (point - vec3<f32>(front - scene.eye)) / f32(size) - 0.5;
    let u = abs(hit.normal.yzx);
    let v = abs(hit.normal.zxy);
    let place = vec2(dot(within, u), dot(within, v));
    // Only the three cubes at the nearest corner of the face can shade this point.
    let along_u = vec3<i32>(u * sign(place.x)) * size;
    let along_v = vec3<i32>(v * sign(place.y)) * size;
    let near = abs(place) * 2.0;
    let sides = vec2(blocks_light(front + along_u), blocks_light(front + along_v)) * near;
    let diagonal = blocks_light(front + along_u + along_v) * near.x * near.y;
    return (1.0 - 0.5 * max(sides.x, diagonal)) * (1.0 - 0.5 * sides.y);
}

fn blocks_light(voxel: vec3<i32>) -> f32 {
    let word = chunk_get(voxel).word;
    let is_drawn = word_solid(word) >= scene.iso && voxel.y <= scene.ceiling;
    return f32(is_drawn && (row_of(word).w & CUBE) != 0u);
}

fn liquid(hit: Hit, ray: vec3<f32>, behind: vec3<f32>) -> vec3<f32> {
    let base = color_of(hit.liquid_word).rgb;
    // The channels that the liquid lacks fade first, so shallows are bright and depths are rich.
    let lack = 1.0 - base / max(-least(-base), 0.01);
    let passed = exp(-(0.6 + 1.6 * lack) * (hit.liquid_length / MURK + 0.2));
    let body = behind * passed + base * 0.8 * (1.0 - passed);
    if hit.liquid_t == 0.0 || hit.liquid_normal.y < 0.5 {
        return body;
    }
    // Whole waves fit into 1,024 voxels, so they do not jump where this wraps around.
    let at = vec2<f32>(scene.eye.xz & vec2(1023)) + (scene.origin + ray * hit.liquid_t).xz;
    let phase = at * (6.2831853 / 1024.0);
    let swell = sin(dot(phase, vec2(23.0, 37.0))) * 2.0;
    let waves = sin(vec2(dot(phase, vec2(171.0, 62.0)), dot(phase, vec2(-83.0, 229.0))) + swell);
    let tilt = waves * 0.025 * exp(-hit.liquid_t / 160.0);
    let normal = normalize(vec3(tilt.x, 1.0, tilt.y));
    let fresnel = 0.03 + 0.6 * pow(1.0 - clamp(-dot(ray, normal), 0.0, 0.999), 5.0);
    return mix(body, sky(reflect(ray, normal)), fresnel);
}

// Bends bright values towards 1, so that sunlit snow keeps its shape.
fn compress(color: vec3<f32>) -> vec3<f32> {
    let over = max(color - 0.6, vec3(0.0));
    return color - over + over / (1.0 + over / 0.48);
}

// From 0 to 1.
fn random(voxel: vec3<i32>) -> f32 {
    let parts = bitcast<vec3<u32>>(voxel) * vec3(0x8da6b343u, 0xd8163841u, 0x7feb352du);
    let bits = parts.x ^ parts.y ^ parts.z;
    return f32(((bits ^ (bits >> 15u)) * 0x846ca68bu) >> 24u) / 255.0;
}
