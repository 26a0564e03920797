//! The reference for fair choice. Its twin is `shaders/fair.wgsl`, and its SIMD path is `tuned.rs`.
//!
//! Each entry has a 32-bit *ticket* for an origin, which depends only on the origin and the entry's name.
//! It bids if the ticket lies within its frequency. A bid then waits for a time that is exponentially
//! distributed, divided by the entry's weight, and the first to arrive wins. That gives shares in
//! proportion to the weights, and no bid depends on which other entries there are.

use std::{cmp::Ordering, ops::Range};

use map_format::{Hash, below, mix};

use super::Spot;
use crate::{
    Rule,
    rulebook::tables::{EntryRow, LayerRow, NONE},
};

/// Purposes of draws.
pub(crate) const DRAW_TICKETS: u32 = 16;
pub(crate) const DRAW_TIES: u32 = 17;

/// The fractional bits of a logarithm.
pub(crate) const LOG_BITS: u32 = 26;

/// log₂(1 + i/256) for i from 0 to 256, by repeated squaring, which is exact on every platform.
pub(crate) const LOGS: [u32; 257] = {
    let mut table = [1 << LOG_BITS; 257];
    let mut i = 0;
    while i < 256 {
        let (mut value, mut log, mut bit) = ((256 + i as u64) << 23, 0, 0);
        while bit < LOG_BITS {
            value = (value * value) >> 31;
            let carry = (value >> 32) as u32;
            (value, log, bit) = (value >> carry, log << 1 | carry, bit + 1);
        }
        table[i] = log;
        i += 1;
    }
    table
};

/// One entry's claim to an origin.
#[derive(Clone, Copy)]
pub(crate) struct Bid<'a> {
    pub(crate) index: u32,
    pub(crate) entry: &'a EntryRow,
    pub(crate) ticket: u32,
    /// The highest ticket with which it would have bid.
    pub(crate) last: u32,
}

impl Bid<'_> {
    /// −log₂ of a fraction that is even over 0 to 1.
    #[inline]
    fn wait(&self) -> u64 {
        (log2(self.last) - log2(self.ticket)).into()
    }

    /// Among entries of equal rules, the higher ticket always wins. The SIMD path relies on that.
    #[inline]
    pub(crate) fn beats(&self, other: &Self, hash: Hash) -> bool {
        let scaled = |bid: &Self, rival: &Self| bid.wait() * u64::from(rival.entry.weight);
        // Entries that share a name share their tickets too, so they split their ties by a further draw.
        let tie = |bid: &Self| mix(hash.draw(DRAW_TIES) ^ bid.entry.tie);
        let order = (scaled(other, self).cmp(&scaled(self, other)))
            .then(self.ticket.cmp(&other.ticket))
            .then_with(|| tie(self).cmp(&tie(other)));
        order == Ordering::Greater
    }
}

/// The logarithm in fixed point, between the steps of a table. It never falls as its argument rises.
#[inline]
fn log2(value: u32) -> u32 {
    let zeros = (value | 1).leading_zeros();
    let fraction = (value | 1) << zeros << 1;
    let step = (fraction >> 24) as usize;
    ((31 - zeros) << LOG_BITS) + LOGS[step] + below(fraction << 8, LOGS[step + 1] - LOGS[step])
}

/// The highest ticket that passes a chance's threshold, which must not be 0.
#[inline]
pub(crate) fn last_ticket(threshold: u32) -> u32 {
    (threshold << 1).wrapping_sub(1)
}

/// The highest ticket with which an entry bids here, or the rule that keeps it from bidding at all.
#[inline]
pub(crate) fn last_bid(spot: &mut Spot, entry: &EntryRow) -> Result<u32, Rule> {
    spot.allows(entry)?;
    let mut threshold = u64::from(entry.peak);
    if entry.sides.x != NONE {
        threshold = (threshold * u64::from(spot.preference(entry).threshold())) >> 31;
    }
    if threshold == 0 { Err(Rule::Height) } else { Ok(last_ticket(threshold as u32)) }
}

/// The entry whose bid wins. `note` hears which of the layer's entries each rule ruled out.
pub(crate) fn fair(
    spot: &mut Spot,
    layer: &LayerRow,
    note: &mut impl FnMut(Range<u32>, Rule),
) -> Option<u32> {
    let (tables, hash) = (spot.judge.tables(), spot.origin.hash());
    let (offered, seed) = (tables.offered(layer, spot.origin.tier()), hash.draw(DRAW_TICKETS));
    note(0..offered.start, Rule::Tier);
    note(offered.end..layer.entries, Rule::Tier);
    let mut best: Option<Bid> = None;
    for index in offered {
        let entry = &tables.entries[(layer.first_entry + index) as usize];
        let ticket = mix(seed ^ entry.salt);
        let is_frequent = ticket <= last_ticket(entry.peak);
        let last = if is_frequent { last_bid(spot, entry) } else { Err(Rule::Frequency) };
        match last {
            Err(rule) => note(index..index + 1, rule),
            Ok(last) if ticket > last => note(index..index + 1, Rule::Height),
            Ok(last) => {
                let bid = Bid { index, entry, ticket, last };
                let wins = best.is_none_or(|best| bid.beats(&best, hash));
                if let Some(loser) = if wins { best.replace(bid) } else { Some(bid) } {
                    note(loser.index..loser.index + 1, Rule::Taken);
                }
            }
        }
    }
    best.map(|bid| bid.index)
}

/// One of `count` variants, such that one more variant takes its share from all and moves no others.
///
/// This is Lamping and Veach's jump consistent hash, in 32 bits: a count is at most 2¹².
#[inline]
pub(crate) fn stable_variant(draw: u32, count: u32) -> u32 {
    let (mut variant, mut next, mut state) = (0, 0, draw);
    while next < count {
        variant = next;
        next = ((variant + 1) << 19) / ((state >> 13) + 1);
        state = mix(state.wrapping_add(variant + 1));
    }
    variant
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_logarithm_is_close_and_never_falls() {
        let mut values: Vec<_> = (0..4000).map(|i| mix(i) >> (i % 32)).collect();
        values.extend([0, 1, u32::MAX]);
        values.sort_unstable();
        for value in &values {
            let found = f64::from(log2(*value)) / f64::from(1 << LOG_BITS);
            assert!((found - f64::from(value | 1).log2()).abs() < 4e-6, "{value}");
        }
        assert!(values.iter().map(|&value| log2(value)).is_sorted());
    }
}
