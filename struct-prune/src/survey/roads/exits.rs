//! Where a road may leave a place: by a `gate` marker, else where a street peters out, else by a `door`, else
//! from the side of a box.

use std::cell::OnceCell;

use glam::IVec3;
use map_format::GridBox;
use struct_assemble::{PieceLayout, PlacedPiece};
use struct_ground::{Pads, Shaped};
use struct_model::{Orientation, Stamp};
use struct_route::Exit;
use terrain_field::{Column, Terrain};

use crate::survey::{Standing, Surveyor, around, columns, stages::ground::pads_of};

const SIDES: [IVec3; 4] = [IVec3::X, IVec3::NEG_X, IVec3::Z, IVec3::NEG_Z];
/// The markers of doorways.
const DOORS: [&str; 2] = ["door", "entrance"];
/// A doorway or a box that lies further than this from the ground before it is no way out.
const STEP: i32 = 3;

/// The ground as some buildings shape it.
pub(super) struct Land<'a> {
    surveyor: Surveyor<'a>,
    buildings: &'a [Standing],
    /// A graded street knows its own height, so most roads never need these.
    pads: OnceCell<Pads>,
}

/// A stamp at its place, alone or as a piece.
struct Block<'a> {
    stamp: &'a Stamp,
    anchor: IVec3,
    turn: Orientation,
    bounds: GridBox,
    /// The layout whose ground it follows, if it is draped.
    draped: Option<&'a PieceLayout>,
}

impl<'a> Block<'a> {
    fn of_piece(layout: &'a PieceLayout, piece: &'a PlacedPiece) -> Self {
        let stamp = &piece.piece().parts()[0].structure().variants()[piece.variant()];
        let (anchor, draped) = (piece.anchor().to_vec(), piece.piece().drapes().then_some(layout));
        Self { stamp, anchor, turn: piece.orientation(), bounds: piece.bounds(), draped }
    }

    /// The last column of its box from a voxel towards a side.
    fn border(&self, at: IVec3, side: IVec3) -> IVec3 {
        let far = at + side * self.bounds.size().max_element() as i32;
        far.clamp(self.bounds.min().to_vec(), self.bounds.end().to_vec() - 1).with_y(at.y)
    }

    /// Its markers of some names, each with the nearest side of the box. The marker's facing settles a tie.
    fn markers(&self, names: &[&str]) -> impl Iterator<Item = (IVec3, IVec3)> {
        self.stamp.markers().iter().filter(|own| names.contains(&own.name())).map(|marker| {
            let at = self.anchor + self.turn.turn_offset(marker.at() - self.stamp.anchor());
            let facing = self.turn.turn_facing(marker.facing()).to_vec();
            let key =
                |side: &IVec3| ((self.border(at, *side) - at).abs().max_element(), *side != facing);
            (at, SIDES.into_iter().min_by_key(key).unwrap_or(facing))
        })
    }
}

impl<'a> Land<'a> {
    pub(super) fn new(surveyor: Surveyor<'a>, buildings: &'a [Standing]) -> Self {
        Self { surveyor, buildings, pads: OnceCell::new() }
    }

    pub(super) fn exits(&self, place: &Standing) -> Vec<Exit> {
        let (site, layout) = (place.site(), place.layout().map(|layout| &**layout));
        let of_stamp = self.surveyor.book.design(site.structure()).stamps().map(|own| Block {
            stamp: &own.variants()[site.variant()],
            anchor: site.anchor,
            turn: site.orientation(),
            bounds: site.bounds(),
            draped: None,
        });
        let pieces = layout
            .into_iter()
            .flat_map(|own| own.pieces().iter().map(|piece| Block::of_piece(own, piece)));
        let blocks: Vec<_> = of_stamp.into_iter().chain(pieces).collect();
        let of_each =
            |find: &dyn Fn(&Block) -> Vec<Exit>| blocks.iter().flat_map(find).collect::<Vec<_>>();
        let kinds: [&dyn Fn() -> Vec<Exit>; 4] = [
            &|| of_each(&|block| self.gates(block)),
            &|| layout.map_or(Vec::new(), |layout| self.street_ends(layout, &blocks)),
            &|| of_each(&|block| self.doors(block)),
            &|| of_each(&|block| self.sides(block)),
        ];
        kinds.into_iter().map(|find| find()).find(|exits| !exits.is_empty()).unwrap_or_default()
    }

