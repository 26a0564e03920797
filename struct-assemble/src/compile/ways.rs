//! Loops and locks: what can be known of them before any layout grows.

use map_format::Materials;
use struct_model::Facing;

use super::{Catalog, Kind, POSES};
use crate::{AssembleError, Assembly, Flaw, Subject};

/// The new pieces of the smallest ring.
const SMALLEST_RING: u32 = 3;

pub(crate) struct LockRow {
    /// The name that it guards.
    pub(crate) guards: usize,
    /// The kind of its door.
    pub(crate) door: Option<usize>,
}

impl Catalog {
    /// Makes each guarded name one that every layout must have.
    pub(super) fn add_locks(&mut self, materials: &Materials) -> Result<(), AssembleError> {
        let (subject, locks) = (Subject::Setting("locks"), self.assembly.locks.clone());
        let refuse = |why| Err(subject.fault(Flaw::Unsupported(why)));
        subject.in_range("the number of locks", locks.len() as f64, 0, Assembly::MAX_LOCKS)?;
        for (index, lock) in locks.iter().enumerate() {
            let guards = self.names.iter().position(|name| name.text == lock.guards);
            let guards =
                guards.ok_or_else(|| subject.fault(Flaw::UnknownPiece(lock.guards.clone())))?;
            let is_guarded = |kind: usize| self.kinds[kind].name == guards;
            if locks[..index].iter().any(|other| other.name == lock.name) {
                return refuse("two locks have one name; give each its own");
            } else if self.starts().filter_map(|member| member.kind).any(is_guarded) {
                return refuse("a lock cannot guard the start; name a piece that grows from it");
            }
            let name = &mut self.names[guards];
            if name.is_cap {
                return refuse("a lock cannot guard a cap; name a member of a pool");
            } else if name.lock.replace(index).is_some() {
                return refuse("two locks guard one piece; give each its own");
            } else if name.least == 0 {
                (name.least, name.counted_by) = (1, Some(subject.clone()));
            }
            if let Some(door) = &lock.door {
                self.add_kind(door, materials)?;
                if door.0.connectors.is_empty() || door.drapes() {
                    return refuse(
                        "a door is rigid and joins by a connector; give it one, and no `drape`",
                    );
                }
            }
            let door = lock.door.as_ref().map(|_| self.kinds.len() - 1);
            self.locks.push(LockRow { guards, door });
        }
        Ok(())
    }

    /// Refuses loops that no layout could have. It runs once the sockets and the absences are known.
    pub(super) fn check_ways(&mut self) -> Result<(), AssembleError> {
        for door in self.locks.iter().filter_map(|lock| lock.door) {
            self.names[self.kinds[door].name].absence = None;
        }
        let (subject, loops) = (Subject::Setting("loops"), self.assembly.loops.clone());
        subject.in_range("the most loops", *loops.end(), 0, Assembly::MAX_LOOPS)?;
        subject.in_range("the fewest loops", *loops.start(), 0, *loops.end())?;
        let needed = 1 + SMALLEST_RING * loops.start();
        let why = if *loops.start() == 0 {
            return Ok(());
        } else if needed > self.most_pieces {
            let flaw = Flaw::TooFewAllowed { needed: needed.into(), allowed: self.most_pieces };
            return Err(subject.fault(flaw));
        } else if self.assembly.depth < SMALLEST_RING {
            "a loop needs a `depth` of 3 or more; raise that"
        } else if !self.kinds.iter().any(|kind| self.can_hold_a_ring(kind)) {
            "a loop needs a piece that may repeat and has three connectors with pools on its sides; add one"
        } else {
            return Ok(());
        };
        Err(subject.fault(Flaw::Unsupported(why)))
    }

    /// A ring leaves a piece by one connector and comes back by another. A third leads there, unless it is the start.
    fn can_hold_a_ring(&self, kind: &Kind) -> bool {
        let is_named = |other: usize| self.kinds[other].name == kind.name;
        let needed = 3 - usize::from(self.starts().filter_map(|member| member.kind).any(is_named));
        let has_enough = |shape: usize| {
            let ports = &self.poses[shape * POSES].ports;
            let sides =
                ports.iter().filter(|port| !matches!(port.facing, Facing::Up | Facing::Down));
            ports.len() >= needed && sides.filter(|port| port.socket.is_some()).count() >= 2
        };
        let name = &self.names[kind.name];
        let tables = self.sockets.iter().flat_map(|socket| &socket.tables);
        let mut offers = tables.flat_map(|table| table.members.iter().chain(&table.fallback));
        let grows = offers.any(|offer| offer.member.kind.is_some_and(is_named));
        grows && name.most >= 2 && name.absence.is_none() && kind.shapes.clone().any(has_enough)
    }
}
