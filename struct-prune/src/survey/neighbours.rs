//! The rules between sites: `spacing`, `avoid` and `near`. The kernels' twin is `shaders/space.wgsl`.

use map_format::{BoxIndex, GridBox};

use super::{Standing, around, findings::Verdict};
use crate::{Rule, rulebook::Rulebook};

/// A list of what stands, in which the neighbours of a site are quick to find.
pub(crate) struct Neighbours<'a> {
    all: &'a [Standing],
    index: BoxIndex,
}

impl<'a> Neighbours<'a> {
    pub(crate) fn new(all: &'a [Standing]) -> Self {
        Self { all, index: BoxIndex::new(all.iter().map(Standing::reach)) }
    }

    /// Those whose reach meets `area`.
    #[inline]
    pub(super) fn meeting(&self, area: GridBox) -> impl Iterator<Item = &'a Standing> {
        self.index.meeting(area).map(|index| &self.all[index])
    }

    /// Whether any that `counts` comes within `gap` voxels of `own`.
    #[inline]
    pub(crate) fn any_within(
        &self,
        gap: u32,
        own: &Standing,
        counts: impl Fn(&Standing) -> bool,
    ) -> bool {
        self.meeting(around(own.reach(), gap as i32))
            .any(|other| counts(other) && own.is_within(gap, other))
    }
}

/// Keeps the sites that reach `area`, unless one of higher rank is too close. A loser still crowds those
/// below it, so that a site's fate depends on its nearest neighbours alone.
pub(super) fn keep_spacing(verdict: &mut Verdict, spacing: u32, area: GridBox) {
    let all = std::mem::take(&mut verdict.kept);
    let rivals = Neighbours::new(&all);
    for own in all.iter().filter(|own| own.reach().meets(area)) {
        match rivals.any_within(spacing, own, |other| other.site().rank() > own.site().rank()) {
            true => verdict.dropped.push((*own.site(), Rule::Spacing)),
            false => verdict.kept.push(own.clone()),
        }
    }
}

/// Applies a layer's `avoid` and `near`, and then a spacing that has waited for them. The layers that it names must have their last verdicts.
pub(super) fn keep_distances(book: &Rulebook, layer: usize, verdicts: &mut [Verdict]) {
    for relation in &book.plans[layer].relations {
        let [own, other] = verdicts
            .get_disjoint_mut([layer, relation.layer])
            .expect("a layer that names itself is refused as a circle");
        if !own.kept.is_empty() {
            let others = Neighbours::new(&other.kept);
            own.drop_where(relation.rule(), |own| {
                let mut close = others.meeting(around(own.reach(), relation.distance as i32));
                close.any(|other| own.is_related(relation, other)) != relation.near
            });
        }
    }
    let own = &mut verdicts[layer];
    if let Some((spacing, area)) = book.layers[layer].spacing.zip(own.unspaced.take()) {
        keep_spacing(own, spacing, area);
    }
}
