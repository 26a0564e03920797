use crate::Piece;

/// A locked joint, through which every way to some piece leads.
///
/// A layout gets the markers `lock` and `key`, each with the lock's name as `name` in its data. The key can be
/// reached with only the keys of earlier locks, and lies behind the lock before it.
#[derive(Clone, Debug)]
pub struct DoorLock {
    pub(crate) name: String,
    pub(crate) guards: String,
    pub(crate) door: Option<Piece>,
}

impl DoorLock {
    /// A lock before the pieces of the name `guards`, of which every layout then has at least one.
    pub fn new(name: impl Into<String>, guards: impl Into<String>) -> Self {
        Self { name: name.into(), guards: guards.into(), door: None }
    }

    /// Puts a piece into the locked doorway. It joins there by any of its connectors, and must lie inside the
    /// box of the piece behind the lock.
    #[must_use]
    pub fn with_door(self, door: Piece) -> Self {
        Self { door: Some(door), ..self }
    }

    /// The name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The name of the pieces that it guards.
    pub fn guards(&self) -> &str {
        &self.guards
    }
}
