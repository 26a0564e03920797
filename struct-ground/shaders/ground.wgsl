// The twin of src/pull.rs and src/change.rs.

struct Pull {
    odds: u32,
    // The low word first.
    moment: vec2<u32>,
    nearest: u32,
    top: i32,
    flood: i32,
    liquid: u32,
}

struct GroundSurface {
    top: i32,
    fraction: i32,
    ramp: i32,
}

struct GroundChange {
    changes: bool,
    old: GroundSurface,
    moved: GroundSurface,
    seal: i32,
    water: i32,
    open: u32,
}

const GROUND_FAR = 0xFFFFFFFFu;

fn ground_cut(top: i32) -> i32 {
    return clamp(top, -GROUND_TOP_LIMIT, GROUND_TOP_LIMIT);
}

fn ground_odds(blend: u32, distance: u32) -> u32 {
    var root = 0u;
    for (var bit = 1u << 14u; bit != 0u; bit >>= 1u) {
        root |= select(0u, bit, (root | bit) * (root | bit) <= distance << 16u);
    }
    let along = (root << 4u) / (blend + 1u);
    let rest = (((along * along) >> 6u) * (3u * 4096u - 2u * along)) >> 14u;
    return min(GROUND_EVEN * ((1u << 16u) - rest) / max(rest, 1u), GROUND_MAX_ODDS);
}

fn ground_sum(sum: vec2<u32>, term: vec2<u32>) -> vec2<u32> {
    let low = sum.x + term.x;
    return vec2(low, sum.y + term.y + u32(low < term.x));
}

fn pull_none() -> Pull {
    return Pull(0u, vec2(0u), GROUND_FAR, 0, GROUND_DRY, 0u);
}

// Adds a level pad, whether it reaches the column or not.
fn pull_add(before: Pull, pad: Pad, column: vec2<i32>, surface: GroundSurface) -> Pull {
    var pull = before;
    let near = clamp(column, pad.min.xz - pad.blend - 1, pad.end.xz + pad.blend);
    let outside = max(pad.min.xz - near, near + 1 - pad.end.xz);
    let off = vec2<u32>(max(outside, vec2(0)));
    let distance = off.x * off.x + off.y * off.y;
    if distance >= u32((pad.blend + 1) * (pad.blend + 1)) {
        return pull;
    }
    if pad.flood > pull.flood || (pad.flood == pull.flood && pad.liquid > pull.liquid) {
        pull.flood = pad.flood;
        pull.liquid = pad.liquid;
    }
    if distance == 0u {
        let inner = vec2<u32>(max(outside + pad.margin, vec2(0)));
        let nearest = inner.x * inner.x + inner.y * inner.y;
        if nearest < pull.nearest || (nearest == pull.nearest && pad.top < pull.top) {
            pull.nearest = nearest;
            pull.top = pad.top;
        }
        return pull;
    }
    let most = pad.max_change;
    let whole = pad.top - clamp(surface.top, pad.top - most - 1, pad.top + most + 1);
    let shift = u32(clamp(256 * whole + 128 - surface.fraction, -256 * most, 256 * most) + GROUND_BIAS);
    let odds = ground_odds(u32(pad.blend), distance);
    let high = odds * (shift >> 8u);
    pull.odds += odds;
    pull.moment = ground_sum(pull.moment, vec2(high << 8u, high >> 24u));
    pull.moment = ground_sum(pull.moment, vec2(odds * (shift & 255u), 0u));
    return pull;
}

fn pull_total(pull: Pull) -> u32 {
    return min(pull.odds, 0xFFFFFFFFu - GROUND_EVEN) + GROUND_EVEN;
}

