// The twin of src/column.rs and src/reference.rs. src/wgsl writes the rest for each terrain: `land_height`,
// `land_surface`, `land_hollow`, `land_cover` and `land_soil`, with `LandSurface`.

struct LandRelief {
    ground: i32,
    water: i32,
    river: i32,
}

struct TerrainProfile {
    ground: i32,
    water: i32,
    ramp: i32,
    seal: vec2<i32>,
    is_waterside: bool,
    surface: LandSurface,
}

// The sea level, the iso level, the depth from which hollows matter, and the voxels to search for the tops.
fn land_settings() -> vec4<i32> {
    return bitcast<vec4<i32>>(terrain_params[0]);
}

fn land_sea() -> i32 {
    return land_settings().x;
}

fn land_plain_relief(ground: i32) -> LandRelief {
    return LandRelief(ground, land_sea(), LAND_NO_RIVER * LAND_ONE);
}

fn land_gap(difference: i32, up: u32, down: u32) -> i32 {
    return clamp(-((-difference) >> down), (-LAND_MARGIN) >> up, LAND_MARGIN >> up) * (1i << up);
}

fn terrain_profile(column: vec2<i32>) -> TerrainProfile {
    let segments = land_segments(column);
    var seal = vec2(LAND_BEYOND, -LAND_BEYOND);
    var around = vec4(0);
    var own = land_plain_relief(0);
    // A loop, so that there is one copy of the formula. The column itself comes last.
    for (var step = 0; step < 5; step++) {
        let at = column + vec2(i32(step == 1) - i32(step == 0), i32(step == 3) - i32(step == 2));
        around = vec4(around.yzw, own.ground);
        own = land_relief(segments, at, land_height(at));
        if own.water > (own.ground >> 16u) {
            seal = vec2(min(seal.x, (own.ground >> 16u) - 3), max(seal.y, own.water));
        }
    }
    let is_wet = own.water > (own.ground >> 16u);
    let steepest = LAND_MAX_SLOPE * LAND_ONE;
    let rises = clamp((around.yw >> vec2(1u)) - (around.xz >> vec2(1u)), vec2(-steepest), vec2(steepest));
    let slope = min(land_rough_length(rises.x, rises.y), steepest);
    let steps = abs((around >> vec4(8u)) - (own.ground >> 8u));
    let ramp = clamp(8388608u / u32(256 + max(steps.x, steps.y) + max(steps.z, steps.w)), 512u, 16384u);
    let ground = select(max(own.ground, seal.y * LAND_ONE), own.ground, is_wet);
    let is_waterside = own.river < 3 * LAND_ONE || seal.y > land_sea();
    let surface = land_surface(column, ground, slope, own.river);
    return TerrainProfile(ground, select(-LAND_BEYOND, own.water, is_wet), i32(ramp), seal, is_waterside, surface);
}

fn terrain_is_waterside(profile: TerrainProfile) -> bool {
    return profile.is_waterside;
}

fn terrain_word_in(profile: TerrainProfile, at: vec3<i32>) -> u32 {
    let iso = land_settings().y;
    let y = clamp(at.y, -LAND_BEYOND, LAND_BEYOND);
    let top = profile.ground >> 16u;
    let depth = clamp((profile.ground >> 8u) - y * 256, -0xFFFF, 0xFFFF);
    let amount = u32(clamp(iso + ((depth * profile.ramp) >> 16u), 0, 255));
    let solid = land_cover(profile.surface.biome, top - y);
    let is_flooded = y <= profile.water && y >= top - 1;
    let material = select(select(0u, terrain_params[1].y, is_flooded), solid, depth >= 0);
    let word = select(word_dry(amount, material), word_flooded(amount, material), is_flooded);
    if amount == 0u || word_viscosity(word) != 255u || max(top - y, 0) < land_settings().z {
        return word;
    }

    let whole = clamp(top - clamp(at.y, -2 * LAND_BEYOND, LAND_BEYOND), -1, LAND_FAR);
    let under = clamp(whole * LAND_ONE + (profile.ground & 0xFFFF), 0, LAND_FAR * LAND_ONE);
    let outside = clamp(max(profile.seal.x - y, y - profile.seal.y), -4, 4) * LAND_ONE;
    let margin = min(land_hollow(profile.surface, at, clamp(y, -LAND_FAR, LAND_FAR) * LAND_ONE, under), outside);
    let thinned = u32(max(iso + ((-margin) >> 10u), 0));
    return select(word, word_dry(thinned, select(material, 0u, margin > 0)), thinned < amount);
}

fn terrain_word(at: vec3<i32>) -> u32 {
    return terrain_word_in(terrain_profile(at.xz), at);
}

fn terrain_biome(at: vec3<i32>) -> u32 {
    return terrain_profile(at.xz).surface.biome;
}

fn terrain_column(column: vec2<i32>) -> Column {
    let profile = terrain_profile(column);
    let top = profile.ground >> 16u;
    let cover = land_soil(profile.surface.biome);
    // How far the soil and the rock lie under the top. Each sinks past the hollows at its depth.
    var depths = vec2(0, cover);
    for (var depth = 0; depth < land_settings().w && depth <= depths.y; depth++) {
        let word = terrain_word_in(profile, vec3(column.x, top - depth, column.y));
        if word_solid(word) < u32(land_settings().y) {
            depths += vec2<i32>(depths == vec2(depth));
        }
    }
    return Column(top - depths.y, top - depths.x, max(profile.water, top - depths.x));
}
