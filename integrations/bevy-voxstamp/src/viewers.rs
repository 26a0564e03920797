//! The entities that the world is streamed around.

use std::collections::HashMap;

use bevy::{ecs::system::SystemParam, prelude::*};
use voxstamp::{
    GridBox, GridPos,
    stream::{Streamer, View},
};

use crate::error::VoxelError;

/// Marks an entity that the world is streamed around. There can be any number. While there is none, the
/// views stay where they last were.
#[derive(Component, Clone, Copy, Debug, Default)]
#[require(Transform)]
pub struct VoxelViewer;

/// Gives a [`VoxelViewer`] a smaller view than the world's. It needs the same chunk size.
#[derive(Component, Clone, Copy, Debug, PartialEq, Eq)]
pub struct ViewerView(pub View);

#[derive(SystemParam)]
pub(crate) struct ViewerQuery<'w, 's> {
    viewers: Query<'w, 's, (Entity, Option<&'static ViewerView>), With<VoxelViewer>>,
    transforms: TransformHelper<'w, 's>,
}

/// What a streamer has been told of its viewers. Their ids are their entities' bits.
#[derive(Default)]
pub(crate) struct Viewers {
    pub(crate) places: Vec<(u64, GridPos)>,
    /// Of those that have had a [`ViewerView`].
    views: HashMap<u64, View>,
}

impl Viewers {
    /// Follows the entities. One with a fault stays as it was, and holds no other back.
    pub(crate) fn follow(
        &mut self,
        query: &ViewerQuery,
        streamer: &mut Streamer,
        whole: View,
    ) -> Result<(), VoxelError> {
        if query.viewers.is_empty() {
            return Ok(());
        }
        let (before, mut outcome) = (std::mem::take(&mut self.places), Ok(()));
        for (entity, own) in query.viewers {
            let id = entity.to_bits();
            // A `GlobalTransform` would be at the origin for a viewer's first frame.
            let Ok(place) = query.transforms.compute_global_transform(entity) else { continue };
            match voxel_of(place.translation()) {
                Ok(at) => self.places.push((id, at)),
                Err(error) => {
                    self.places.extend(before.iter().find(|&&(other, _)| other == id));
                    outcome = outcome.and(Err(error));
                }
            }
            let view = own.map_or(whole, |own| own.0);
            if view != self.views.get(&id).copied().unwrap_or(whole) {
                let set = streamer.set_view(id, view).map(|()| _ = self.views.insert(id, view));
                outcome = outcome.and(set.map_err(VoxelError::from));
            }
        }
        self.views.retain(|&id, _| query.viewers.contains(Entity::from_bits(id)));
        outcome
    }
}

fn voxel_of(point: Vec3) -> Result<GridPos, VoxelError> {
    let at = GridPos::from(point.floor().as_ivec3().to_array());
    let is_inside = point.is_finite() && GridBox::WORLD.contains(at);
    if is_inside { Ok(at) } else { Err(VoxelError::ViewerOutside(point)) }
}
