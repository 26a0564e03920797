//! Each piece's boxes and connectors in each orientation. All positions count from the piece's anchor.

use std::ops::{Range, RangeInclusive};

use glam::IVec3;
use map_format::{GridBox, Iso, Material, Materials};
use struct_model::{Check, Facing, Ground, ModelError, Orientation, Stamp, Voxel, VoxelKind};

use super::{Catalog, Link, MAX_COVER};
use crate::{AssembleError, Flaw, Part, Piece, Subject, define::Site};

/// The poses of a shape: four turns about the vertical, and the same mirrored.
pub(crate) const POSES: usize = 8;
/// The most connectors of one stamp.
const MAX_CONNECTORS: u32 = 4096;
/// The most connectors of all stamps together.
const MAX_ALL_CONNECTORS: u32 = 1 << 18;
/// The steepest limit on slope.
const MAX_SLOPE: f64 = 4096.0;

/// A piece, with what the terrain must be like under it.
pub(crate) struct Kind {
    pub(crate) piece: Piece,
    pub(crate) name: usize,
    /// The index of its group among a layout's counts, and the most that those may be for it to be drawn.
    pub(crate) quota: Option<(usize, u32)>,
    pub(crate) shapes: Range<usize>,
    pub(crate) mirrors: bool,
    pub(crate) drapes: bool,
    pub(crate) own_ground: Option<Ground>,
    /// The assembly's ground, if this piece takes it.
    pub(crate) shared_ground: Option<Ground>,
    /// In 256ths.
    pub(crate) max_slope: Option<u32>,
    pub(crate) water_depth: Option<RangeInclusive<u32>>,
    /// The indices of the biomes that it keeps to.
    pub(crate) biomes: Option<Vec<usize>>,
    pub(crate) checks: Vec<(Check, Option<Material>)>,
    pub(crate) foundation_depth: i32,
    pub(crate) clearance: i32,
    pub(crate) carves: bool,
    /// The connectors of this kind and all before it.
    connectors_so_far: usize,
}

/// One variant of a piece, as it was made.
pub(crate) struct Shape {
    pub(crate) kind: usize,
    /// The box that other pieces keep out of.
    pub(crate) bounds: GridBox,
    /// The box of its voxels, which a smooth stamp's shell makes larger.
    pub(crate) extent: GridBox,
    /// Each connector's place and facing, and its index among the piece's.
    pub(crate) connectors: Vec<(IVec3, Facing, usize)>,
    /// The pools of the connectors that face into its box.
    pub(crate) inner_links: Vec<Link>,
    /// What its foundation carries.
    pub(crate) feet: Vec<IVec3>,
}

pub(crate) struct Pose {
    pub(crate) kind: usize,
    pub(crate) shape: usize,
    pub(crate) orientation: Orientation,
    pub(crate) bounds: GridBox,
    pub(crate) extent: GridBox,
    /// In the order of the shape's connectors. A pose that no layout can take has none.
    pub(crate) ports: Vec<Port>,
}

/// A connector of a pose.
pub(crate) struct Port {
    pub(crate) at: IVec3,
    pub(crate) facing: Facing,
    pub(crate) top: Facing,
    /// Its index among the piece's connectors.
    pub(crate) connector: usize,
    pub(crate) link: Option<Link>,
    /// What may grow on it, if it has a pool.
    pub(crate) socket: Option<usize>,
    pub(crate) selection_priority: i32,
    pub(crate) placement_priority: i32,
}