    fn gates(&self, block: &Block) -> Vec<Exit> {
        let exit = |(at, side): (IVec3, IVec3)| match block.draped {
            Some(layout) => self.on_street(layout, block.border(at, side), side),
            None if block.border(at, side) == at => Exit::new(at, side).ok(),
            None => self.outside(block.border(at, side), side, |_| true),
        };
        block.markers(&["gate"]).filter_map(exit).collect()
    }

    /// The far ends of the flat, draped pieces that grew on a street and lead to nothing.
    fn street_ends(&self, layout: &PieceLayout, blocks: &[Block]) -> Vec<Exit> {
        let mut leads_on = vec![false; blocks.len()];
        layout
            .pieces()
            .iter()
            .filter_map(PlacedPiece::parent)
            .for_each(|parent| leads_on[parent] = true);
        let exit = |joint: &struct_assemble::PlacedJoint| {
            let ([parent, child], side) = (joint.pieces(), -joint.facing().to_vec());
            let (block, iso) = (&blocks[child], self.surveyor.book.iso);
            let is_end = !leads_on[child] && block.draped.and(blocks[parent].draped).is_some();
            let mut solid = block.stamp.voxels().filter(|(_, voxel)| voxel.word().is_solid(iso));
            let is_flat = is_end && solid.all(|(at, _)| at.y < block.stamp.anchor().y);
            self.on_street(layout, block.border(joint.at().to_vec(), side), side)
                .filter(|_| is_flat)
        };
        layout.joints().iter().filter_map(exit).collect()
    }

    fn doors(&self, block: &Block) -> Vec<Exit> {
        let exit = |(at, side): (IVec3, IVec3)| {
            self.outside(block.border(at, side), side, |feet| (feet - at.y).abs() <= STEP)
        };
        block.markers(&DOORS).filter_map(exit).collect()
    }

    fn sides(&self, block: &Block) -> Vec<Exit> {
        let middle = block.bounds.min().to_vec() + block.bounds.size().as_ivec3() / 2;
        let heights = block.bounds.min().y - STEP..block.bounds.end().y + STEP;
        let exit =
            |side| self.outside(block.border(middle, side), side, |feet| heights.contains(&feet));
        SIDES.into_iter().filter_map(exit).collect()
    }

    fn on_street(&self, layout: &PieceLayout, at: IVec3, side: IVec3) -> Option<Exit> {
        let graded = layout.grade().map(|grade| grade.surface(at.x, at.z));
        Exit::new(at.with_y(graded.unwrap_or_else(|| self.column(at).water() + 1)), side).ok()
    }

    /// The exit on the dry ground before a column of a box's border, if its height suits.
    fn outside(&self, border: IVec3, side: IVec3, suits: impl Fn(i32) -> bool) -> Option<Exit> {
        let column = self.column(border + side);
        let feet = Some(column.soil() + 1).filter(|&feet| column.water() < feet && suits(feet))?;
        Exit::new((border + side).with_y(feet), side).ok()
    }

    fn column(&self, at: IVec3) -> Column {
        let Surveyor { book, terrain, .. } = self.surveyor;
        let pads = self.pads.get_or_init(|| {
            let each = book.shaping.iter().flat_map(|shaping| {
                let area = |own: &Standing| columns(around(own.reach(), shaping.reach));
                self.buildings.iter().flat_map(move |own| pads_of(shaping, own, area(own)))
            });
            Pads::new(each)
        });
        Shaped::new(terrain, pads, book.iso).column(at.x, at.z)
    }
}
