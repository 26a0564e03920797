//! The calls with which edits travel between streamers.

use std::collections::{BTreeMap, BTreeSet};

use chunk_hash::{Edits, EditsError};
use map_format::{ChunkPos, GridBox, GridPos, Hash, Lod, Word};

use super::{
    Streamer,
    deliver::edits_of,
    history::Moment,
    update::{Notice, Update},
};
use crate::{Error, world::identity::Digests};

impl Streamer {
    /// A number that two streamers share if they can exchange edits and will have the same voxels. It covers
    /// [the world's digest](crate::World::digest) and the chunk size. Compare it when a player joins.
    ///
    /// The first call of this, or of one that takes or gives [`Edits`], works the world's digest out.
    pub fn digest(&self) -> u64 {
        Hash::new(self.digests().whole).with(self.view.chunk_size().get()).bits()
    }

    /// The moment after the latest edit, for [`edits_since`](Self::edits_since).
    pub fn now(&self) -> Moment {
        self.history.now()
    }

    /// All edits of a chunk, or `None` if it has none or is not loaded.
    pub fn edits(&self, pos: ChunkPos) -> Option<Edits> {
        self.edits_since(pos, Moment::START)
    }

    /// The voxels of a chunk that were set or applied after a moment, or `None` if there are none or it is
    /// not loaded. Where it has come from the store since, or was edited very often, these are all its edits.
    pub fn edits_since(&self, pos: ChunkPos, since: Moment) -> Option<Edits> {
        let chunk = self.table().chunk(pos).filter(|chunk| chunk.is_edited())?;
        let (size, world) = (self.view.chunk_size(), self.digests().lasting);
        let Some(indices) = self.history.since(pos, since) else {
            return Edits::new(world, size, edits_of(chunk));
        };
        let voxels = indices.into_iter().map(|index| size.voxel_at(pos, index));
        Edits::new(world, size, voxels.filter_map(|at| Some((at, chunk.map().get(at)?))))
    }

    /// Edits for any voxels, one for each chunk, to [apply](Self::apply) here or elsewhere. It changes
    /// nothing, and the chunks need not be loaded. Of two words for one voxel, the later counts.
    ///
    /// # Errors
    /// A voxel lies outside the world, or a word has a material that the world lacks.
    pub fn draft<P: Into<GridPos>>(
        &self,
        voxels: impl IntoIterator<Item = (P, Word)>,
    ) -> Result<Vec<Edits>, Error> {
        let (size, mut chunks) = (self.view.chunk_size(), BTreeMap::<_, BTreeMap<_, _>>::new());
        for (at, word) in voxels {
            let at = GridBox::new(at, [1; 3])?.min();
            self.check_material(word)?;
            chunks.entry(size.chunk_of(at)).or_default().insert(at.to_array(), word);
        }
        let edits = chunks.into_values().filter_map(|voxels| {
            let voxels = voxels.into_iter().map(|(at, word)| (at.into(), word));
            Edits::new(self.digests().lasting, size, voxels)
        });
        Ok(edits.collect())
    }

    /// Makes edits, whether or not their chunk is loaded. A word that is there already changes nothing, so
    /// applying twice is harmless. Where edits differ, the last that is applied counts.
    ///
    /// Those that the table has samples for show at once. For the others, later updates bring the chunk to
    /// full detail: in the table if a viewer sees it, and otherwise in the store.
    ///
    /// # Errors
    /// [`Error::Edits`] if they are of another world or chunk size, if they hold a material that the world
    /// lacks, or if too many edits wait. Nothing has changed then.
    pub fn apply(&mut self, edits: &Edits) -> Result<(), Error> {
        edits.check_origin(self.digests().lasting, self.view.chunk_size())?;
        edits.words().try_for_each(|word| self.check_material(word))?;
        if self.table().chunk(edits.pos()).is_none_or(|chunk| chunk.lod() != Lod::FULL) {
            self.inbox.check_room(edits.pos(), edits.count())?;
        }
        for (at, word) in edits.voxels() {
            if !self.write_if_sampled(at, word)? {
                self.inbox.add(at, word);
            }
        }
        Ok(())
    }

    /// Whether some [applied](Self::apply) edits have reached neither the table nor the store yet.
    pub fn has_waiting_edits(&self) -> bool {
        !self.inbox.is_empty()
    }

    fn digests(&self) -> Digests {
        *self.digests.get_or_init(|| self.world.digests())
    }

    fn check_material(&self, word: Word) -> Result<(), EditsError> {
        let id = word.material();
        self.world.materials().get(id).map(drop).ok_or(EditsError::Material(id))
    }

    /// Who lacks which edits after an update. Edits made after this call belong to the next.
    pub(super) fn notices(&mut self, update: &Update) -> Vec<Notice> {
        let (since, touched) = self.history.report();
        let mut newcomers = BTreeMap::<ChunkPos, BTreeSet<u64>>::new();
        for (&viewer, &sight) in &update.sights {
            let mut note = |pos| _ = newcomers.entry(pos).or_default().insert(viewer);
            // Whichever is less to go through: the edited chunks, or about one face of the view.
            if self.history.edited().len() <= sight.after.size().max_element() as usize * 8 {
                self.history.edited().filter(|&pos| sight.has_entered(pos)).for_each(&mut note);
            } else {
                sight.entered().filter(|&pos| self.history.is_edited(pos)).for_each(&mut note);
            }
        }
        let mut notices = Vec::new();
        for pos in touched {
            let is_new = |viewer: &u64| newcomers.get(&pos).is_some_and(|all| all.contains(viewer));
            let viewers: Vec<_> = self.viewers_of(pos).filter(|viewer| !is_new(viewer)).collect();
            notices.extend((!viewers.is_empty()).then_some(Notice { pos, since, viewers }));
        }
        notices.extend(newcomers.into_iter().map(|(pos, viewers)| Notice {
            pos,
            since: Moment::START,
            viewers: viewers.into_iter().collect(),
        }));
        notices
    }
}