fn pull_shift(pull: Pull) -> i32 {
    let total = pull_total(pull);
    let moment = ground_sum(pull.moment, vec2(GROUND_EVEN * u32(GROUND_BIAS) + total / 2u, 0u));
    // Long division. The quotient has 17 bits.
    var rest = (moment.y << 15u) | (moment.x >> 17u);
    var quotient = 0u;
    for (var bit = 1u << 16u; bit != 0u; bit >>= 1u) {
        let carry = rest >> 31u;
        rest = (rest << 1u) | u32((moment.x & bit) != 0u);
        if carry != 0u || rest >= total {
            rest -= total;
            quotient |= bit;
        }
    }
    return i32(quotient) - GROUND_BIAS;
}

fn ground_surface(top: i32, under_word: u32, over_word: u32, iso: u32) -> GroundSurface {
    let under = word_solid(under_word);
    let over = word_solid(over_word);
    if under < iso || over >= iso || under - over == 255u {
        return GroundSurface(top, 128, GROUND_BLOCKY);
    }
    let ramp = max(i32(under - over), 256 / GROUND_WIDEST_RAMP);
    return GroundSurface(top, i32(256u * (under - iso) / (under - over)), ramp);
}

fn ground_amount(surface: GroundSurface, y: i32, iso: u32) -> u32 {
    let depth = surface.top - clamp(y, surface.top - GROUND_WIDEST_RAMP, surface.top + GROUND_WIDEST_RAMP);
    return u32(clamp(i32(iso) + (((256 * depth + surface.fraction) * surface.ramp) >> 8u), 0, 255));
}

fn change_of(column: Column, old: GroundSurface, over: u32, pull: Pull) -> GroundChange {
    var change = GroundChange(true, old, GroundSurface(pull.top, 128, old.ramp), GROUND_LAYERS, GROUND_DRY, word_material(over));
    if pull.nearest == GROUND_FAR {
        let fine = old.fraction + pull_shift(pull);
        change.moved.top = old.top + (fine >> 8u);
        change.moved.fraction = select(fine & 255, 128, old.ramp == GROUND_BLOCKY);
        change.seal = max(GROUND_LAYERS - i32(u32(GROUND_LAYERS) * GROUND_EVEN / pull_total(pull)), 1);
        change.changes = change.seal > 1 || change.moved.top != old.top || change.moved.fraction != old.fraction;
    }
    if column.water > column.soil {
        change.water = ground_cut(column.water);
    } else if pull.flood != GROUND_DRY {
        change.water = min(pull.flood, old.top);
        change.open = pull.liquid;
    }
    return change;
}

// The lowest and highest voxel that can change.
fn change_band(change: GroundChange) -> vec2<i32> {
    let tops = vec2(min(change.old.top, change.moved.top), max(change.old.top, change.moved.top));
    return tops + vec2(1 - GROUND_LAYERS, GROUND_ABOVE);
}

// How far a voxel lies below the new top, from -1 to `GROUND_LAYERS`.
fn change_depth(change: GroundChange, y: i32) -> i32 {
    return change.moved.top - clamp(y, change.moved.top - GROUND_LAYERS, change.moved.top + 1);
}

// The word that takes the place of `base` within the band. `layer` is the material at its depth.
fn change_word(change: GroundChange, layer: u32, y: i32, base: u32, iso: u32) -> u32 {
    let depth = change_depth(change, y);
    let solid = word_solid(base);
    let is_wet = y <= change.water || word_liquid(base) > 0u;
    var amount = ground_amount(change.moved, y, iso);
    var material = select(layer, word_material(base), change.moved.top == change.old.top && solid >= iso);
    if depth < 0 {
        material = select(0u, change.open, is_wet || (amount > 0u && change.water == GROUND_DRY));
        material = select(material, word_material(base), solid < iso && word_density(base) >= iso);
    } else if depth >= change.seal && y < change.old.top && solid + 2u < ground_amount(change.old, y, iso) {
        if solid < iso {
            return base;
        }
        amount = min(amount, solid);
    }
    return select(word_dry(amount, material), word_flooded(amount, material), is_wet);
}