impl Catalog {
    pub(super) fn add_kind(
        &mut self,
        piece: &Piece,
        materials: &Materials,
    ) -> Result<(), AssembleError> {
        let subject = Subject::Piece(piece.name().to_owned());
        check(piece).map_err(|flaw| subject.fault(flaw))?;
        let (content, structure) = (&piece.0, piece.structure());
        let max_slope = content.max_slope.or(content.drape.then_some(Piece::DRAPE_SLOPE));
        subject.in_range("the slope", max_slope.unwrap_or(0.0), 0, MAX_SLOPE)?;
        if let Some(depth) = &content.water_depth {
            subject.in_range("the least depth of water", *depth.start(), 0, *depth.end())?;
        }
        subject.in_range("the cover", content.cover.unwrap_or(0), 0, MAX_COVER)?;
        let biome = |name: &String| {
            let unknown = || Flaw::UnknownBiome { name: name.clone(), known: self.biomes.clone() };
            self.biomes.iter().position(|own| own == name).ok_or_else(|| subject.fault(unknown()))
        };
        let biomes =
            content.biomes.as_ref().map(|all| all.iter().map(biome).collect()).transpose()?;
        let mut checks = Vec::new();
        for check in structure.checks() {
            let id = |name: &str| materials.id(name).ok_or(Flaw::UnknownMaterial(name.to_owned()));
            let material = check.material().map(id).transpose().map_err(|f| subject.fault(f))?;
            checks.push((check.clone(), material));
        }
        let link_of = |pool: &Option<String>| pool.as_ref().map(|p| self.links.find(p)).transpose();
        let links = content.connectors.iter().map(|(_, connector)| link_of(&connector.pool));
        let links = links.collect::<Result<Vec<_>, _>>().map_err(|flaw| subject.fault(flaw))?;

        let first_shape = self.shapes.len();
        let mut connectors_so_far = self.kinds.last().map_or(0, |kind| kind.connectors_so_far);
        for stamp in structure.variants() {
            let shape = self.shape(piece, stamp, &links).map_err(|flaw| subject.fault(flaw))?;
            let count = shape.connectors.len();
            connectors_so_far += count;
            subject.in_range("the number of connectors", count as f64, 0, MAX_CONNECTORS)?;
            let what = "the number of connectors in all pools";
            subject.in_range(what, connectors_so_far as f64, 0, MAX_ALL_CONNECTORS)?;
            self.add_poses(piece, &shape, &links);
            self.shapes.push(shape);
        }

        let stamps = || piece.parts().iter().flat_map(|part| part.structure().variants());
        let voxels = || stamps().flat_map(Stamp::voxels).map(|(_, voxel)| voxel);
        let stands = !content.drape
            && !content.overhangs
            && voxels().any(|voxel| voxel.word().is_solid(self.iso));
        let name = self.names.binary_search_by(|name| name.text.as_str().cmp(piece.name()));
        let quota = content.quota.as_ref().map(|(group, most)| {
            let next = self.names.len() + self.groups.len();
            (*self.groups.entry(group.clone()).or_insert(next), *most)
        });
        self.kinds.push(Kind {
            quota,
            piece: piece.clone(),
            name: name.expect("every piece of a pool has a name"),
            shapes: first_shape..self.shapes.len(),
            mirrors: piece.mirrors(),
            drapes: content.drape,
            own_ground: structure.ground(),
            shared_ground: self.assembly.ground.filter(|_| stands),
            max_slope: max_slope.map(|slope| (slope * 256.0).round() as u32),
            water_depth: content.water_depth.clone(),
            biomes,
            checks,
            foundation_depth: structure.foundation().map_or(0, |below| below.depth() as i32),
            clearance: structure.clearance() as i32,
            carves: structure.clearance() > 0 || voxels().any(|v| v.kind() == VoxelKind::Carve),
            connectors_so_far,
        });
        Ok(())
    }

    fn shape(&self, piece: &Piece, stamp: &Stamp, links: &[Option<Link>]) -> Result<Shape, Flaw> {
        let anchor = stamp.anchor();
        let from_corner = |stamp: &Stamp| stamp.size().as_ivec3() - anchor;
        let overlays = piece.parts()[1..].iter().flat_map(|part| part.structure().variants());
        let own = GridBox::from_corners(-anchor, from_corner(stamp));
        let overlays = overlays.map(|stamp| GridBox::from_corners(-anchor, from_corner(stamp)));
        let extent = overlays.clone().fold(own, GridBox::union);

        let mut connectors = Vec::new();
        for (index, (site, _)) in piece.0.connectors.iter().enumerate() {
            match site {
                Site::At(at, facing) => connectors.push((*at, *facing, index)),
                Site::Markers(name) => {
                    let markers = stamp.markers().iter().filter(|marker| marker.name() == name);
                    connectors.extend(markers.map(|m| (m.at() - anchor, m.facing(), index)));
                }
                Site::Doors => {
                    let bounds = body(stamp, self.iso).unwrap_or(own);
                    let (min, last) = (bounds.min().to_vec(), bounds.end().to_vec() - 1);
                    for door in stamp.markers().iter().filter(|marker| marker.name() == Site::DOOR)
                    {
                        let beyond = door.facing().to_vec() * stamp.size().as_ivec3();
                        connectors.push((
                            (door.at() - anchor + beyond).clamp(min, last),
                            door.facing(),
                            index,
                        ));
                    }
                }
            }
        }
        if let Some((at, ..)) = connectors.iter().find(|(at, ..)| !extent.contains((*at).into())) {
            return Err(Flaw::ConnectorOutside(at.to_array()));
        }
        let points = connectors.iter().map(|&(at, ..)| GridBox::from_corners(at, at + 1));
        let claimed = points.clone().reduce(GridBox::union).filter(|_| piece.0.overhangs);
        let bounds = claimed.unwrap_or_else(|| {
            points.chain(overlays).fold(body(stamp, self.iso).unwrap_or(own), GridBox::union)
        });

        let inward =
            connectors.iter().filter(|(at, to, _)| bounds.contains((at + to.to_vec()).into()));
        let mut inner_links: Vec<_> = inward.filter_map(|&(.., index)| links[index]).collect();
        inner_links.dedup();
        let mut feet = Vec::new();
        if piece.structure().foundation().is_some() {
            feet.extend(stamp.footing(Facing::Down, self.iso).iter().map(|foot| foot - anchor));
        }
        Ok(Shape { kind: self.kinds.len(), bounds, extent, connectors, inner_links, feet })
    }

