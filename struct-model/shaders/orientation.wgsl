// The twin of src/orientation.rs. `rows` is an orientation unpacked by `orientation_rows`.

fn orientation_rows(orientation: u32) -> vec3<u32> {
    return (vec3(ORIENTATIONS[orientation]) >> vec3(0u, 3u, 6u)) & vec3(7u);
}

fn turn_size(rows: vec3<u32>, size: vec3<i32>) -> vec3<i32> {
    let axis = rows & vec3(3u);
    return select(select(size.xxx, size.yyy, axis == vec3(1u)), size.zzz, axis == vec3(2u));
}

fn turn_voxel(rows: vec3<u32>, at: vec3<i32>, size: vec3<i32>) -> vec3<i32> {
    return select(turn_size(rows, at), turn_size(rows, size - 1 - at), rows >= vec3(4u));
}

fn turn_offset(rows: vec3<u32>, offset: vec3<i32>) -> vec3<i32> {
    return turn_voxel(rows, offset, vec3(1));
}

// `Orientation::source(Facing::Down)`, as an index into `Facing::ALL`.
fn turned_down(rows: vec3<u32>) -> u32 {
    return 2u * (rows.y & 3u) + (1u ^ (rows.y >> 2u));
}
