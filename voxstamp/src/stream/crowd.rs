//! The viewers of a streamer, and the detail level that they want of a chunk between them.
//!
//! Each viewer has an agenda of its own, and nothing is counted for each chunk. One rule keeps them in
//! step: a viewer strikes a chunk off only when that is, or is on its way to be, at least as fine as the
//! viewer wants. So whoever wants a chunk finer than it is has it on its agenda.

use std::collections::{HashMap, HashSet};

use chunk_hash::{Agenda, Due, View};
use map_format::{ChunkPos, GridBox, GridPos, Lod};

use super::update::{Sight, nowhere};
use crate::Error;

pub(super) struct Crowd {
    /// The agenda of a newcomer with the streamer's own view.
    blank: Agenda,
    /// In the order of their arrival. An index into this is a viewer's *seat*.
    viewers: Vec<Viewer>,
    seats: HashMap<u64, usize>,
    /// The views that were set and are not yet in use.
    new_views: HashMap<u64, View>,
    /// Counts the calls of [`Crowd::plan`].
    roll_call: u64,
    /// The seat that is served first.
    turn: usize,
}

struct Viewer {
    id: u64,
    agenda: Agenda,
    /// The chunks that it has in view.
    sees: GridBox,
    /// The last roll call that named it.
    answered: u64,
    /// The seats whose views meet this one, its own included. They are found when needed.
    neighbours: Option<Vec<usize>>,
}

/// A viewer that comes, moves to another chunk, gets another view, or goes.
pub(super) struct Step {
    pub(super) id: u64,
    /// `None` if it goes.
    pub(super) to: Option<ChunkPos>,
    view: View,
    pub(super) sight: Sight,
}

impl Crowd {
    pub(super) fn new(view: View) -> Result<Self, Error> {
        let (viewers, seats, new_views) = Default::default();
        Ok(Self { blank: Agenda::new(view)?, viewers, seats, new_views, roll_call: 0, turn: 0 })
    }

    pub(super) fn set_view(&mut self, id: u64, view: View) {
        self.new_views.insert(id, view);
    }

    pub(super) fn is_idle(&self) -> bool {
        self.viewers.iter().all(|viewer| viewer.agenda.is_empty())
    }

