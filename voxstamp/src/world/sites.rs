//! Turns the sites of a survey into what a game or a placer needs: instances, placements and markers.

use map_format::{GridBox, Hash, Region};
use struct_compose::{Composer, Tile};
use struct_ground::Shaped;
use struct_place::{PlacedMarker, Placement};
use struct_prune::{Site, Survey};
use terrain_field::Terrain;

use crate::{Instance, World};

impl World {
    /// The composer of a site that grows from pieces.
    #[inline]
    pub(super) fn composer(&self, site: &Site) -> Option<&Composer> {
        self.0.composers.get(site.structure())?.as_deref()
    }

    /// The one placement of a site that is a single stamp.
    #[inline]
    pub(crate) fn placement(&self, site: &Site) -> Option<Placement<'_>> {
        self.composer(site).is_none().then(|| {
            Placement::new(&self.0.prefabs[site.structure()][site.variant()], site.anchor())
                .with_orientation(site.orientation())
                .with_hash(Hash::from_bits(site.id()))
                .with_foundation(site.foundation())
                .with_flood(site.flood())
        })
    }

    /// A base terrain as the structures of a survey shape it.
    pub(crate) fn shaped<'a>(&self, terrain: &'a dyn Terrain, survey: &'a Survey) -> Shaped<'a> {
        Shaped::new(terrain, survey.pads(), self.iso())
    }

    /// The voxels that the layouts among `sites` have in a chunk. `terrain` is the base terrain.
    pub(crate) fn tiles<'s>(
        &self,
        survey: &Survey,
        sites: impl IntoIterator<Item = &'s Site>,
        terrain: &dyn Terrain,
        chunk: Region,
    ) -> Vec<Tile> {
        if self.0.composers.is_empty() {
            return Vec::new();
        }
        let terrain = self.shaped(terrain, survey);
        let tile = |site| self.composer(site)?.compose(survey.layout(site)?, &terrain, chunk);
        sites.into_iter().filter_map(tile).collect()
    }

    /// All that is written for some sites, whose layouts gave these `tiles`.
    pub(crate) fn placements<'a, 's>(
        &'a self,
        sites: impl IntoIterator<Item = &'s Site>,
        tiles: &'a [Tile],
    ) -> impl Iterator<Item = Placement<'a>> {
        let stamps = sites.into_iter().filter_map(|site| self.placement(site));
        stamps.chain(tiles.iter().map(Tile::placement))
    }

    /// Sorted, since backends find sites in different orders.
    pub(crate) fn instances_of<'s>(
        &self,
        survey: &Survey,
        sites: impl IntoIterator<Item = &'s Site>,
    ) -> Vec<Instance> {
        let mut sites: Vec<_> = sites.into_iter().collect();
        sites.sort_unstable_by_key(|site| (site.layer(), site.anchor(), site.id()));
        let instance = |site: &Site| Instance::new(self, *site, survey.layout(site).cloned());
        sites.into_iter().map(instance).collect()
    }

    pub(crate) fn markers_of(
        &self,
        survey: &Survey,
        area: GridBox,
    ) -> Vec<(Instance, PlacedMarker)> {
        let marked = |site: &&Site| match survey.layout(site) {
            Some(layout) => layout.meets(area),
            None => {
                let stamp = self.0.prefabs[site.structure()][site.variant()].stamp();
                !stamp.markers().is_empty() && site.bounds().meets(area)
            }
        };
        let mut markers = Vec::new();
        for instance in self.instances_of(survey, survey.sites().iter().filter(marked)) {
            markers.extend(
                instance
                    .markers_in(area, Some(survey.pads()))
                    .map(|marker| (instance.clone(), marker)),
            );
        }
        markers
    }
}
