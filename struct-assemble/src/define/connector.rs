use struct_model::Facing;

/// How a piece joins others. A [`Piece`](crate::Piece) gives it a place and a facing.
///
/// A connector with a pool grows a *child* from that pool. The child is turned so that one of its own
/// connectors faces this one from the next voxel. That connector's kind must be this one's target.
///
/// ```text
///  ┌────────┐┌────────┐
///  │ parent P→←C child│     P.target = C.kind
///  └────────┘└────────┘
/// ```
///
/// A connector that faces into its own piece's box grows its child inside that box.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Connector {
    pub(crate) kind: String,
    pub(crate) target: String,
    pub(crate) pool: Option<String>,
    pub(crate) top: Facing,
    pub(crate) aligned: bool,
    pub(crate) selection_priority: i32,
    pub(crate) placement_priority: i32,
}

impl Connector {
    /// A connector that joins others of its kind, and grows nothing itself.
    pub fn new(kind: impl Into<String>) -> Self {
        let kind = kind.into();
        Self {
            target: kind.clone(),
            kind,
            pool: None,
            top: Facing::North,
            aligned: false,
            selection_priority: 0,
            placement_priority: 0,
        }
    }

    /// Names the pool, or the alias, from which it grows a child.
    #[must_use]
    pub fn with_pool(self, pool: impl Into<String>) -> Self {
        Self { pool: Some(pool.into()), ..self }
    }

    /// Sets the kind that it wants of its child's connector. The default is its own.
    #[must_use]
    pub fn with_target(self, target: impl Into<String>) -> Self {
        Self { target: target.into(), ..self }
    }

    /// Sets the side that is its top when it faces up or down. The default is north.
    #[must_use]
    pub fn with_top(self, top: Facing) -> Self {
        Self { top, ..self }
    }

    /// Sets whether its child's connector must have the same top. Otherwise a child above or below
    /// may take any turn, which is the default.
    #[must_use]
    pub fn with_aligned(self, aligned: bool) -> Self {
        Self { aligned, ..self }
    }

    /// Of one piece's connectors, those of a higher priority are tried first. The default is 0.
    #[must_use]
    pub fn with_selection_priority(self, selection_priority: i32) -> Self {
        Self { selection_priority, ..self }
    }

    /// Its child grows before the waiting pieces of a lower priority. The default is 0.
    #[must_use]
    pub fn with_placement_priority(self, placement_priority: i32) -> Self {
        Self { placement_priority, ..self }
    }
}
