use std::{
    collections::{BTreeSet, HashMap},
    fmt,
    sync::{Arc, OnceLock},
};

use glam::IVec3;
use map_format::{GridBox, Hash, Iso, Lod, Material, Materials, Region, Word, below};
use struct_assemble::{Assembler, Blocks, Part, Piece, PieceLayout, PlacedPiece};
use struct_model::{ModelError, Orientation, Rotate, Stamp, Structure};
use struct_place::{PlaceError, Placement, Prefab, Rules};
use terrain_field::Terrain;

use crate::{Pavement, bake::Bake, palette::Palette, samples::Samples, tile_writer::TileWriter};

/// The side of the tiles into which a whole layout is cut, as a power of two.
const TILE_BITS: u32 = 5;

/// Turns the layouts of one [`Assembler`] into voxels with a world's material ids.
pub struct Composer {
    pub(crate) rules: Rules,
    /// For each of the assembler's pieces, its parts.
    pieces: Vec<Vec<PartRow>>,
}

/// The voxels of a layout within one box, with the order of its pieces, their drape and their block
/// rules all resolved.
#[derive(Clone, Debug)]
pub struct Tile(pub(crate) Prefab);

impl Tile {
    /// What a [`Placer`](struct_place::Placer) needs to write it into a map of the tile's detail level
    /// or a coarser one.
    pub fn placement(&self) -> Placement<'_> {
        Placement::loose(&self.0)
    }
}

pub(crate) struct PartRow {
    pub(crate) part: Part,
    variants: Vec<VariantRow>,
    /// For each rule of each processor that tests its location, the sorted materials that pass.
    pub(crate) locations: Vec<Vec<Option<Arc<[Material]>>>>,
    pub(crate) foundation: Option<Material>,
}

struct VariantRow {
    palette: Palette,
    /// Of the palette's swatch.
    prefab: Prefab,
    /// For each turn, and the same mirrored.
    bakes: [OnceLock<Bake>; 8],
}

/// One part of a placed piece.
pub(crate) struct PlacedPart<'a> {
    pub(crate) row: &'a PartRow,
    pub(crate) variant: usize,
    pub(crate) prefab: &'a Prefab,
    /// Where its stamp's lowest corner lands.
    pub(crate) origin: IVec3,
    /// The bottom centre of the layout's start piece.
    pub(crate) start: IVec3,
    pub(crate) hash: Hash,
}

impl Composer {
    /// Stand-ins that name every material that a layout can write, each with its piece's name.
    /// A world numbers their materials along with those of its other structures.
    #[doc(hidden)]
    pub fn swatches(assembler: &Assembler) -> Result<Vec<(String, Structure)>, ModelError> {
        let parts =
            assembler.pieces().flat_map(|piece| piece.parts().iter().map(move |p| (piece, p)));
        let named = |(piece, part): (&Piece, &Part)| {
            Ok((piece.name().to_owned(), swatch(assembler, piece, part)?.0))
        };
        parts.map(named).collect()
    }

    /// Looks up in `materials` all that the assembler's layouts can write, and adds what is new.
    pub fn new(
        assembler: &Assembler,
        materials: &mut Materials,
        rules: Rules,
    ) -> Result<Self, PlaceError> {
        let mut pieces = Vec::new();
        for piece in assembler.pieces() {
            let mut rows = Vec::new();
            for part in piece.parts() {
                let (structure, palettes) = swatch(assembler, piece, part)?;
                let prefabs = Prefab::variants(&structure, materials, rules.iso())?;
                let variant =
                    |(palette, prefab)| VariantRow { palette, prefab, bakes: Default::default() };
                rows.push(PartRow {
                    part: part.clone(),
                    variants: palettes.into_iter().zip(prefabs).map(variant).collect(),
                    locations: Vec::new(),
                    foundation: structure.foundation().and_then(|f| materials.id(f.material())),
                });
            }
            pieces.push(rows);
        }
        // A location may name what any piece writes, so these wait until the table is whole.
        let mut sets = HashMap::new();
        let mut set_of = |blocks: &Blocks| {
            blocks.names()?;
            let find = || {
                let rows = materials.iter().filter(|row| blocks.takes(Some(row)));
                rows.map(|row| row.id()).collect::<BTreeSet<_>>().into_iter().collect()
            };
            Some(Arc::clone(sets.entry(blocks.clone()).or_insert_with(find)))
        };
        for row in pieces.iter_mut().flatten() {
            for processor in row.part.processors() {
                row.locations
                    .push(processor.rules().iter().map(|r| set_of(r.existing())).collect());
            }
        }
        Ok(Self { rules, pieces })
    }

    /// The voxels of one of the assembler's layouts at the samples of `region`, if it has any there.
    ///
    /// `terrain` is the ground as it is after all levelling. Only the region's own columns are asked for.
    ///
    /// # Panics
    /// May panic if the layout is another assembler's.
    pub fn compose(
        &self,
        layout: &PieceLayout,
        terrain: &dyn Terrain,
        region: Region,
    ) -> Option<Tile> {
        self.compose_beside(layout, terrain, region, None)
    }