    pub(super) fn viewers_of(&self, pos: ChunkPos) -> impl Iterator<Item = u64> + '_ {
        let sees = move |viewer: &&Viewer| viewer.sees.contains(pos.to_vec().into());
        self.viewers.iter().filter(sees).map(|viewer| viewer.id)
    }

    pub(super) fn sees(&self, pos: ChunkPos) -> bool {
        self.viewers_of(pos).next().is_some()
    }

    /// The steps from the present viewers to the given ones. It takes none of them.
    pub(super) fn plan(&mut self, given: &[(u64, GridPos)]) -> Result<Vec<Step>, Error> {
        self.roll_call += 1;
        let (size, mut steps) = (self.blank.view().chunk_size(), Vec::new());
        let mut newcomers = HashSet::new();
        for (index, &(id, at)) in given.iter().enumerate() {
            if !GridBox::WORLD.contains(at) {
                GridBox::new(at, [1; 3])?;
            }
            // Most games name their viewers in the same order each time, which spares the hashing.
            let in_order = self.viewers.get(index).is_some_and(|viewer| viewer.id == id);
            let seat = if in_order { Some(index) } else { self.seats.get(&id).copied() };
            let (center, new_view) = (size.chunk_of(at), self.new_views.get(&id).copied());
            let (old_view, before) = match seat.map(|seat| &mut self.viewers[seat]) {
                None if newcomers.insert(id) => (self.blank.view(), nowhere()),
                Some(viewer) if viewer.answered != self.roll_call => {
                    viewer.answered = self.roll_call;
                    if viewer.agenda.center() == Some(center) && new_view.is_none() {
                        continue;
                    }
                    (viewer.agenda.view(), viewer.sees)
                }
                _ => return Err(Error::ViewerTwice(id)),
            };
            let view = new_view.unwrap_or(old_view);
            let sight = Sight::new(before, view.chunks_around(center));
            steps.push(Step { id, to: Some(center), view, sight });
        }
        if given.len() - newcomers.len() < self.viewers.len() {
            for gone in self.viewers.iter().filter(|viewer| viewer.answered != self.roll_call) {
                let (view, sight) = (gone.agenda.view(), Sight::new(gone.sees, nowhere()));
                steps.push(Step { id: gone.id, to: None, view, sight });
            }
        }
        Ok(steps)
    }

    /// Takes the steps of the last plan.
    pub(super) fn take(&mut self, steps: &[Step]) -> Result<(), Error> {
        for &Step { id, to, view, sight } in steps {
            self.new_views.remove(&id);
            let Some(center) = to else { continue };
            let seat = *self.seats.entry(id).or_insert(self.viewers.len());
            if self.viewers.get(seat).is_none_or(|viewer| viewer.agenda.view() != view) {
                let (agenda, answered) = (self.blank_for(view)?, self.roll_call);
                let viewer = Viewer { id, agenda, sees: nowhere(), answered, neighbours: None };
                match self.viewers.get_mut(seat) {
                    Some(old) => *old = viewer,
                    None => self.viewers.push(viewer),
                }
            }
            self.viewers[seat].agenda.move_to(center);
            self.viewers[seat].sees = sight.after;
        }
        if steps.iter().any(|step| step.to.is_none()) {
            self.viewers.retain(|viewer| viewer.answered == self.roll_call);
            self.seats = self.viewers.iter().map(|viewer| viewer.id).zip(0..).collect();
        }
        self.viewers.iter_mut().for_each(|viewer| viewer.neighbours = None);
        Ok(())
    }

    /// Agendas of one view share their order of chunks, which is most of their memory.
    fn blank_for(&self, view: View) -> Result<Agenda, Error> {
        let mut known = self.viewers.iter().map(|viewer| &viewer.agenda).chain([&self.blank]);
        let same = known.find(|agenda| agenda.view() == view);
        Ok(same.map_or_else(|| Agenda::new(view), |agenda| Ok(agenda.blank()))?)
    }

    /// The seats whose views meet a box of chunks.
    pub(super) fn seats_near(&self, chunks: GridBox) -> Vec<usize> {
        (0..self.viewers.len()).filter(|&seat| self.viewers[seat].sees.meets(chunks)).collect()
    }

    /// The seats that have chunks due, starting with the one whose turn it is.
    pub(super) fn seats_with_work(&self) -> impl Iterator<Item = usize> + '_ {
        let turn = self.turn.min(self.viewers.len());
        let seats = (turn..self.viewers.len()).chain(0..turn);
        seats.filter(|&seat| !self.viewers[seat].agenda.is_empty())
    }

    /// Notes that a viewer has had its turn.
    pub(super) fn served(&mut self, seat: usize) {
        self.turn = seat + 1;
    }

    pub(super) fn id_at(&self, seat: usize) -> u64 {
        self.viewers[seat].id
    }

    pub(super) fn agenda(&mut self, seat: usize) -> &mut Agenda {
        &mut self.viewers[seat].agenda
    }

    /// The level that a due chunk is to have. `current` is the level that it has or is about to get.
    #[inline]
    pub(super) fn wanted(&mut self, seat: usize, due: Due, current: Option<Lod>) -> Lod {
        let own = self.viewers[seat].agenda.view().lod_at(due.offset);
        if self.viewers.len() == 1 || Some(own) == current {
            return own;
        }
        if self.viewers[seat].neighbours.is_none() {
            self.viewers[seat].neighbours = Some(self.seats_near(self.viewers[seat].sees));
        }
        let neighbours = self.viewers[seat].neighbours.as_deref().unwrap_or_default();
        // The search may end early only if the chunk is already fine enough for this viewer.
        let enough = current.filter(|&current| current < own);
        self.keenest(neighbours, due.pos, enough).map_or(own, |(_, lod)| lod)
    }

    /// Passes a chunk that has left a view to one of `seats`. It tells whether any of them sees it.
    pub(super) fn hand_over(&mut self, seats: &[usize], pos: ChunkPos, now: Option<Lod>) -> bool {
        let Some((seat, lod)) = self.keenest(seats, pos, now) else { return false };
        if Some(lod) != now {
            self.viewers[seat].agenda.remind(pos);
        }
        true
    }

    /// Makes a chunk due for all who see it.
    pub(super) fn remind_all(&mut self, pos: ChunkPos) {
        self.viewers.iter_mut().for_each(|viewer| viewer.agenda.remind(pos));
    }

    /// The seat that wants a chunk finest, with that level. One that wants its `current` level ends the
    /// search, since anyone who wants it finer still has it due.
    fn keenest(
        &self,
        seats: &[usize],
        pos: ChunkPos,
        current: Option<Lod>,
    ) -> Option<(usize, Lod)> {
        let mut keenest: Option<(usize, Lod)> = None;
        for &seat in seats {
            let Some(lod) = self.viewers[seat].agenda.wants(pos) else { continue };
            if Some(lod) == current {
                return Some((seat, lod));
            } else if keenest.is_none_or(|(_, finest)| lod < finest) {
                keenest = Some((seat, lod));
            }
        }
        keenest
    }
}
