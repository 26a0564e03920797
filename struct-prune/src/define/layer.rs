use struct_plan::Layout;

use super::{Entry, Fixed, Roads};

/// A set of origins, and the structures that may stand on them.
#[derive(Clone, Debug, PartialEq)]
pub struct Layer {
    pub(crate) name: String,
    pub(crate) origins: Origins,
    pub(crate) choice: Option<Choice>,
    pub(crate) entries: Vec<Entry>,
    pub(crate) spacing: Option<u32>,
    /// Layers, each with the least gap to its structures.
    pub(crate) avoid: Vec<(String, u32)>,
    /// Layers, each with the distance within which one of its structures must stand.
    pub(crate) near: Vec<(String, u32)>,
    pub(crate) near_first: Option<bool>,
    /// Whether it has said what it avoids, even if that is nothing.
    pub(crate) has_avoid: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Origins {
    Spread(Layout),
    Fixed(Fixed),
    Roads(Roads),
}

/// How an origin picks among a layer's entries.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Choice {
    /// It tries the longest structure first, and equal ones in the order of the entries.
    /// Any change to the entries can change every origin.
    #[default]
    LongestFirst,
    /// Each entry bids with its frequency, and weight decides among the bidders. Adding or removing an
    /// entry changes only the origins that it takes or took.
    Fair,
}

impl Layer {
    /// The most entries in a layer.
    pub const MAX_ENTRIES: usize = 2048;
    /// The most layers that one can be asked to be near.
    pub const MAX_NEAR: usize = 16;
    /// The widest spacing, and the widest distance to another layer.
    pub const MAX_SPACING: u32 = 1 << 16;

    /// A layer with no entries yet. Its name salts its origins, so other layers never move them.
    pub fn new(name: impl Into<String>, layout: impl Into<Layout>) -> Self {
        Self::of(name.into(), Origins::Spread(layout.into()))
    }

    /// A layer whose origins are listed. Its entries have the rules of a grid's.
    pub fn fixed(name: impl Into<String>, origins: Fixed) -> Self {
        Self::of(name.into(), Origins::Fixed(origins))
    }

    /// A layer of roads. Each is an instance whose structure has the layer's name. Its entries stand beside them,
    /// one in [every](Entry::with_every) so many voxels, and face them.
    pub fn roads(name: impl Into<String>, roads: Roads) -> Self {
        Self::of(name.into(), Origins::Roads(roads))
    }

    /// How its roads are built, if it is a layer of roads.
    #[doc(hidden)]
    pub fn road_rules(&self) -> Option<&Roads> {
        match &self.origins {
            Origins::Roads(roads) => Some(roads),
            _ => None,
        }
    }

    /// Whether it avoids the layer of a name, must be near it, or joins its instances.
    pub(crate) fn names(&self, other: &str) -> bool {
        let related = self.avoid.iter().chain(&self.near).map(|to| &to.0);
        let joined = self.road_rules().into_iter().flat_map(|roads| &roads.between);
        related.chain(joined).any(|name| name == other)
    }

    fn of(name: String, origins: Origins) -> Self {
        let (entries, avoid, near) = Default::default();
        Self {
            name,
            origins,
            choice: None,
            entries,
            spacing: None,
            avoid,
            near,
            near_first: None,
            has_avoid: false,
        }
    }

    /// Sets how an origin picks among the entries. The default is that of the world's version.
    #[must_use]
    pub fn with_choice(self, choice: Choice) -> Self {
        Self { choice: Some(choice), ..self }
    }

    /// Adds an entry.
    #[must_use]
    pub fn with_entry(mut self, entry: Entry) -> Self {
        self.entries.push(entry);
        self
    }

    /// Keeps at least this many voxels between the layer's structures; 0 only forbids overlap.
    ///
    /// Of two that are too close, the one of higher [priority](Entry::with_priority) stays. Then, with
    /// [`Choice::LongestFirst`], the longer one. Then a hash decides.
    #[must_use]
    pub fn with_spacing(self, spacing: u32) -> Self {
        Self { spacing: Some(spacing), ..self }
    }

    /// Drops this layer's structures where they meet one of the named layer.
    #[must_use]
    pub fn with_avoid(self, layer: impl Into<String>) -> Self {
        self.with_avoid_gap(layer, 0)
    }

    /// Keeps at least `gap` voxels between this layer's structures and those of the named layer.
    #[must_use]
    pub fn with_avoid_gap(mut self, layer: impl Into<String>, gap: u32) -> Self {
        self.avoid.push((layer.into(), gap));
        self.with_no_default_avoid()
    }

    /// Makes it avoid only the layers that it names. Otherwise, from version 3 of a world, a layer of plain
    /// stamps that names none avoids every layer that has pieces or roads, or shapes the ground.
    #[must_use]
    pub fn with_no_default_avoid(self) -> Self {
        Self { has_avoid: true, ..self }
    }

    /// Sets whether, in a layer with [`near`](Self::with_near), only the sites that pass `near` and `avoid` contest
    /// its spacing. The default is that of the world's version.
    #[must_use]
    pub fn with_near_first(self, near_first: bool) -> Self {
        Self { near_first: Some(near_first), ..self }
    }

    /// Whether its spacing waits for its rules about other layers.
    pub(crate) fn spaces_last(&self) -> bool {
        self.near_first == Some(true) && self.spacing.is_some() && !self.near.is_empty()
    }

    /// Keeps only the structures that come within this distance of one of the named layer: those that
    /// [`Layer::with_avoid_gap`] would drop. Every such call must be met.
    #[must_use]
    pub fn with_near(mut self, layer: impl Into<String>, within: u32) -> Self {
        self.near.push((layer.into(), within));
        self
    }

    /// The name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether it has roads, or a place that [faces](Fixed::with_column_facing) a side. Its structures may then take
    /// any turn about the vertical, whatever their own `rotate`.
    #[doc(hidden)]
    pub fn has_facing(&self) -> bool {
        let faces = |fixed: &Fixed| fixed.points.iter().any(|point| point.facing.is_some());
        self.road_rules().is_some()
            || matches!(&self.origins, Origins::Fixed(fixed) if faces(fixed))
    }

    /// The structure of each entry.
    #[doc(hidden)]
    pub fn structures(&self) -> impl Iterator<Item = &str> {
        self.entries.iter().map(|entry| entry.structure.as_str())
    }
}
