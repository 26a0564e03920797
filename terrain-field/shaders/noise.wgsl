// The twin of src/noise/profile.rs. The parameters are the octaves, two rows of settings, and the materials.

struct TerrainProfile {
    middles: vec3<i32>,
    ground: i32,
    radii: vec3<i32>,
    rock_line: i32,
    dry_line: i32,
    cover: u32,
    subsoil: u32,
    biome: u32,
}

// The sea level, the hills, the mountains and the caves.
fn noise_settings() -> vec4<i32> {
    return bitcast<vec4<i32>>(terrain_params[NOISE_OCTAVES]);
}

fn noise_material(index: u32) -> u32 {
    return terrain_params[NOISE_OCTAVES + 2u + index].x;
}

// A loop, since compilers would copy the noise into each of 16 calls, and FXC takes long over that.
fn noise_octaves(column: vec2<i32>) -> array<i32, NOISE_OCTAVES> {
    // Each value moves down by one a pass. An array that is indexed by a variable may not stay in registers.
    var a = vec4(0);
    var b = vec4(0);
    var c = vec4(0);
    var d = vec4(0);
    for (var index = 0u; index < NOISE_OCTAVES; index++) {
        let row = terrain_params[index];
        a = vec4(a.yzw, b.x);
        b = vec4(b.yzw, c.x);
        c = vec4(c.yzw, d.x);
        d = vec4(d.yzw, octave_noise(Octave(row.x, row.y, row.z, row.w), column));
    }
    return array(a.x, a.y, a.z, a.w, b.x, b.y, b.z, b.w, c.x, c.y, c.z, c.w, d.x, d.y, d.z, d.w);
}

fn noise_share(value: i32) -> i32 {
    return clamp(value, 0, NOISE_ONE);
}

fn noise_times(a: i32, b: i32) -> i32 {
    return (a * b) >> 12u;
}

fn noise_eased(value: i32) -> i32 {
    let t = noise_share(value);
    return noise_times(noise_times(t, t), 3 * NOISE_ONE - 2 * t);
}

fn noise_lens(radius: i32, path: i32) -> i32 {
    return max(radius - ((path * path) >> 6u), NOISE_NO_HOLLOW);
}

