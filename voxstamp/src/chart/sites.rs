//! Finds the structures that a chart shows.

use std::{
    collections::{BTreeMap, BTreeSet, HashMap},
    sync::Arc,
};

use glam::Vec3Swizzles;
use map_export::chart::{Bed, Group, Land, Plot, Site, TopView, Track};
use map_format::{GridBox, IVec3, Material};
use struct_model::{Orientation, Structure};
use struct_prune::Query;

use crate::{Error, Instance, Pipeline, Road, SpanKind, World};

/// The most work to spend on a search, in candidates.
const BUDGET: u128 = 1 << 22;
/// How far under the lowest ground and over the highest structures are sought.
const DEPTH: i32 = 256;
/// Stamps are scenery if there is one on this many columns, though a few always have marks and many never.
const CROWDED: u64 = 96 * 96;
const MARKS: std::ops::RangeInclusive<u64> = 8..=150;
/// The most of a kind that still have marks in a layer of scenery.
const RARE: u64 = 3;

/// Structures, roads, and the names of the structures that were left out for their number.
type Found = (Vec<Group>, Vec<Track>, Vec<String>);

/// What the map of an area shows.
pub(super) fn find(world: &World, area: GridBox, land: &Land) -> Result<Found, Error> {
    let heights = land.cells.iter().map(|cell| cell.ground as i32);
    let (low, high) = heights.fold((i32::MAX, i32::MIN), |(a, b), n| (a.min(n), b.max(n)));
    let (min, end) = (area.min().to_vec().with_y(low), area.end().to_vec().with_y(high + 1));
    let slab = GridBox::from_corners(min, end).grown(IVec3::Y * DEPTH, IVec3::Y * DEPTH);
    let slab = slab.intersection(GridBox::WORLD);

    let pruner = world.pruner();
    let in_layers: BTreeSet<_> =
        pruner.layers().iter().flat_map(|layer| layer.structures()).collect();
    let sides = pruner.structures().enumerate().filter(|(_, (name, _))| in_layers.contains(name));
    let sides: BTreeMap<_, _> =
        sides.filter_map(|(index, (name, _))| Some((name, pruner.longest_side(index)?))).collect();
    let is_quick = |&side: &u32| pruner.load(&Query::new(slab).with_min_size(side)) <= BUDGET;
    let shortest = sides.values().copied().filter(is_quick).min();
    let left_out =
        sides.iter().filter(|&(_, &side)| shortest.is_none_or(|shortest| side < shortest));
    let left_out: Vec<_> = left_out.map(|(&name, _)| name.to_owned()).collect();
    let Some(shortest) = shortest else { return Ok((Vec::new(), Vec::new(), left_out)) };
    let min_size = if left_out.is_empty() { 0 } else { shortest };

    let instances = Pipeline::new(world).with_min_size(min_size).instances(slab)?;
    let (mut by_name, mut in_layer) = (BTreeMap::<_, Vec<_>>::new(), BTreeMap::<_, u64>::new());
    for instance in instances.iter().filter(|own| own.road().is_none()) {
        by_name.entry(instance.structure()).or_default().push(instance);
        *in_layer.entry(instance.layer()).or_default() += 1;
    }
    let columns = u64::from(area.size().x) * u64::from(area.size().z);
    let most = (columns / CROWDED).clamp(*MARKS.start(), *MARKS.end());
    let mut plotter = Plotter { world, land, views: HashMap::new() };
    let group = |(name, instances): (&str, Vec<&Instance>)| {
        let (count, first) = (instances.len() as u64, instances[0]);
        // Marks on a road's lamps would hide the road.
        let is_beside = instances.iter().all(|own| own.is_beside());
        let is_common =
            is_beside || count > most || (count > RARE && in_layer[first.layer()] > 4 * most);
        let sites = instances.into_iter().map(|instance| plotter.site(instance)).collect();
        Group { name: name.to_owned(), is_scenery: is_common && first.pieces().is_empty(), sites }
    };
    let tracks = instances.iter().filter_map(Instance::road).map(track).collect();
    Ok((by_name.into_iter().map(group).collect(), tracks, left_out))
}

fn track(road: &Road) -> Track {
    let mut steps: Vec<_> = road.path().iter().map(|at| (at.to_vec().xz(), Bed::Land)).collect();
    for span in road.spans() {
        let bed = if span.kind() == SpanKind::Tunnel { Bed::Tunnel } else { Bed::Bridge };
        steps[span.steps()].iter_mut().for_each(|step| step.1 = bed);
    }
    Track { width: road.width(), steps }
}

struct Plotter<'a> {
    world: &'a World,
    land: &'a Land,
    /// By the address of a structure, which the world keeps alive, with a variant and its turn.
    views: HashMap<(*const Structure, usize, Orientation), Arc<TopView>>,
}

impl Plotter<'_> {
    fn site(&mut self, instance: &Instance) -> Site {
        let mut plots = Vec::new();
        for placed in instance.pieces() {
            let (piece, look) = (placed.piece(), (placed.variant(), placed.orientation()));
            let plot = piece
                .parts()
                .first()
                .and_then(|part| self.plot(part.structure(), look, placed.bounds()));
            plots.extend(
                plot.map(|plot| if piece.drapes() { Plot { height: 0, ..plot } } else { plot }),
            );
        }
        if instance.pieces().is_empty() {
            let own =
                self.world.pruner().structures().find(|(name, _)| *name == instance.structure());
            let look = (instance.variant(), instance.orientation());
            plots.extend(own.and_then(|(_, own)| self.plot(own, look, instance.bounds())));
        }
        Site { plots }
    }

    fn plot(
        &mut self,
        structure: &Structure,
        (variant, turn): (usize, Orientation),
        bounds: GridBox,
    ) -> Option<Plot> {
        let (stamp, table) = (structure.variants().get(variant)?, self.world.materials());
        // A material set shows as its first choice.
        let color = |id: Material| {
            let own = stamp.materials().get(id)?;
            let set = structure.material_sets().iter().find(|set| set.material() == own.name());
            let name = set.and_then(|set| set.choices().first()).map_or(own.name(), String::as_str);
            Some(table.id(name).and_then(|id| table.get(id)).unwrap_or(own).color())
        };
        let view = || Arc::new(TopView::new(stamp, turn, |id| color(id).unwrap_or_default()));
        let view = self.views.entry((structure, variant, turn)).or_insert_with(view).clone();
        let min = bounds.min().to_vec().xz();
        let ground = self.land.nearest(min.as_dvec2() + bounds.size().xz().as_dvec2() / 2.0).ground;
        Some(Plot { min, view, height: (bounds.end().y - 1).saturating_sub(ground as i32) })
    }
}