    /// Like [`Composer::compose`], where roads may have the same region. Their voxels take the place of a street's banks.
    pub fn compose_beside(
        &self,
        layout: &PieceLayout,
        terrain: &dyn Terrain,
        region: Region,
        roads: Option<&Pavement>,
    ) -> Option<Tile> {
        let (samples, mut words) = self.write(layout, terrain, &region.into())?;
        roads.into_iter().for_each(|roads| roads.clear(&samples, &mut words));
        Some(Tile(
            Prefab::loose(samples.region(), words).expect("the writer has a word for each sample"),
        ))
    }

    /// The part of some samples that a layout's pieces reach, with a word for each, if it writes any.
    pub(crate) fn write(
        &self,
        layout: &PieceLayout,
        terrain: &dyn Terrain,
        samples: &Samples,
    ) -> Option<(Samples, Vec<Word>)> {
        let mut pieces: Vec<_> = layout.pieces_in(samples.bounds()).collect();
        // From afar most pieces lie between the samples.
        pieces.retain(|piece| samples.clipped(piece.reach()).is_some());
        let samples =
            samples.clipped(pieces.iter().map(|piece| piece.reach()).reduce(GridBox::union)?)?;
        let mut writer = TileWriter::new(self.rules, terrain, layout, samples.clone());
        for piece in pieces {
            self.parts(layout, piece).for_each(|part| writer.paint(piece, &part));
        }
        Some((samples, writer.into_words()?))
    }

    /// All voxels of a layout that lie in the world, in tiles that share none.
    pub fn compose_all(&self, layout: &PieceLayout, terrain: &dyn Terrain) -> Vec<Tile> {
        let cells = layout.pieces().iter().flat_map(|piece| {
            let (min, end) = (piece.reach().min().to_vec(), piece.reach().end().to_vec());
            GridBox::from_corners(min >> TILE_BITS, ((end - 1) >> TILE_BITS) + 1).positions()
        });
        let tile = |cell: map_format::GridPos| {
            let min = cell.to_vec() << TILE_BITS;
            let bounds = GridBox::from_corners(min, min + (1 << TILE_BITS));
            let region = Region::new(bounds.intersection(GridBox::WORLD), Lod::FULL).ok()?;
            self.compose(layout, terrain, region)
        };
        cells.collect::<BTreeSet<_>>().into_iter().filter_map(tile).collect()
    }

    pub(crate) fn parts<'a>(
        &'a self,
        layout: &PieceLayout,
        piece: &'a PlacedPiece,
    ) -> impl Iterator<Item = PlacedPart<'a>> + use<'a> {
        let first = layout.pieces()[0].bounds();
        let start = first.min().to_vec() + (first.size().as_ivec3() / 2).with_y(0);
        let rows = &self.pieces[piece.piece_index()];
        let anchor = rows[0].stamp(piece.variant()).anchor();
        let origin = piece.anchor().to_vec() - piece.orientation().turn_offset(anchor);
        (0..).zip(rows).map(move |(index, row)| {
            let hash = piece.hash().with(index);
            let drawn = || below(hash.draw(0), row.variants.len() as u32) as usize;
            let variant = if index == 0 { piece.variant() } else { drawn() };
            PlacedPart { row, variant, prefab: &row.variants[variant].prefab, origin, start, hash }
        })
    }
}

impl PartRow {
    pub(crate) fn stamp(&self, variant: usize) -> &Stamp {
        &self.part.structure().variants()[variant]
    }

    pub(crate) fn baked(&self, variant: usize, turn: Orientation, iso: Iso) -> (&Palette, &Bake) {
        let VariantRow { palette, bakes, .. } = &self.variants[variant];
        let bake = &bakes[turn.index() as usize % 4 + 4 * usize::from(turn.is_mirrored())];
        let footing = self.foundation.map(|_| iso);
        (palette, bake.get_or_init(|| Bake::new(self.stamp(variant), palette, turn, footing)))
    }
}

/// A part's palettes, and a structure of their swatches that takes the orientations of its piece.
fn swatch(
    assembler: &Assembler,
    piece: &Piece,
    part: &Part,
) -> Result<(Structure, Vec<Palette>), ModelError> {
    let palettes = part.structure().variants().iter().map(|stamp| Palette::new(stamp, part));
    let palettes = palettes.collect::<Result<Vec<_>, _>>()?;
    let mirror = assembler.orientations_of(piece).any(Orientation::is_mirrored);
    let structure = part.structure().clone().with_rotate(Rotate::Yaw).with_mirror(mirror);
    Ok((structure.with_variants(palettes.iter().map(|palette| palette.swatch.clone())), palettes))
}

impl fmt::Debug for Composer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Composer").field("pieces", &self.pieces.len()).finish_non_exhaustive()
    }
}
