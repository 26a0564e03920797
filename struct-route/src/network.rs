//! Which places are joined: those within reach of each other, unless a third is nearer to both.
//!
//! That is the relative neighbourhood graph. It can be decided locally, and a new place changes it only nearby.

use glam::IVec2;
use map_format::GridBox;

use crate::{Corridor, corridor::distance_to, length};

/// The joined pairs among `places` whose corridors may meet `area`, as indices with the corridor between them.
/// The lower index comes first. The places must be all within [`Corridor::sight`] of the area.
///
/// Some places may turn out not to exist, which is costly to learn. So `exists` is asked at most once for
/// each, about those nearest to the area first, and only while the answer matters.
pub fn links(
    places: &[[i32; 2]],
    (reach, slack): (u32, u32),
    area: GridBox,
    mut exists: impl FnMut(usize) -> bool,
) -> Vec<([usize; 2], Corridor)> {
    let by_distance = |(index, &at): (usize, &[i32; 2])| (distance_to(area, at.into()), index);
    let mut nearest: Vec<_> = places.iter().enumerate().map(by_distance).collect();
    nearest.sort_unstable();
    let mut known = vec![None; places.len()];
    let mut exists = |index: usize| *known[index].get_or_insert_with(|| exists(index));
    let apart = |a: usize, b: usize| IVec2::from(places[a]) - IVec2::from(places[b]);
    let squared = |a: usize, b: usize| apart(a, b).as_i64vec2().length_squared();
    let (longest, mut links) = (Corridor::detour(reach as i32, slack as i32), Vec::new());
    for (rank, &(to_a, a)) in nearest.iter().enumerate() {
        let partners = nearest[rank + 1..].iter().take_while(|(to_b, _)| to_a + to_b <= longest);
        for &(to_b, b) in partners {
            let own = squared(a, b);
            let is_far = || to_a + to_b > Corridor::detour(length(apart(a, b)), slack as i32);
            if own > i64::from(reach).pow(2) || is_far() {
                continue;
            }
            let pair = [a.min(b), a.max(b)];
            let corridor = Corridor::new(places[pair[0]], places[pair[1]], slack);
            let Some(corridor) = corridor.ok().filter(|own| own.may_meet(area)) else { continue };
            let mut between =
                nearest.iter().filter(|&&(_, c)| squared(a, c) < own && squared(b, c) < own);
            if !between.any(|&(_, c)| exists(c)) && exists(a) && exists(b) {
                links.push((pair, corridor));
            }
        }
    }
    links
}
