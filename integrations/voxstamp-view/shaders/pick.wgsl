// Finds the voxel under the pointer with the picture's own ray, so the two always agree.

// The twin of `Row` in src/render/pick.rs.
struct Pick {
    voxel: vec3<i32>,
    word: u32,
    normal: vec3<i32>,
    found: u32,
}

@group(2) @binding(0) var<storage, read_write> picked: Pick;

@compute @workgroup_size(1)
fn pick() {
    let ray = ray_through(scene.pointer);
    let hit = trace(scene.origin, ray, range_of(ray), true);
    picked = Pick(hit.voxel, hit.word, vec3<i32>(hit.normal), u32(hit.found));
}
