//! What the plugin does in each frame.

use std::mem::{self, Discriminant};

use bevy::{
    ecs::{message::MessageCursor, system::SystemParam},
    prelude::*,
};

use crate::{
    MarkerSpawn, VoxelError, VoxelWorld, Voxels, WorldAsset, chunks::Chunks, save::SavePath,
    viewers::ViewerQuery,
};

/// Makes [`Voxels`] follow the [`VoxelWorld`] and its asset. It has the whole app to itself, because a save
/// must be closed before it can be opened again.
pub(crate) fn open(
    app: &mut World,
    mut events: Local<MessageCursor<AssetEvent<WorldAsset>>>,
    mut is_due: Local<bool>,
) {
    let wanted = app.get_resource_ref::<VoxelWorld>();
    let id = wanted.as_ref().map(|wanted| wanted.asset.id());
    let edits = events.read(app.resource()).filter(|e| id.is_some_and(|id| e.is_modified(id)));
    *is_due |= edits.count() > 0 || wanted.as_ref().is_some_and(|wanted| wanted.is_changed());

    let Some(settings) = wanted.as_deref() else {
        app.remove_resource::<Voxels>();
        mem::take(&mut *app.resource_mut::<Chunks>()).despawn(&mut app.commands());
        return app.flush();
    };
    let asset = app.resource::<Assets<WorldAsset>>().get(&settings.asset).filter(|_| *is_due);
    let Some((settings, asset)) = asset.map(|asset| (settings.clone(), asset.clone())) else {
        return;
    };
    *is_due = false;
    if let Err(error) = switch(app, settings, asset) {
        error!("{error}");
        app.write_message(error);
    }
}

/// If the new world cannot be opened, the old one goes on.
fn switch(app: &mut World, settings: VoxelWorld, asset: WorldAsset) -> Result<(), VoxelError> {
    let Some(mut old) = app.get_resource_mut::<Voxels>() else {
        let path = SavePath::new(settings.save.as_deref())?;
        return Voxels::open(settings, asset, path).map(|voxels| start(app, voxels));
    };
    old.flush()?;
    let path = match is_same_game(&old, &settings, &asset) {
        true => old.path.clone(),
        false => SavePath::new(settings.save.as_deref())?,
    };

    let (old_settings, old_asset, old_path) =
        (old.settings.clone(), old.asset.clone(), old.path.clone());

    app.remove_resource::<Voxels>();
    let (voxels, outcome) = match Voxels::open(settings, asset, path) {
        Ok(voxels) => (voxels, Ok(())),
        Err(error) => (Voxels::open(old_settings, old_asset, old_path)?, Err(error)),
    };
    start(app, voxels);
    outcome
}

/// Whether the edits so far belong to the new world too. It matters where there is only a temporary save.
fn is_same_game(old: &Voxels, settings: &VoxelWorld, asset: &WorldAsset) -> bool {
    (&old.settings.save, &old.settings.asset) == (&settings.save, &settings.asset)
        && old.world().seed() == asset.world().seed()
        && old.settings.view.chunk_size() == settings.view.chunk_size()
}

fn start(app: &mut World, voxels: Voxels) {
    if let Some(path) = voxels.settings.asset.path() {
        info!("Opened {path}");
    }
    app.resource_mut::<Chunks>().outdate();
    app.insert_resource(voxels);
}

pub(crate) fn stream(
    voxels: If<ResMut<Voxels>>,
    mut chunks: ResMut<Chunks>,
    viewers: ViewerQuery,
    mut meshes: Option<ResMut<Assets<Mesh>>>,
    mut spawns: MessageWriter<MarkerSpawn>,
    (mut viewer_faults, mut faults): (Faults, Faults),
    mut commands: Commands,
) {
    let voxels = voxels.into_inner().into_inner();
    viewer_faults.note(voxels.viewers.follow(&viewers, &mut voxels.streamer, voxels.settings.view));
    if voxels.viewers.places.is_empty() && !voxels.streamer.has_waiting_edits() {
        return;
    }
    let (update, outcome) = voxels.stream();
    faults.note(outcome);
    if voxels.settings.has_meshes {
        chunks.follow(&update);
    }
    chunks.advance(voxels, meshes.as_deref_mut(), &mut commands);
    spawns.write_batch(voxels.offer_markers());
}

pub(crate) fn save(
    mut voxels: If<ResMut<Voxels>>,
    exits: MessageReader<AppExit>,
    mut faults: Faults,
) {
    let saved = voxels.end_frame();
    // Dropping saves too, but a game may end its process without dropping anything.
    faults.note(if exits.is_empty() { saved } else { saved.and(voxels.flush()) });
}

/// Reports a fault when it begins, and not again in every frame that it lasts.
#[derive(SystemParam)]
pub(crate) struct Faults<'w, 's> {
    commands: Commands<'w, 's>,
    last: Local<'s, Option<Discriminant<VoxelError>>>,
}

impl Faults<'_, '_> {
    fn note(&mut self, outcome: Result<(), VoxelError>) {
        let before = mem::replace(&mut *self.last, outcome.as_ref().err().map(mem::discriminant));
        if let (Err(error), true) = (outcome, before != *self.last) {
            error!("{error}");
            self.commands.write_message(error);
        }
    }
}
