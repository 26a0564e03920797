use std::sync::LazyLock;

use map_format::{GridBox, GridPos};
use struct_assemble::Assembler;
use struct_ground::Pads;
use struct_model::{Stamp, Structure, Voxel};
use terrain_field::Terrain;

use crate::{
    Key, Layer, LayerReport, PruneError, Query, Roads, Rule, Site, Standing, Survey, SurveyCache,
    UnknownName, Warning, ask, define::Design, limits, rulebook::Rulebook, survey::Surveyor,
};

/// Structures and layers, checked and turned into integer tables.
#[derive(Clone, Debug)]
pub struct Pruner {
    pub(crate) book: Rulebook,
}

/// What the definition holds.
impl Pruner {
    /// The most layers.
    pub const MAX_LAYERS: usize = limits::LAYERS;
    /// The most candidates that one layer may make a 32³ chunk go through, those it avoids included.
    pub const MAX_CHUNK_CANDIDATES: u128 = limits::CHUNK_CANDIDATES;
    /// The most layouts of one layer that may be expected within reach of a 32³ chunk.
    pub const MAX_CHUNK_LAYOUTS: u128 = limits::CHUNK_LAYOUTS;

    /// The name and structure at [`Site::structure`].
    pub fn structure(&self, index: usize) -> Option<(&str, &Structure)> {
        self.book.structures.get(index).map(as_structure)
    }

    /// Every structure with its name, in the order of the definition.
    pub fn structures(&self) -> impl ExactSizeIterator<Item = (&str, &Structure)> {
        self.book.structures.iter().map(as_structure)
    }

    /// The assembler of the structure with this index, if it grows from pieces.
    #[inline]
    pub fn assembler(&self, index: usize) -> Option<&Assembler> {
        self.book.assembler(index)
    }

    /// The longest side of the structure with this index. For an assembled one it is the longest that
    /// its radius allows.
    #[doc(hidden)]
    pub fn longest_side(&self, index: usize) -> Option<u32> {
        Some(self.book.structures.get(index)?.1.longest_side())
    }

    /// A height that no structure passes. A road is long, but keeps to the land.
    #[doc(hidden)]
    pub fn tallest(&self) -> u32 {
        let designs = self.book.structures.iter().map(|(_, design)| design);
        let standing = designs.filter(|design| !matches!(design, Design::Road(_)));
        standing.map(Design::longest_side).max().unwrap_or(0)
    }

    /// How the roads of the layer with this name are built, if it is a layer of roads.
    #[doc(hidden)]
    pub fn road_rules(&self, layer: &str) -> Option<&Roads> {
        self.book.layers.iter().find(|own| own.name() == layer)?.road_rules()
    }

    /// The name of a structure for whose sake all sites are found on the CPU, if an entry has one.
    /// The kernels then only place, and the terrain must exist in Rust.
    #[doc(hidden)]
    pub fn sited_on_cpu(&self) -> Option<&str> {
        Some(&self.book.structures[self.book.on_cpu?].0)
    }

    /// The index of a structure's name.
    pub fn structure_index(&self, name: &str) -> Result<usize, UnknownName> {
        self.book.structure_index(name)
    }

    /// The layers, in the order of [`Site::layer`].
    pub fn layers(&self) -> &[Layer] {
        &self.book.layers
    }

    /// The entries that can never be chosen, each with the reason.
    pub fn warnings(&self) -> &[(Key, Warning)] {
        &self.book.warnings
    }
}

/// What stands in a box.
impl Pruner {
    /// The sites that a query asks for, by layer. Each candidate is planned and pruned once.
    pub fn find(&self, terrain: &dyn Terrain, query: &Query) -> Result<Vec<Site>, PruneError> {
        Ok(self.survey(terrain, &SurveyCache::for_one_question(), query)?.sites().collect())
    }

    /// Like [`Pruner::find`], with the layouts and the pads. It takes what `cache` has, and leaves there
    /// what it finds.
    #[doc(hidden)]
    pub fn survey(
        &self,
        terrain: &dyn Terrain,
        cache: &SurveyCache,
        query: &Query,
    ) -> Result<Survey, PruneError> {
        query.area.checked()?;
        Surveyor::new(&self.book, terrain, cache).survey(query)
    }

    /// [`Pruner::survey`] for a `part` of a query's box. `lots` keeps the survey of the whole for other parts.
    /// It also gives the whole's number of sites, if that is known.
    #[doc(hidden)]
    pub fn survey_part(
        &self,
        terrain: &dyn Terrain,
        [cache, lots]: [&SurveyCache; 2],
        lot: &Query,
        part: GridBox,
    ) -> Result<(Survey, Option<usize>), PruneError> {
        lot.area.checked()?;
        Surveyor::new(&self.book, terrain, cache).survey_part(lots, lot, part)
    }

