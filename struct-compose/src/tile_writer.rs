//! Writes placed pieces, one after another, into the samples of one box.

use glam::IVec3;
use map_format::{GridBox, GridPos, Iso, Material, Word};
use struct_assemble::{Grade, PieceLayout, PlacedPiece};
use struct_model::Voxel;
use struct_place::{Placement, Rules};
use terrain_field::Terrain;

use crate::{
    bake::Bake,
    composer::{PartRow, PlacedPart},
    earthworks,
    rules::Chain,
    samples::Samples,
};

/// The word of a position that no piece writes.
pub(crate) const SKIP: Word = Word::from_bits(0);
/// The surface of a column that has not been asked for.
const UNKNOWN: i32 = i32::MIN;
/// The purpose of the draw for a voxel that has a chance.
const DRAW_VOXEL: u32 = 0;

pub(crate) struct TileWriter<'a> {
    rules: Rules,
    terrain: &'a dyn Terrain,
    grade: Option<&'a Grade>,
    region: Samples,
    /// A [`Voxel::word`] for each sample. It stays empty until a voxel is written.
    words: Vec<Word>,
    /// For each column, the first free voxel over the ground or the water.
    surfaces: Vec<i32>,
}

/// One part of one placed piece, ready to write.
struct Brush<'a> {
    piece: &'a PlacedPiece,
    part: &'a PlacedPart<'a>,
    bake: &'a Bake,
    chain: Chain<'a>,
    /// Each entry in the world's ids.
    voxels: Vec<Voxel>,
    /// For each value of a cell, its word if that can be written without a thought, or else `SKIP`.
    plain: Vec<Word>,
}

impl<'a> TileWriter<'a> {
    /// One that has written a layout's earthworks, and none of its pieces.
    pub(crate) fn new(
        rules: Rules,
        terrain: &'a dyn Terrain,
        layout: &'a PieceLayout,
        region: Samples,
    ) -> Self {
        let (grade, words, surfaces) = (layout.grade(), Vec::new(), Vec::new());
        let mut writer = Self { rules, terrain, grade, region: region.clone(), words, surfaces };
        earthworks::dig(layout, terrain, (&region, rules.iso()), |at, word| {
            let slot = writer.slot(at);
            writer.words[slot] = word;
        });
        writer
    }

    pub(crate) fn into_words(self) -> Option<Vec<Word>> {
        Some(self.words).filter(|words| !words.is_empty())
    }

    pub(crate) fn paint(&mut self, piece: &PlacedPiece, part: &PlacedPart) {
        let Some(area) = self.region.clipped(piece.reach()) else { return };
        let brush = Brush::new(piece, part, self.rules);
        if piece.piece().drapes() {
            self.paint_draped(&brush, &area);
        } else {
            self.paint_rigid(&brush, &area);
            self.paint_extensions(&brush, &area);
        }
    }

    fn paint_rigid(&mut self, brush: &Brush, area: &Samples) {
        let (origin, step) = (brush.part.origin, area.lod().step());
        let (first, end) = (area.first().to_vec() - origin, area.bounds().end().to_vec() - origin);
        for x in (first.x..end.x).step_by(step as usize) {
            for run in brush.bake.runs(x, first.y, end.y) {
                let z = first.z.max(run.at.z + ((first.z - run.at.z) & (step - 1)));
                let z_end = end.z.min(run.at.z + run.len);
                if z >= z_end || (run.at.y - first.y) & (area.rise() - 1) != 0 {
                    continue;
                }
                let at = origin + run.at.with_z(z);
                let (slot, index) = (self.slot(at), run.first_cell + (z - run.at.z) as u32);
                for i in 0..((z_end - z + step - 1) >> area.lod().level()) {
                    let along = i * step;
                    self.dab(brush, slot + i as usize, at + IVec3::Z * along, index + along as u32);
                }
            }
        }
    }

