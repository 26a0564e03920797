// Gives the base terrain the far look, in place. terrain-field has the rule. All that structures change, level ground
// too, comes afterwards as tiles.

@compute @workgroup_size(GROUP)
fn cover_far(@builtin(workgroup_id) id: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    let pillar = pillar_of(group_index(id), lane);
    if pillar.count == 0u {
        return;
    }
    let at = pillar_foot(pillar).xz;
    let profile = terrain_profile(at);
    let column = terrain_column(at);
    var top = FarTop(far_cut(column.soil), far_cut(column.water), 0u, 0u);
    // One loop takes both words, since each call would be another copy of the terrain.
    for (var up = 1; up >= 0; up--) {
        top.over = word_material(top.word);
        top.word = terrain_word_in(profile, vec3(at.x, top.soil + up, at.y));
    }
    for (var i = 0u; i < pillar.count; i++) {
        let chunk = cells[pillar.bottom + i * batch.cells.z];
        let step = 1 << chunk.lod;
        let end = layers_below(chunk, top.soil + step + 1);
        for (var layer = layers_below(chunk, top.soil - 2 * step + 1); layer < end; layer++) {
            let index = word_index(pillar, chunk, layer);
            let y = chunk.first.y + i32(layer << chunk.lod);
            words[index] = far_cover(top, y, chunk.lod, batch.rules.iso, words[index]);
        }
    }
}
