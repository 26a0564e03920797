//! Keeps an entity for each mesh of the view. Meshing runs on Bevy's async pool.

use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
};

use bevy::{
    asset::RenderAssetUsages,
    mesh::{Indices, MeshVertexAttribute, PrimitiveTopology, VertexFormat},
    prelude::*,
    tasks::{AsyncComputeTaskPool, Task, block_on},
};
use voxstamp::{
    ChunkPos, GridBox, Lod, Region,
    map_mesh::{self, Mesher, Meshes, Padded, Pass},
    stream::Update,
};

use crate::Voxels;

/// The most chunks to mesh at once.
const BATCH: usize = 96;

/// One [`Pass`] of one chunk, on an entity with a [`Transform`] and a [`Mesh3d`].
///
/// The entity is despawned, with its children, when the chunk leaves or its triangles change. So an
/// observer of `On<Add, ChunkMesh>` is all that materials and colliders need. In an app without
/// `Assets<Mesh>`, such as a server, there is no [`Mesh3d`].
#[derive(Component, Clone, Debug)]
pub struct ChunkMesh {
    pos: ChunkPos,
    lod: Lod,
    pass: Pass,
    meshes: Arc<Meshes>,
}

impl ChunkMesh {
    /// Each vertex's material id in the low 16 bits, and its occlusion from 0 to 3 above them. The mesh
    /// also has positions, normals and colours, and no texture coordinates.
    pub const ATTRIBUTE_VOXEL: MeshVertexAttribute =
        MeshVertexAttribute::new("Vertex_Voxel", 0x766f_7873_7461_6d70, VertexFormat::Uint32);

    /// The chunk.
    pub fn pos(&self) -> ChunkPos {
        self.pos
    }

    /// Its detail level. Most games give colliders only to [`Lod::FULL`].
    pub fn lod(&self) -> Lod {
        self.lod
    }

    /// Whether it is opaque, clear or water.
    pub fn pass(&self) -> Pass {
        self.pass
    }

    /// The triangles, in the entity's own space. There is at least one.
    pub fn triangles(&self) -> &map_mesh::Mesh {
        let own = self.meshes.iter().find(|&(pass, _)| pass == self.pass);
        own.expect("only a pass with triangles gets an entity").1
    }
}

/// What is shown, and what is due. It outlives a reload, so that the old world stays until the new is ready.
#[derive(Resource, Default)]
pub(crate) struct Chunks {
    shown: HashMap<ChunkPos, Shown>,
    /// Those of `shown` that an earlier world made.
    leftovers: HashSet<ChunkPos>,
    due: HashSet<ChunkPos>,
    /// These are shown together, or a dig at a border would open a gap for a frame.
    batch: Vec<Task<Meshed>>,
}

struct Shown {
    region: Region,
    meshes: Arc<Meshes>,
    entities: Vec<Entity>,
}

struct Meshed {
    pos: ChunkPos,
    region: Region,
    /// Nothing if the triangles are those that are shown.
    fresh: Option<(Arc<Meshes>, Vec<Mesh>)>,
}

impl Chunks {
    /// Another world has been opened.
    pub(crate) fn outdate(&mut self) {
        self.leftovers = self.shown.keys().copied().collect();
        self.due.clear();
        self.batch.clear();
    }

    pub(crate) fn despawn(self, commands: &mut Commands) {
        self.shown.into_values().for_each(|shown| shown.despawn(commands));
    }

    /// A chunk's triangles depend on its 26 neighbours.
    pub(crate) fn follow(&mut self, update: &Update) {
        let loaded = update.loaded().iter().map(|chunk| chunk.pos());
        for pos in update.evicted().iter().chain(update.changed()).copied().chain(loaded) {
            let around = GridBox::from_corners(pos.to_vec() - 1, pos.to_vec() + 2);
            self.due.extend(around.positions().map(|at| ChunkPos::from(at.to_vec())));
        }
    }

    /// Shows the batch if it is done, and then starts the next. It never waits.
    pub(crate) fn advance(
        &mut self,
        voxels: &mut Voxels,
        mut assets: Option<&mut Assets<Mesh>>,
        commands: &mut Commands,
    ) {
        if self.batch.iter().all(Task::is_finished) {
            for meshed in std::mem::take(&mut self.batch).into_iter().map(block_on) {
                voxels.spawns.note_mesh(meshed.pos, meshed.region.lod());
                self.show(meshed, assets.as_deref_mut(), commands);
            }
            self.start_batch(voxels, assets.is_some(), commands);
        }
        voxels.is_meshed = self.batch.is_empty() && self.due.is_empty();

        let is_settled = voxels.is_settled();
        let is_unseen = |pos| voxels.streamer.viewers_of(pos).next().is_none();
        for pos in self.leftovers.extract_if(|&pos| is_settled || is_unseen(pos)) {
            self.shown.remove(&pos).into_iter().for_each(|shown| shown.despawn(commands));
        }
    }

