//! The SIMD path of fair choice. Neighbouring entries with equal rules form a *bloc*, of which only the
//! highest ticket that bids can win. So a thousand kinds of tree cost one pass over their salts.

use fearless_simd::{Level, prelude::*, u32x8};
use map_format::{dispatch, mix};
use struct_plan::Origin;

use super::{
    Judge, Spot,
    fair::{Bid, DRAW_TICKETS, last_bid, last_ticket},
};
use crate::rulebook::{Bloc, LANES, tables::LayerRow};

impl Bloc {
    /// The member with the highest ticket up to `last`, and that ticket.
    #[inline]
    fn best(&self, level: Level, seed: u32, last: u32) -> Option<(u32, u32)> {
        let (short, member) = match self.count {
            1 => (last.wrapping_sub(mix(seed ^ self.salts[0][0])), 0),
            _ => dispatch!(level, simd => self.least_short(simd, seed, last)),
        };
        (short <= last).then(|| (self.first + member, last - short))
    }

    /// By how little a ticket falls short of `last`, and whose it is. One above `last` wraps around.
    #[inline(always)]
    fn least_short<S: Simd>(&self, simd: S, seed: u32, last: u32) -> (u32, u32) {
        let last = u32x8::splat(simd, last);
        let mut members = u32x8::from_fn(simd, |lane| lane as u32);
        let (mut least, mut owners) = (u32x8::splat(simd, u32::MAX), members);
        for salts in &self.salts {
            let x = u32x8::from_slice(simd, salts) ^ seed;
            let x = (x ^ (x >> 16)) * 0x7FEB_352D;
            let x = (x ^ (x >> 15)) * 0x846C_A68B;
            let lower = least.min(last - (x ^ (x >> 16)));
            (owners, least) = (lower.simd_eq(least).select(owners, members), lower);
            members += LANES as u32;
        }
        // The padding repeats member 0, which the lower index prefers.
        let pairs = least.to_array().into_iter().zip(owners.to_array());
        let best = pairs.fold(u64::MAX, |best, (a, b)| best.min(u64::from(a) << 32 | u64::from(b)));
        ((best >> 32) as u32, best as u32)
    }
}

/// Whether any entry is frequent enough to bid for an origin, and so will ask about its terrain.
#[inline]
pub(crate) fn may_bid(
    judge: Judge,
    layer: &LayerRow,
    origin: &Origin,
    level: Level,
    blocs: &[Bloc],
) -> bool {
    let seed = origin.hash().draw(DRAW_TICKETS);
    blocs.iter().any(|bloc| {
        let peak =
            last_ticket(judge.tables().entries[(layer.first_entry + bloc.first) as usize].peak);
        // Where a bid is likely, working it out twice would cost more than it saves.
        peak >= u32::MAX / bloc.count || bloc.best(level, seed, peak).is_some()
    })
}

/// The twin of [`fair`](super::fair::fair). `blocs` are those of the origin's tier.
#[inline]
pub(crate) fn fair(spot: &mut Spot, layer: &LayerRow, level: Level, blocs: &[Bloc]) -> Option<u32> {
    let hash = spot.origin.hash();
    let entries = &spot.judge.tables().entries[layer.first_entry as usize..];
    let (seed, mut best) = (hash.draw(DRAW_TICKETS), None::<Bid>);
    for bloc in blocs {
        let rules = &entries[bloc.first as usize];
        let peak = last_ticket(rules.peak);
        // Only a bloc that may bid asks the terrain.
        let Some(hopeful) = bloc.best(level, seed, peak) else { continue };
        let Ok(last) = last_bid(spot, rules) else { continue };
        let found = if hopeful.1 <= last { Some(hopeful) } else { bloc.best(level, seed, last) };
        let Some((index, ticket)) = found else { continue };
        let bid = Bid { index, entry: &entries[index as usize], ticket, last };
        if best.is_none_or(|best| bid.beats(&best, hash)) {
            best = Some(bid);
        }
    }
    best.map(|bid| bid.index)
}
