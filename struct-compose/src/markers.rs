//! The markers of a layout. Those of blocks follow what the processors make of the blocks.

use std::{collections::BTreeSet, ptr};

use glam::IVec3;
use map_format::{GridBox, Material, Region};
use struct_assemble::{MarkerChange, PieceLayout, PlacedPiece};
use struct_model::{Marker, MarkerData};
use struct_place::PlacedMarker;
use terrain_field::Terrain;

use crate::{
    composer::{Composer, PlacedPart},
    rules::Chain,
    tile_writer::TileWriter,
};

/// One placed part, and the box in which its markers are wanted.
struct Search<'a> {
    composer: &'a Composer,
    layout: &'a PieceLayout,
    terrain: &'a dyn Terrain,
    area: GridBox,
    piece: &'a PlacedPiece,
    /// The number of the piece's parts that come before it.
    order: usize,
    part: &'a PlacedPart<'a>,
}

impl Composer {
    /// The markers of a layout that lie in `area`, in the order of its pieces and then of its locks. A draped piece's move
    /// with their columns. Only the area's own columns of `terrain` are asked for.
    pub fn markers(
        &self,
        layout: &PieceLayout,
        terrain: &dyn Terrain,
        area: GridBox,
    ) -> Vec<PlacedMarker> {
        let mut markers = Vec::new();
        for piece in layout.pieces_in(area) {
            for (order, part) in self.parts(layout, piece).enumerate() {
                let search =
                    Search { composer: self, layout, terrain, area, piece, order, part: &part };
                search.run(&mut markers);
            }
        }
        for lock in layout.locks() {
            let (joint, data) = (lock.joint(), MarkerData::default().with("name", lock.name()));
            let door = ("lock", joint.at(), joint.facing(), joint.pieces()[1]);
            let key = ("key", lock.key_at(), lock.key_facing(), lock.key_piece());
            for (name, at, facing, piece) in
                [door, key].into_iter().filter(|own| area.contains(own.1))
            {
                let marker = Marker::new(name, IVec3::ZERO, facing, data.clone());
                markers
                    .push(PlacedMarker::new(&marker, at, facing).of_piece(piece, [].into_iter()));
            }
        }
        markers
    }
}

impl Search<'_> {
    fn run(&self, found: &mut Vec<PlacedMarker>) {
        let (row, turn) = (self.part.row, self.piece.orientation());
        let stamp = row.stamp(self.part.variant);
        let rules = row.part.processors().iter().flat_map(|processor| processor.rules());
        let mut changes = rules.filter_map(|rule| rule.marker_change()).peekable();
        let ruling = changes.peek().map(|_| {
            let (palette, bake) = row.baked(self.part.variant, turn, self.composer.rules.iso());
            (Chain::new(self.part, palette, bake), bake)
        });
        // What the rules make of the marker of a cell that comes to rest at `at`.
        let ruled = |cell: Option<u32>, at: IVec3, marker: Option<Marker>| match (&ruling, cell) {
            (Some((chain, bake)), Some(cell)) if bake.cells[cell as usize] & 1 == 1 => {
                let entry = bake.cells[cell as usize] >> 1;
                chain.marker(cell, entry, marker, &mut |set| self.lies_in(at, set))
            }
            _ => marker,
        };
        let mut add = |marker: Option<Marker>, at: IVec3| {
            found.extend(marker.map(|own| {
                let placed = PlacedMarker::new(&own, at.into(), turn.turn_facing(own.facing()));
                placed.of_piece(self.piece.number(), self.piece.piece().added_data(own.name()))
            }));
        };

        let mut done = BTreeSet::new();
        for marker in stamp.markers() {
            let offset = turn.turn_offset(marker.at());
            let is_connector = self.piece.piece().is_connector_marker(marker.name());
            let Some(at) = (!is_connector).then(|| self.resting_place(offset)).flatten() else {
                continue;
            };
            // A block's marker has the block's name. An entity's or a jigsaw's only shares its voxel.
            let block = stamp
                .get(marker.at())
                .and_then(|voxel| stamp.materials().get(voxel.word().material()));
            let is_own = block.is_some_and(|row| row.block().name() == marker.name());
            let cell =
                ruling.as_ref().filter(|_| is_own).and_then(|(_, bake)| bake.cell_at(offset));
            done.extend(cell);
            add(ruled(cell, at, Some(marker.clone())), at);
        }

        let creates =
            changes.any(|change| matches!(change, MarkerChange::Set { creates: true, .. }));
        let Some((_, bake)) = ruling.as_ref().filter(|_| creates) else { return };
        let within = self.piece.reach().intersection(self.area);
        for x in (within.min().x..within.end().x).map(|x| x - self.part.origin.x) {
            for run in bake.runs(x, i32::MIN, i32::MAX) {
                for (cell, z) in (run.first_cell..).zip(0..run.len) {
                    if bake.cells[cell as usize] & 1 == 1
                        && !done.contains(&cell)
                        && let Some(at) = self.resting_place(run.at + IVec3::Z * z)
                    {
                        add(ruled(Some(cell), at, None), at);
                    }
                }
            }
        }
    }

    /// Where a voxel of the turned stamp comes to rest, if that is in the area.
    fn resting_place(&self, offset: IVec3) -> Option<IVec3> {
        let (mut at, reach) = (self.part.origin + offset, self.piece.reach());
        if self.piece.piece().drapes() && self.area.contains(at.with_y(self.area.min().y).into()) {
            let top = match self.layout.grade() {
                Some(grade) => grade.surface(at.x, at.z) - 1,
                None => self.terrain.column(at.x, at.z).water(),
            };
            at.y = top.saturating_add(1 + at.y - self.piece.anchor().y);
            at.y = at.y.clamp(reach.min().y, reach.end().y - 1);
        }
        self.area.contains(at.into()).then_some(at)
    }

    /// Whether the world is of one of some sorted materials, just before this part is written there.
    fn lies_in(&self, at: IVec3, set: &[Material]) -> bool {
        let Ok(region) = Region::full(at, [1; 3]) else { return false };
        let mut writer =
            TileWriter::new(self.composer.rules, self.terrain, self.layout, region.into());
        let pieces = self.layout.pieces_in(region.bounds());
        let earlier = pieces.take_while(|&other| !ptr::eq(other, self.piece));
        for (piece, parts) in
            earlier.map(|piece| (piece, usize::MAX)).chain([(self.piece, self.order)])
        {
            let parts = self.composer.parts(self.layout, piece).take(parts);
            parts.for_each(|part| writer.paint(piece, &part));
        }
        writer.lies_in(at, set)
    }
}