    fn start_batch(&mut self, voxels: &Voxels, is_drawn: bool, commands: &mut Commands) {
        let mut due = Vec::from_iter(self.due.iter().copied());
        let size = voxels.settings.view.chunk_size();
        due.sort_by_cached_key(|pos| {
            let centers = voxels.viewers.places.iter().map(|&(_, at)| size.chunk_of(at).to_vec());
            let offsets = centers.map(|center| pos.to_vec().saturating_sub(center));
            offsets.map(|offset| offset.as_dvec3().length_squared() as u64).min()
        });
        for pos in due {
            if self.batch.len() == BATCH {
                break;
            }
            self.due.remove(&pos);
            let is_current = !self.leftovers.contains(&pos);
            if let Ok(padded) = Padded::copy(voxels.streamer.table(), pos) {
                let shown =
                    self.shown.get(&pos).filter(|s| is_current && s.region == padded.region());
                let (shown, mesher) = (shown.map(|s| s.meshes.clone()), voxels.mesher.clone());
                let work = async move { mesh(&mesher, pos, &padded, shown.as_deref(), is_drawn) };
                self.batch.push(AsyncComputeTaskPool::get().spawn(work));
            } else if is_current {
                // It has left, or lacks a neighbour. That one's arrival makes it due again.
                self.shown.remove(&pos).into_iter().for_each(|shown| shown.despawn(commands));
            }
        }
    }

    fn show(&mut self, meshed: Meshed, assets: Option<&mut Assets<Mesh>>, commands: &mut Commands) {
        let Meshed { pos, region, fresh: Some((meshes, drawn)) } = meshed else { return };
        self.leftovers.remove(&pos);
        self.shown.remove(&pos).into_iter().for_each(|shown| shown.despawn(commands));

        let handles = assets.map(|assets| Vec::from_iter(drawn.into_iter().map(|m| assets.add(m))));
        let mut handles = handles.into_iter().flatten();
        let place = Transform::from_translation(IVec3::from(region.first().to_array()).as_vec3());
        let spawn = |(pass, _)| {
            let chunk = ChunkMesh { pos, lod: region.lod(), pass, meshes: meshes.clone() };
            // One bundle, so that an observer finds all of it.
            let parts = (chunk, place, GlobalTransform::from(place));
            match handles.next() {
                Some(handle) => commands.spawn((parts, Mesh3d(handle))).id(),
                None => commands.spawn(parts).id(),
            }
        };
        let entities = meshes.iter().map(spawn).collect();
        self.shown.insert(pos, Shown { region, meshes, entities });
    }
}

impl Shown {
    fn despawn(self, commands: &mut Commands) {
        for entity in self.entities {
            // The game may have despawned it already.
            if let Ok(mut entity) = commands.get_entity(entity) {
                entity.try_despawn();
            }
        }
    }
}

fn mesh(
    mesher: &Mesher,
    pos: ChunkPos,
    padded: &Padded,
    shown: Option<&Meshes>,
    is_drawn: bool,
) -> Meshed {
    // Most neighbours of a change come out as they were, and keep their entities and colliders.
    let meshes = Some(mesher.mesh(padded)).filter(|meshes| Some(meshes) != shown);
    let fresh = meshes.map(|meshes| {
        let drawn = meshes.iter().filter(|_| is_drawn).map(|(_, own)| convert(mesher, own));
        let drawn = drawn.collect();
        (Arc::new(meshes), drawn)
    });
    Meshed { pos, region: padded.region(), fresh }
}

fn convert(mesher: &Mesher, own: &map_mesh::Mesh) -> Mesh {
    let voxels = own.materials().iter().zip(own.occlusion());
    let voxels = voxels.map(|(id, &occlusion)| u32::from(id.id()) | u32::from(occlusion) << 16);
    Mesh::new(PrimitiveTopology::TriangleList, RenderAssetUsages::default())
        .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, own.positions().to_vec())
        .with_inserted_attribute(Mesh::ATTRIBUTE_NORMAL, own.normals().to_vec())
        .with_inserted_attribute(Mesh::ATTRIBUTE_COLOR, Vec::from_iter(mesher.colors(own)))
        .with_inserted_attribute(ChunkMesh::ATTRIBUTE_VOXEL, Vec::from_iter(voxels))
        .with_inserted_indices(Indices::U32(own.indices().to_vec()))
}
