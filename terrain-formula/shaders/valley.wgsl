// The twin of src/rivers/valley.rs. The batch's data holds the segments, as src/wgsl/data.rs lays them out.

// Where the segments of a column's plot start and end. A plot that is not in the table has none.
fn land_segments(at: vec2<i32>) -> vec2<u32> {
    let plot = bitcast<vec2<u32>>(at >> vec2(LAND_PLOT_BITS));
    let mask = terrain_batch_data(0u);
    var slot = mix32(mix32(plot.x) ^ plot.y);
    for (var tries = 0u; tries <= mask; tries++) {
        let row = 1u + 4u * ((slot + tries) & mask);
        let range = vec2(terrain_batch_data(row + 2u), terrain_batch_data(row + 3u));
        if range.y == 0u || all(vec2(terrain_batch_data(row), terrain_batch_data(row + 1u)) == plot) {
            return range;
        }
    }
    return vec2(0u);
}

fn land_segment_word(index: u32) -> i32 {
    return bitcast<i32>(terrain_batch_data(index));
}

fn land_nearness(edge: i32) -> i32 {
    let valleys = bitcast<vec4<i32>>(terrain_params[LAND_ROW_VALLEYS]);
    return (clamp(valleys.x - edge, 0, valleys.x) * valleys.y) >> 15u;
}

fn land_relief(segments: vec2<u32>, at: vec2<i32>, height: i32) -> LandRelief {
    if segments.x == segments.y {
        return land_plain_relief(height);
    }
    let reach = bitcast<i32>(terrain_params[LAND_ROW_VALLEYS].x);
    let wander = land_spread(land_octave(LAND_ROW_VALLEYS + 1u, at, vec2(0)), 27);
    var least_edge = reach;
    var nearest = vec2(0x7FFFFFFF, 0);
    var weights = 0;
    var moment = 0;
    var bank = -8388608;
    for (var row = segments.x; row < segments.y; row += LAND_SEGMENT_WORDS) {
        let offset = clamp(at - vec2(land_segment_word(row), land_segment_word(row + 1u)), vec2(-8192), vec2(8192));
        let heading = vec2(land_segment_word(row + 2u), land_segment_word(row + 3u));
        let ahead = dot(offset, heading) >> 6u;
        let along = clamp(ahead, 0, land_segment_word(row + 4u));
        let apart = land_rough_length(ahead - along, (offset.x * heading.y - offset.y * heading.x) >> 6u);
        let level = land_segment_word(row + 5u) - land_mul(land_segment_word(row + 6u), along);
        let radius = land_segment_word(row + 7u) + land_mul(land_segment_word(row + 8u), along);
        let edge = apart - radius + ((wander * min(radius >> 2u, 1280)) >> 16u);

        let is_inland = (land_segment_word(row + 5u) >> 8u) > land_sea();
        let way = clamp(level + 192 - (height >> 8u), -0xFFFF, select(0, 0xFFFF, is_inland));
        let square = (land_nearness(edge) * land_nearness(edge)) >> 15u;
        let weight = (square * square) >> 15u;
        let beyond = clamp(edge - 512, 0, reach);
        if is_inland && edge < reach {
            bank = max(bank, level + 64 - (beyond >> 1u) - (((beyond >> 4u) * (beyond >> 4u)) >> 4u));
        }
        if edge < 0 && (apart < nearest.x || (apart == nearest.x && level < nearest.y)) {
            nearest = vec2(apart, level);
        }
        least_edge = min(least_edge, edge);
        weights += weight;
        moment += (weight * way) >> 8u;
    }
    if least_edge >= reach {
        return land_plain_relief(height);
    }
    let ground = height + land_mul(land_div(moment, weights + 16), land_ease(land_nearness(least_edge) * 2));
    if least_edge >= 0 {
        return LandRelief(max(ground, bank * 256), land_sea(), least_edge * 256);
    }
    let bed = (nearest.y + max(least_edge >> 1u, -1280)) * 256 - LAND_ONE;
    let water = nearest.y >> 8u;
    return LandRelief(select(min(bed, ground), bed, water > land_sea()), water, 0);
}