    fn paint_draped(&mut self, brush: &Brush, area: &Samples) {
        let (origin, step, bounds) = (brush.part.origin, area.lod().step(), area.bounds());
        let (first, end) = (area.first().to_vec() - origin, bounds.end().to_vec() - origin);
        for x in (first.x..end.x).step_by(step as usize) {
            for run in brush.bake.runs(x, i32::MIN, i32::MAX) {
                let z = first.z.max(run.at.z + ((first.z - run.at.z) & (step - 1)));
                for z in (z..end.z.min(run.at.z + run.len)).step_by(step as usize) {
                    let mut at = origin + run.at.with_z(z);
                    at.y = self.surface(at.x, at.z).saturating_add(at.y - brush.piece.anchor().y);
                    if (bounds.min().y..bounds.end().y).contains(&at.y)
                        && at.y & (area.rise() - 1) == 0
                    {
                        let slot = self.slot(at);
                        self.dab(brush, slot, at, run.first_cell + (z - run.at.z) as u32);
                    }
                }
            }
        }
    }

    /// The foundation under a part, and the clearance over it.
    fn paint_extensions(&mut self, brush: &Brush, area: &Samples) {
        let (piece, row) = (brush.piece, brush.part.row);
        let samples =
            |bounds: GridBox| area.clipped(bounds).into_iter().flat_map(Samples::positions);
        if let Some(material) = row.foundation {
            let down = IVec3::Y * piece.foundation() as i32;
            for foot in brush.bake.feet.iter().map(|foot| brush.part.origin + foot) {
                for at in samples(GridBox::from_corners(foot - down, foot + IVec3::new(1, 0, 1))) {
                    let slot = self.slot(at.to_vec());
                    // A foundation must not fill the rooms of a piece below.
                    if self.words[slot] == SKIP {
                        self.words[slot] = Voxel::solid(material).word();
                    }
                }
            }
        }
        let (min, end) = (piece.bounds().min().to_vec(), piece.bounds().end().to_vec());
        let up = IVec3::Y * row.part.structure().clearance() as i32;
        for at in samples(GridBox::from_corners(min.with_y(end.y), end + up)) {
            let slot = self.slot(at.to_vec());
            if self.words[slot] == SKIP {
                self.words[slot] = self.flooded(piece, Voxel::CARVE, at.y);
            }
        }
    }

    /// The index of a sample, for which there is room from now on.
    #[inline]
    fn slot(&mut self, at: IVec3) -> usize {
        if self.words.is_empty() {
            self.words = vec![SKIP; self.region.len()];
        }
        self.region.index(at)
    }

    #[inline]
    fn surface(&mut self, x: i32, z: i32) -> i32 {
        if let Some(grade) = self.grade {
            return grade.surface(x, z);
        }
        let (first, shape, level) =
            (self.region.first(), self.region.shape(), self.region.lod().level());
        if self.surfaces.is_empty() {
            self.surfaces = vec![UNKNOWN; shape.x as usize * shape.z as usize];
        }
        let column = ((x - first.x) >> level) as usize * shape.z as usize
            + ((z - first.z) >> level) as usize;
        if self.surfaces[column] == UNKNOWN {
            self.surfaces[column] = self.terrain.column(x, z).water().saturating_add(1);
        }
        self.surfaces[column]
    }

    /// Writes the bake's cell `index` to the sample `slot`, which lies at `at`.
    #[inline(always)]
    fn dab(&mut self, brush: &Brush, slot: usize, at: IVec3, index: u32) {
        let word = brush.plain[brush.bake.cells[index as usize] as usize];
        if word != SKIP {
            self.words[slot] = word;
        } else if let Some(word) = self.decide(brush, self.words[slot], at.into(), index) {
            self.words[slot] = word;
        }
    }