    fn add_poses(&mut self, piece: &Piece, shape: &Shape, links: &[Option<Link>]) {
        for orientation in struct_model::Rotate::Yaw.orientations(true) {
            let port = |&(at, facing, index): &(IVec3, Facing, usize)| {
                let connector = &piece.0.connectors[index].1;
                let vertical = matches!(facing, Facing::Up | Facing::Down);
                Port {
                    at: orientation.turn_offset(at),
                    facing: orientation.turn_facing(facing),
                    top: if vertical { orientation.turn_facing(connector.top) } else { Facing::Up },
                    connector: index,
                    link: links[index],
                    socket: None,
                    selection_priority: connector.selection_priority,
                    placement_priority: connector.placement_priority,
                }
            };
            let possible = !orientation.is_mirrored() || self.assembly.mirror || piece.mirrors();
            self.poses.push(Pose {
                kind: shape.kind,
                shape: self.shapes.len(),
                orientation,
                bounds: turned(shape.bounds, orientation),
                extent: turned(shape.extent, orientation),
                ports: shape.connectors.iter().filter(|_| possible).map(port).collect(),
            });
        }
    }
}

fn turned(bounds: GridBox, orientation: Orientation) -> GridBox {
    let corners = [bounds.min().to_vec(), bounds.end().to_vec() - 1];
    let [a, b] = corners.map(|corner| orientation.turn_offset(corner));
    GridBox::from_corners(a.min(b), a.max(b) + 1)
}

/// The box of a smooth stamp without its faint shell, which must not keep its neighbours a voxel away.
fn body(stamp: &Stamp, iso: Iso) -> Option<GridBox> {
    let is_shell = |voxel: Voxel| !voxel.word().flag() && !voxel.word().is_solid(iso);
    stamp.voxels().find(|&(_, voxel)| is_shell(voxel))?;
    let body = stamp.voxels().filter(|&(_, voxel)| !is_shell(voxel));
    let points = body.map(|(at, _)| at - stamp.anchor());
    points.map(|at| GridBox::from_corners(at, at + 1)).reduce(GridBox::union)
}

fn check(piece: &Piece) -> Result<(), Flaw> {
    let refuse = |wrong: bool, why| if wrong { Err(Flaw::Unsupported(why)) } else { Ok(()) };
    let extends = |part: &Part| {
        let structure = part.structure();
        structure.foundation().is_some()
            || structure.clearance() > 0
            || structure.ground().is_some()
    };
    for (index, part) in piece.parts().iter().enumerate() {
        let (structure, stamps) = (part.structure(), part.structure().variants());
        // A piece may be only a marker or a connector, so it needs a box but no voxels. A stand-in lets
        // the rest of the structure's checks run.
        if stamps.is_empty() || stamps.iter().any(|stamp| stamp.size().min_element() == 0) {
            return Err(ModelError::Empty.into());
        }
        let stand_in = Stamp::builder().set([0; 3], Voxel::AIR).build()?;
        structure.clone().with_variants(vec![stand_in; stamps.len()]).validate()?;
        refuse(
            structure.orientations().any(|turn| turn.index() % 24 >= 4),
            "a piece stays upright and turns to fit; remove its `rotate`",
        )?;
        refuse(
            stamps.iter().any(|stamp| !stamp.slice_chances().is_empty()),
            "slices that may be left out would move its connectors; use variants instead",
        )?;
        refuse(
            index > 0 && (extends(part) || !structure.checks().is_empty()),
            "an overlay has no ground, foundation, clearance or checks; give them to the piece",
        )?;
        refuse(
            piece.drapes() && extends(part),
            "a piece that drapes has no ground, foundation or clearance; remove one or the other",
        )?;
        let mut limits = part.processors().iter().filter_map(|processor| processor.limit());
        refuse(
            limits.any(|limit| limit.is_empty()),
            "a processor's limit runs backwards; swap it",
        )?;
    }
    Ok(())
}