fn terrain_profile(column: vec2<i32>) -> TerrainProfile {
    let settings = noise_settings();
    let octaves = noise_octaves(column);
    let continent = octaves[0];
    let coast = octaves[1];
    let range = octaves[2];
    let ridge = octaves[3];
    let spur = octaves[4];
    let hill = octaves[5];
    let knoll = octaves[6];
    let bump = octaves[7];
    let grain = octaves[8];
    let tunnel = octaves[11];
    let tunnel_level = octaves[12];
    let cave = octaves[13];
    let cave_level = octaves[14];
    let crag = octaves[15];

    let land = clamp(continent + (coast >> 1u) + 950, -NOISE_ONE, NOISE_ONE);
    let inland = noise_eased(land * 3);
    let rolling = clamp(hill + (knoll >> 1u), -6144, 6144);
    let hills = noise_times(rolling, 2048 + (inland >> 1u)) * settings.y;
    let highland = noise_times(noise_eased((range + 150) * 2), inland);
    let crest = noise_share(NOISE_ONE - abs(ridge) - (abs(spur) >> 1u));
    let peak = noise_times(highland, 700 + noise_times(noise_times(crest, crest), 3396));
    let rough = clamp(bump + (grain >> 1u), -NOISE_ONE, NOISE_ONE);
    let foot = (land * 28 + hills + peak * settings.z + noise_times(rough, 2600 + 3 * highland)) >> 4u;

    let rim = crag + (bump >> 3u) - 1900;
    let cliff = noise_times(noise_eased(rim * 24), noise_eased(land * 6 + 2048));
    let ground = foot + ((cliff * 11) >> 4u);
    let undercut = min(noise_lens(noise_times(noise_share(knoll * 4), 900), (rim - 60) >> 1u), cliff >> 2u) - 128;

    let dry_line = (min(foot, 0) >> 8u) - 32;
    let middles = vec3(
        foot + 900,
        foot - 2816 + clamp(tunnel_level + (bump >> 2u), -3072, 3072),
        dry_line * 256 - 4608 + clamp(cave_level >> 1u, -1536, 1536),
    );
    let hollows = vec3(
        select(NOISE_NO_HOLLOW, undercut, knoll > 0),
        noise_lens(760 + (rough >> 4u) + min(cave_level, 0), tunnel),
        noise_lens(1500 + (rough >> 3u), cave >> 1u),
    );
    let radii = select(vec3(NOISE_NO_HOLLOW), hollows, settings.w != 0);

    let top = ground >> 8u;
    let warmth = octaves[9] + (rough >> 4u) - top * 14;
    let damp = octaves[10] + (rough >> 4u);
    let rise = peak + (rough >> 3u);
    var biome = select(NOISE_PLAINS, NOISE_FOREST, damp > -150);
    biome = select(biome, NOISE_DESERT, (warmth > 900) & (damp < 300));
    biome = select(biome, NOISE_TAIGA, warmth < -1000);
    biome = select(biome, NOISE_TUNDRA, warmth < -2500);
    biome = select(biome, NOISE_MOUNTAINS, rise > 1500);
    biome = select(biome, NOISE_BEACH, ground + (rough >> 3u) < 512);
    biome = select(biome, NOISE_OCEAN, top < 0);

    let sandy = (biome <= NOISE_BEACH) | (biome == NOISE_DESERT);
    let snowy = (biome == NOISE_TUNDRA) | ((biome == NOISE_MOUNTAINS) & (rise > 2500));
    var cover = select(noise_material(NOISE_GRASS), noise_material(NOISE_MOSS), biome == NOISE_FOREST);
    cover = select(cover, noise_material(NOISE_HEATH), biome == NOISE_TAIGA);
    cover = select(cover, noise_material(NOISE_SAND), sandy);
    cover = select(cover, noise_material(NOISE_GRAVEL), ground + (rough >> 1u) < -3072);
    cover = select(cover, noise_material(NOISE_SNOW), snowy);
    let subsoil = select(noise_material(NOISE_DIRT), cover, sandy | snowy);
    let bare = ((biome == NOISE_MOUNTAINS) & !snowy) | ((cliff > 500) & (cliff < 3700));
    let soil = select(select(4, 2, (cliff > 0) | (rise > 700)), 0, bare);
    return TerrainProfile(middles, ground, radii, top - soil, dry_line, cover, subsoil, biome);
}

fn terrain_word_in(profile: TerrainProfile, at: vec3<i32>) -> u32 {
    let sea = noise_settings().x;
    let y = clamp(at.y, sea - NOISE_HEIGHT_LIMIT, sea + NOISE_HEIGHT_LIMIT) - sea;
    let walls = abs(vec3(y * 256) - profile.middles) - profile.radii;
    let depth = min(min(profile.ground - y * 256, walls.x), min(walls.y, walls.z));
    let solid = u32(clamp(i32(terrain_params[NOISE_OCTAVES + 1u].x) + (depth >> 2u), 0, 255));
    let flooded = (y <= 0) & (y > profile.dry_line);
    var material = select(profile.cover, profile.subsoil, y + 1 < (profile.ground >> 8u));
    material = select(material, noise_material(NOISE_STONE), y <= profile.rock_line);
    material = select(material, select(0u, noise_material(NOISE_WATER), flooded), depth < 0);
    return select(word_dry(solid, material), word_flooded(solid, material), flooded);
}

fn noise_floor_of(middle: i32, radius: i32, y: i32) -> i32 {
    return select(y, (middle - radius) >> 8u, abs(y * 256 - middle) < radius);
}

fn noise_floor_from(profile: TerrainProfile, y: i32) -> i32 {
    let first = noise_floor_of(profile.middles.x, profile.radii.x, y);
    let second = noise_floor_of(profile.middles.y, profile.radii.y, first);
    return noise_floor_of(profile.middles.x, profile.radii.x, second);
}

fn terrain_word(at: vec3<i32>) -> u32 {
    return terrain_word_in(terrain_profile(at.xz), at);
}

fn terrain_biome(at: vec3<i32>) -> u32 {
    return terrain_profile(at.xz).biome;
}

fn terrain_column(column: vec2<i32>) -> Column {
    let profile = terrain_profile(column);
    let soil = noise_floor_from(profile, profile.ground >> 8u);
    let rock = noise_floor_from(profile, min(soil, profile.rock_line));
    let sea = noise_settings().x;
    return Column(sea + rock, sea + soil, sea + max(soil, 0));
}