    /// The word of a cell that depends on chance or on the world. `under` is an earlier piece's.
    #[inline(never)]
    fn decide(&self, brush: &Brush, under: Word, at: GridPos, index: u32) -> Option<Word> {
        let iso = self.rules.iso();
        let is_shell = |word| is_shell(word, iso);
        let mut known = (!is_shell(under)).then_some(under);
        let mut world = || *known.get_or_insert_with(|| self.terrain.word(at));
        let cell = brush.bake.cells[index as usize];
        let mut entry = cell >> 1;
        if cell & 1 == 1 {
            let mut lies_in = |set: &[Material]| is_among(world(), set, iso);
            entry = brush.chain.apply(index, entry, &mut lies_in)?;
        }
        let voxel = brush.voxels[entry as usize];
        if !voxel
            .chance()
            .passes(brush.part.hash.with_vec(IVec3::splat(index as i32)).draw(DRAW_VOXEL))
        {
            return None;
        }
        let (word, kinds) = (voxel.word(), brush.part.prefab.replaces());
        if !kinds.is_empty() {
            let host = world();
            let replaced = word.is_solid(iso)
                && host.is_solid(iso)
                && kinds.binary_search(&host.material()).is_ok();
            return replaced.then(|| host.with_material(word.material()).with_flag(true));
        }
        if is_shell(word) {
            // The faint shell of a smooth piece must not open a hole in its neighbour.
            return (is_shell(under) && word.solid() > under.solid()).then_some(word);
        }
        // What replaces a forced voxel must be forced too, or the terrain would show again.
        Some(self.flooded(brush.piece, voxel, at.y).with_flag(word.flag() || under.flag()))
    }

    /// Whether what has been written at a sample, or else the terrain, is of one of some sorted materials.
    pub(crate) fn lies_in(&mut self, at: IVec3, set: &[Material]) -> bool {
        let (slot, iso) = (self.slot(at), self.rules.iso());
        let written = Some(self.words[slot]).filter(|&word| !is_shell(word, iso));
        is_among(written.unwrap_or_else(|| self.terrain.word(at.into())), set, iso)
    }

    fn flooded(&self, piece: &PlacedPiece, voxel: Voxel, y: i32) -> Word {
        let carves = voxel.word() == Voxel::CARVE.word();
        let wet = carves && piece.flood().is_some_and(|flood| y <= flood);
        if wet { Voxel::liquid(self.rules.water()).word() } else { voxel.word() }
    }
}

/// Whether a word is at most the faint shell of a smooth piece.
#[inline]
fn is_shell(word: Word, iso: Iso) -> bool {
    !word.flag() && !word.is_solid(iso)
}

#[inline]
fn is_among(word: Word, set: &[Material], iso: Iso) -> bool {
    let is_empty = word.density() < iso.level();
    set.binary_search(&if is_empty { Material::AIR } else { word.material() }).is_ok()
}

impl<'a> Brush<'a> {
    fn new(piece: &'a PlacedPiece, part: &'a PlacedPart<'a>, rules: Rules) -> Self {
        let row: &PartRow = part.row;
        let (palette, bake) = row.baked(part.variant, piece.orientation(), rules.iso());
        let placement = Placement::new(part.prefab, piece.anchor())
            .with_orientation(piece.orientation())
            .with_hash(piece.hash());
        let in_world =
            |voxel: &Voxel| voxel.with_material(placement.material(voxel.word().material()));
        let voxels: Vec<_> = palette.entries.iter().map(in_world).collect();
        let is_plain = |voxel: Voxel| {
            voxel.word().flag()
                && voxel.chance() == map_format::Chance::ALWAYS
                && (voxel != Voxel::CARVE || piece.flood().is_none())
                && part.prefab.replaces().is_empty()
        };
        let plain = voxels.iter().flat_map(|&v| [if is_plain(v) { v.word() } else { SKIP }, SKIP]);
        let chain = Chain::new(part, palette, bake);
        Self { piece, part, bake, chain, plain: plain.collect(), voxels }
    }
}
