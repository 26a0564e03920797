// The twin of the tests in src/survey/neighbours.rs.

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
    if site.rank != other.rank {
        return site.rank > other.rank;
    }
    return wide_less(other.hash, site.hash);
}

// Whether a round tests the sites of a layer. Round 0 is spacing, and each later one a test of `avoid` or `near`.
fn in_round(layer: LayerRow, turn: u32) -> bool {
    return select(turn >= layer.round && turn < layer.round + layer.tests, layer.spacing != NONE, turn == 0u);
}

// What a round asks of a site's neighbours.
struct Test {
    // Only those that meet this box count.
    area: Reach,
    // The set of their layers, unless it is spacing.
    layers: u32,
    // What one of them adds to the site's mark.
    mark: u32,
}

fn test_of(layer: LayerRow, site: Site, turn: u32) -> Test {
    var row = vec3(layer.spacing, NONE, MARK_DROPPED);
    if turn > 0u {
        let first = layer.first_test + (turn - layer.round) * TEST_WORDS;
        row = vec3(prune_words[first], prune_words[first + 1u], prune_words[first + 2u]);
    }
    let reach = site_reach(site);
    return Test(Reach(reach.min - i32(row.x), reach.end + i32(row.x)), row.y, row.z);
}

// A site stays if every `near` has marked it, and nothing else has.
fn stays(site: Site, mark: u32) -> bool {
    return site.layer != NONE && mark == site.near_marks;
}

// Whether `other`, which meets the test's box, marks `site`.
// Spacing counts its own losers. The later rounds read only layers that earlier ones settled.
fn counts(test: Test, site: Site, other: Site, other_mark: u32) -> bool {
    if test.layers == NONE {
        return other.layer == site.layer && outranks(other, site);
    }
    return stays(other, other_mark) && in_set(test.layers, other.layer);
}
