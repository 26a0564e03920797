// Walks a ray through the resident map for each pixel. It follows the lookup's own source.

struct Scene {
    // The camera's voxel. Rays count from it, so floats stay small anywhere in the world.
    eye: vec4<i32>,
    colors: array<vec4<u32>, 64>,
}

@group(1) @binding(0) var<uniform> scene: Scene;

@vertex
fn corner(@builtin(vertex_index) i: u32) -> @builtin(position) vec4<f32> {
    return vec4(vec2<f32>(vec2(i & 1u, i >> 1u)) * 4.0 - 1.0, 0.0, 1.0);
}

@fragment
fn pixel(@builtin(position) at: vec4<f32>) -> @location(0) vec4<f32> {
    // Looks north and down, so that the middle ray meets the ground 40 voxels below and 60 ahead.
    let screen = (at.xy - vec2(320.0, 180.0)) / 400.0;
    let ray = normalize(vec3(0.0, -0.555, -0.832) + vec3(screen.x, -0.832 * screen.y, 0.555 * screen.y));
    let way = select(ray, vec3(1e-6), abs(ray) < vec3(1e-6));
    var voxel = scene.eye.xyz;
    for (var i = 0; i < 500; i++) {
        // The ray leaves the largest cube that is known to be empty, or else just its voxel.
        let span = i32(max(chunk_empty_span(voxel), 1u));
        let low = voxel & vec3(-span);
        let faces = low - scene.eye.xyz + select(vec3(0), vec3(span), way > vec3(0.0));
        let exits = (vec3<f32>(faces) - 0.5) / way;
        let exit = min(exits.x, min(exits.y, exits.z));
        let crossed = exits == vec3(exit);
        // The crossed axis steps in integers, so rounding cannot keep the ray in the cube.
        let within = clamp(scene.eye.xyz + vec3<i32>(floor(0.5 + way * exit)), low, low + span - 1);
        voxel = select(within, select(low - 1, low + span, way > vec3(0.0)), crossed);
        let sample = chunk_get(voxel);
        if sample.found && word_density(sample.word) >= 128u {
            let color = vec3<f32>(scene.colors[word_material(sample.word) % 64u].rgb) / 255.0;
            return vec4(color * select(select(0.6, 0.8, crossed.z), 1.0, crossed.y), 1.0);
        }
    }
    return vec4(0.7, 0.8, 0.95, 1.0);
}
