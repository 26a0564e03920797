//! The first stage finds the *buildings*: the structures that level the ground or bury themselves in it.
//!
//! The ground depends on them, so they cannot depend on it. They are judged on the base terrain, and where
//! they avoid other structures, those count as they would stand on the base terrain too.
//!
//! Roads depend on the places that they join and the pieces that they go round. So in a world with roads those are
//! buildings too, even if they have no ground of their own.

use std::cmp::Reverse;

use map_format::GridBox;
use struct_ground::Pad;
use struct_model::Ground;

use super::ground::pads_of;
use crate::{
    PruneError, Rule,
    rulebook::{LayerShaping, Rulebook, Shaping},
    survey::{
        Body, Demand, Findings, Need, Needs, Neighbours, Stage, Standing, Surveyor, around,
        columns, findings::Verdict, neighbours::keep_distances,
    },
};

pub(super) struct Buildings;

impl Stage for Buildings {
    fn needs(&self, _: &Rulebook, _: &Demand) -> Option<GridBox> {
        None
    }

    fn layers(&self, book: &Rulebook, demand: &Demand) -> Needs {
        let both = book.shaping.as_ref().zip(demand.area);
        both.map_or(Needs::new(), |(shaping, area)| needs(book, shaping, area, |_| true).0)
    }

    fn run(
        &self,
        surveyor: &Surveyor,
        demand: &Demand,
        before: Findings,
    ) -> Result<Findings, PruneError> {
        let Some(area) = demand.area.filter(|_| surveyor.book.shaping.is_some()) else {
            return Ok(before);
        };
        Ok(Findings { verdicts: find(surveyor, area, |_| true)?, ..before })
    }
}

/// For each layer, the fate of its buildings that reach a box, and of some around it. That is right for the
/// `wanted` layers, as long as they include all whose buildings can take ground from theirs.
pub(in crate::survey) fn find(
    surveyor: &Surveyor,
    area: GridBox,
    wanted: impl Fn(usize) -> bool,
) -> Result<Vec<Verdict>, PruneError> {
    let book = surveyor.book;
    let Some(shaping) = &book.shaping else { return surveyor.on_base(Needs::new()) };
    let (needs, far_from_surface) = needs(book, shaping, area, wanted);
    let mut verdicts = surveyor.on_base(needs)?;
    for layer in far_from_surface {
        let mut inside = surveyor.on_base(book.need_of(layer, area))?;
        verdicts[layer].kept.retain(|own| !own.reach().meets(area));
        verdicts[layer].append(&mut inside[layer]);
    }
    drop_contested(book, shaping, &mut verdicts);
    for verdict in &mut verdicts {
        verdict.kept.retain(|own| book.is_building(own.site().layer(), own.site().structure()));
        verdict.dropped.retain(|(site, _)| book.is_building(site.layer(), site.structure()));
    }
    Ok(verdicts)
}

/// Where to look in each layer for the buildings that matter to `area`.
///
/// Level ground matters at every height, since a structure deep below may hang from its column's top. So a
/// layer that levels is always searched at the surface. If the area is far from that, searching all the
/// space between would cost too much. Such layers are listed, to be searched in the area separately.
fn needs(
    book: &Rulebook,
    shaping: &Shaping,
    area: GridBox,
    wanted: impl Fn(usize) -> bool,
) -> (Needs, Vec<usize>) {
    let (wide, mut far_from_surface) = (around(area, shaping.contest), Vec::new());
    let (min, end) = (wide.min().to_vec(), wide.end().to_vec());
    let area_of = |(layer, own): (usize, &LayerShaping)| {
        if !own.levels || !wanted(layer) {
            return (own.shapes() && wanted(layer)).then_some(area);
        }
        let surface = GridBox::from_corners(min.with_y(own.heights.0), end.with_y(own.heights.1));
        if surface.meets(around(wide, book.plans[layer].reach.size.y)) {
            return Some(surface.union(wide));
        }
        far_from_surface.push(layer);
        Some(surface)
    };
    let areas = shaping.layers.iter().enumerate().map(area_of);
    (areas.map(|area| area.map(Need::all)).collect(), far_from_surface)
}

/// Drops each stamp whose level ground a stronger building wants at another height. A layout is the
/// strongest of its era, and never loses. A stamp with no ground of its own loses to any slope under it.
fn drop_contested(book: &Rulebook, shaping: &Shaping, verdicts: &mut [Verdict]) {
    let era = |own: &Standing| book.plans[own.site().layer()].era;
    let strength = |own: &Standing| {
        let is_fixed = book.plans[own.site().layer()].points.is_some();
        (Reverse(era(own)), own.layout().is_some(), is_fixed, own.site().rank())
    };
    let levelling = verdicts.iter().zip(&shaping.layers).filter(|(_, own)| own.levels);
    let standing: Vec<_> = levelling.map(|(verdict, _)| verdict.kept.clone()).collect();
    let rivals: Vec<_> = standing.iter().map(|layer| Neighbours::new(layer)).collect();
    let loses = |own: &Standing| {
        let site = own.site();
        if shaping.layers[site.layer()].is_joined
            && own.layout().is_none()
            && book.ground(site.structure()).is_none()
        {
            let (area, near) =
                (around(own.reach(), 1), columns(around(own.reach(), shaping.reach + 1)));
            let mut others = rivals.iter().flat_map(|layer| layer.meeting(near));
            return others.any(|other| {
                let has_ground = book.ground(other.site().structure()).is_some();
                has_ground && era(other) <= era(own) && !pads_of(shaping, other, area).is_empty()
            });
        }
        let (Some(ground @ Ground::Level(level)), Body::Stamp) =
            (book.ground(site.structure()), own.body())
        else {
            return false;
        };
        let pad = Pad::new(site.bounds(), ground, site.level);
        let area = columns(around(site.bounds(), level.margin() as i32));
        let mut others = rivals.iter().flat_map(|layer| layer.meeting(around(area, shaping.reach)));
        others.any(|other| {
            strength(other) > strength(own)
                && pads_of(shaping, other, area).iter().any(|other| other.contests(&pad))
        })
    };
    verdicts.iter_mut().for_each(|verdict| verdict.drop_where(Rule::Ground, loses));
    // A loser may have been what another site had to be near.
    for &layer in &book.order {
        if book.plans[layer].relations.iter().any(|relation| relation.near) {
            keep_distances(book, layer, verdicts);
        }
    }
}
