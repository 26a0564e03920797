// The twin of src/flat.rs. Parameter 0 holds the tops, and 1 the words.

fn terrain_column(column: vec2<i32>) -> Column {
    let tops = bitcast<vec4<i32>>(terrain_params[0]);
    return Column(tops.x, tops.y, tops.z);
}

fn terrain_biome(at: vec3<i32>) -> u32 {
    return 0u;
}

fn terrain_word(at: vec3<i32>) -> u32 {
    let column = terrain_column(at.xz);
    let words = terrain_params[1];
    var word = select(WORD_AIR, words.w, at.y <= column.water);
    word = select(word, words.z, at.y == column.soil);
    word = select(word, words.y, at.y < column.soil);
    return select(word, words.x, at.y <= column.rock);
}
