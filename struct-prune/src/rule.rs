use std::fmt;

/// A reason why an origin did not become a structure. Rules sort in the order in which they apply.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Rule {
    /// The origin lay in a clearing.
    Cluster,
    /// The origin's tier was too low for the structure.
    Tier,
    /// Another entry took the origin: one that is tried earlier, or whose bid won.
    Taken,
    /// The entry's frequency passed it over.
    Frequency,
    /// It lay outside the entry's band of distance.
    Distance,
    /// It lay in another biome.
    Biome,
    /// The height preference passed it over.
    Height,
    /// It lay too far below the column's top, or not far enough.
    Depth,
    /// The search found no floor, ceiling or wall.
    Snap,
    /// The water there was too deep or too shallow.
    Water,
    /// The ground was too high or too low.
    Elevation,
    /// The ground was too steep.
    Slope,
    /// The ground could not be levelled: it needed too great a change, would let in water, or was
    /// another structure's.
    Ground,
    /// The structure's check with this index failed.
    Check(usize),
    /// A part of the footprint lay in another biome, or had the wrong depth of water.
    Whole,
    /// The ground was further down than the foundation goes.
    Foundation,
    /// The start pool gave no piece.
    Start,
    /// The terrain did not suit the start piece.
    Fit,
    /// The start piece had no room for its caps.
    Caps,
    /// No try of its layout met every `count`.
    Count,
    /// No try of its layout grew the least number of `pieces`.
    Pieces,
    /// A structure of higher rank was too close.
    Spacing,
    /// It was too close to a structure of an avoided layer.
    Avoid,
    /// No structure of a layer that it must be near was close enough.
    Near,
}

impl Rule {
    /// The name in lower case, such as `spacing`. All checks are `check`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Cluster => "cluster",
            Self::Tier => "tier",
            Self::Taken => "taken",
            Self::Frequency => "frequency",
            Self::Distance => "distance",
            Self::Biome => "biome",
            Self::Height => "height",
            Self::Depth => "depth",
            Self::Snap => "snap",
            Self::Water => "water",
            Self::Elevation => "elevation",
            Self::Slope => "slope",
            Self::Ground => "ground",
            Self::Check(_) => "check",
            Self::Whole => "whole",
            Self::Foundation => "foundation",
            Self::Start => "start",
            Self::Fit => "fit",
            Self::Caps => "caps",
            Self::Count => "count",
            Self::Pieces => "pieces",
            Self::Spacing => "spacing",
            Self::Avoid => "avoid",
            Self::Near => "near",
        }
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Check(index) => write!(f, "checks[{index}]"),
            rule => f.write_str(rule.name()),
        }
    }
}
