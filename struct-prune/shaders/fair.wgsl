// The twin of src/judge/fair.rs.

struct Bid {
    entry: u32,
    ticket: u32,
    wait: u32,
    weight: u32,
    tie: u32,
}

fn beats(bid: Bid, other: Bid) -> bool {
    let own = wide_product(bid.wait, other.weight);
    let rival = wide_product(other.wait, bid.weight);
    if any(own != rival) {
        return wide_less(own, rival);
    }
    return select(bid.ticket > other.ticket, bid.tie > other.tie, bid.ticket == other.ticket);
}

fn fixed_log2(layer: LayerRow, value: u32) -> u32 {
    let highest = firstLeadingBit(value | 1u);
    let fraction = ((value | 1u) << (31u - highest)) << 1u;
    let step = layer.odds + (fraction >> 24u);
    return (highest << LOG_BITS) + prune_words[step] + below(fraction << 8u, prune_words[step + 1u] - prune_words[step]);
}

fn last_ticket(threshold: u32) -> u32 {
    return (threshold << 1u) - 1u;
}

// The first entry of a run whose ticket lies within its peak frequency, or the run's end.
fn first_bidder(layer: LayerRow, hash: vec2<u32>, run: vec2<u32>) -> u32 {
    let seed = hash_draw(hash, DRAW_TICKETS);
    var index = run.x;
    for (; index < run.y; index++) {
        let entry = layer.first_entry + index;
        if mix32(seed ^ entries[entry].salt) <= last_ticket(entries[entry].peak) {
            break;
        }
    }
    return index;
}

fn fair(spot: Spot, layer: LayerRow, first: u32) -> u32 {
    let seed = hash_draw(spot.origin.hash, DRAW_TICKETS);
    let ties = hash_draw(spot.origin.hash, DRAW_TIES);
    let end = layer.first_entry + offered(layer, spot.origin).y;
    var best = Bid(NONE, 0u, 0u, 0u, 0u);
    for (var entry = layer.first_entry + first; entry < end; entry++) {
        let ticket = mix32(seed ^ entries[entry].salt);
        var threshold = entries[entry].peak;
        if ticket > last_ticket(threshold) || !allows(spot, entry) {
            continue;
        }
        if entries[entry].sides.x != NONE {
            let product = wide_product(threshold, preference(spot, entry));
            threshold = (product.y << 1u) | (product.x >> 31u);
        }
        if threshold != 0u && ticket <= last_ticket(threshold) {
            let wait = fixed_log2(layer, last_ticket(threshold)) - fixed_log2(layer, ticket);
            let bid = Bid(entry, ticket, wait, entries[entry].weight, mix32(ties ^ entries[entry].tie));
            if best.entry == NONE || beats(bid, best) {
                best = bid;
            }
        }
    }
    return best.entry;
}

fn stable_variant(draw: u32, count: u32) -> u32 {
    var variant = 0u;
    var state = draw;
    for (var next = 0u; next < count; state = mix32(state + variant + 1u)) {
        variant = next;
        next = ((variant + 1u) << 19u) / ((state >> 13u) + 1u);
    }
    return variant;
}
