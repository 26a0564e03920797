// The twin of the tests in src/space.rs.

struct Reach {
    min: vec3<i32>,
    end: vec3<i32>,
}

fn site_reach(site: Site) -> Reach {
    return Reach(site.min - vec3(0, site.foundation, 0), site.min + site.size + vec3(0, site.clearance, 0));
}

fn reaches_meet(a: Reach, b: Reach) -> bool {
    return all(max(a.min, b.min) < min(a.end, b.end));
}

fn outranks(site: Site, other: Site) -> bool {
    if site.longest != other.longest {
        return site.longest > other.longest;
    }
    return select(site.hash.y > other.hash.y, site.hash.x > other.hash.x, site.hash.y == other.hash.y);
}

// Whether a round can drop sites of a layer. Round 0 is spacing, and each later one a step of avoidance.
fn in_round(layer: LayerRow, turn: u32) -> bool {
    return select(layer.round == turn, layer.spacing != NONE, turn == 0u);
}

// The box that others must keep out of.
fn guarded(layer: LayerRow, site: Site, turn: u32) -> Reach {
    let spacing = select(0, bitcast<i32>(layer.spacing), turn == 0u);
    let reach = site_reach(site);
    return Reach(reach.min - spacing, reach.end + spacing);
}

// Whether `other`, which meets the guarded box and was not dropped before this round, drops `site`.
fn excludes(layer: LayerRow, site: Site, other: Site, turn: u32) -> bool {
    if turn == 0u {
        return other.layer == site.layer && outranks(other, site);
    }
    return in_set(layer.avoid, other.layer);
}