    /// Every pad that reaches a box, as [`Survey::pads`] has them.
    #[doc(hidden)]
    pub fn pads(
        &self,
        terrain: &dyn Terrain,
        cache: &SurveyCache,
        area: GridBox,
    ) -> Result<Pads, PruneError> {
        let pads = Surveyor::new(&self.book, terrain, cache).groundwork(area)?.pads;
        Ok(std::sync::Arc::unwrap_or_clone(pads))
    }

    /// The most candidates that [`Pruner::find`] goes through for a query.
    pub fn candidates(&self, query: &Query) -> u128 {
        self.book.candidates(self.book.needs(query))
    }

    /// Like [`Pruner::candidates`], but a layout counts for the many that it is worth.
    #[doc(hidden)]
    pub fn load(&self, query: &Query) -> u128 {
        self.book.load(query)
    }
}

/// Where a structure is, and why it is not.
impl Pruner {
    /// The instance of a structure whose anchor is nearest to `near` and at most `radius` away.
    /// Of two equally near, the lower [`Site::id`] wins. It runs on the current rayon pool.
    /// Where the definition shows that the structure can never appear, it searches nothing.
    pub fn locate(
        &self,
        terrain: &dyn Terrain,
        structure: &str,
        near: GridPos,
        radius: u32,
    ) -> Result<Option<Site>, PruneError> {
        let found = self.search(terrain, (structure, None), near, radius, &mut |_| {});
        Ok(found?.map(|(found, _)| *found.site()))
    }

    /// Like [`Pruner::locate`], for the nearest anchor of a piece of this name. It gives the site, and
    /// the piece's index in its layout. For a piece that can never appear it searches nothing.
    pub fn locate_piece(
        &self,
        terrain: &dyn Terrain,
        structure: &str,
        piece: &str,
        near: GridPos,
        radius: u32,
    ) -> Result<Option<(Site, usize)>, PruneError> {
        let found = self.search(terrain, (structure, Some(piece)), near, radius, &mut |_| {});
        Ok(found?.map(|(found, index)| (*found.site(), index)))
    }

    /// [`Pruner::locate_piece`], or without a piece [`Pruner::locate`]. `progress` hears each distance
    /// within which everything has been searched.
    #[doc(hidden)]
    pub fn search(
        &self,
        terrain: &dyn Terrain,
        wanted: (&str, Option<&str>),
        near: GridPos,
        radius: u32,
        progress: &mut dyn FnMut(u32),
    ) -> Result<Option<(Standing, usize)>, PruneError> {
        self.once(terrain, |surveyor| ask::locate(surveyor, wanted, near, radius, progress))
    }

    /// The largest radius that [`Pruner::locate`] exhausts within a few seconds. It passes 16,384 only for a
    /// structure so rare that fewer than about a thousand sites are offered to it there.
    /// For a structure that only fixed layers have, it covers the whole world.
    pub fn default_radius(&self, structure: &str, near: GridPos) -> Result<u32, PruneError> {
        ask::default_radius(&self.book, structure, near)
    }

    /// For each layer and entry, how many of the origins in `area` each rule dropped.
    ///
    /// An origin counts where its structure has come to stand. That is the anchor's column in a grid, at
    /// any height. In a scatter layer it is a stamp's lowest corner, or a layout's anchor.
    pub fn explain(
        &self,
        terrain: &dyn Terrain,
        area: GridBox,
    ) -> Result<Vec<LayerReport>, PruneError> {
        self.once(terrain, |surveyor| ask::explain(surveyor, area.checked()?))
    }

    /// If the definition shows that a structure appears nowhere, each of its entries with a rule that no
    /// origin passes. Without entries the list is empty. `None` proves nothing.
    #[doc(hidden)]
    pub fn obstacles(
        &self,
        terrain: &dyn Terrain,
        structure: &str,
    ) -> Result<Option<Vec<(Key, Rule)>>, PruneError> {
        self.structure_index(structure)?;
        Ok(ask::obstacles(&self.book, terrain, structure))
    }

    /// The entries of a structure that placed nothing in a sample around `near`, each with the rule that
    /// dropped its last candidates there.
    #[doc(hidden)]
    pub fn suspects(
        &self,
        terrain: &dyn Terrain,
        structure: &str,
        near: GridPos,
        radius: u32,
    ) -> Result<Vec<(Key, Rule)>, PruneError> {
        self.once(terrain, |surveyor| ask::suspects(surveyor, structure, near, radius))
    }

    /// Asks one question, on the current rayon pool.
    fn once<T>(&self, terrain: &dyn Terrain, ask: impl FnOnce(Surveyor) -> T) -> T {
        ask(Surveyor::new(&self.book, terrain, &SurveyCache::for_one_question())
            .with_parallel(true))
    }
}

/// The public lists have a [`Structure`] for every name, so there one voxel of air stands for pieces.
fn as_structure((name, design): &(String, Design)) -> (&str, &Structure) {
    static AIR: LazyLock<Structure> = LazyLock::new(|| {
        Stamp::builder()
            .set([0; 3], Voxel::AIR)
            .build()
            .expect("one voxel is within the limits")
            .into()
    });
    (name, design.stamps().unwrap_or_else(|| &AIR))
}
