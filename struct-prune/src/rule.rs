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
    /// No try of its layout placed all its `locks`.
    Locks,
    /// No try of its layout closed the least number of `loops`.
    Loops,
    /// A structure of higher rank was too close.
    Spacing,
    /// It was too close to a structure of an avoided layer.
    Avoid,
    /// No structure of a layer that it must be near was close enough.
    Near,
    /// One of a road's two places had no way out.
    Gate,
    /// The water between a road's places was too wide.
    Bridge,
    /// Cliffs or buildings barred every course of a road.
    Course,
    /// No course of a road was gentle enough.
    Grade,
    /// A road could not come to the height of another that it met.
    Crossing,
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
            Self::Loops => "loops",
            Self::Locks => "locks",
            Self::Gate => "gate",
            Self::Bridge => "bridge",
            Self::Course => "course",
            Self::Grade => "grade",
            Self::Crossing => "crossing",
        }
    }

    /// What is wrong with a site that the rule drops, in the words of a world file.
    #[doc(hidden)]
    pub fn meaning(self) -> String {
        self.words().0
    }

    /// Why a fixed place has no site, and what to change.
    pub(crate) fn cure(self) -> String {
        let (meaning, cure) = self.words();
        // These names are no keys of a world file, so they would tell its writer nothing.
        let is_key = !matches!(
            self,
            Self::Tier | Self::Taken | Self::Biome | Self::Water | Self::Slope | Self::Fit
        );
        let cause = if is_key {
            format!("the rule `{self}` drops every site that reaches it")
        } else {
            meaning
        };
        format!("{cause}; {cure}, move the place, or widen `search`")
    }

    fn words(self) -> (String, &'static str) {
        let (meaning, cure) = match self {
            Self::Cluster => ("the origin lies in a clearing", "raise `cluster.cover`"),
            Self::Tier => ("the origin is for structures of another size", "lower `falloff`"),
            Self::Taken => ("another entry takes the origin", "lower that one's `frequency`"),
            Self::Frequency => ("the entry's `frequency` passes it over", "raise that"),
            Self::Distance => ("it lies outside the entry's `distance`", "widen that"),
            Self::Biome => ("the land is in none of the entry's `biomes`", "add a biome"),
            Self::Height => ("the entry's `height` passes it over", "widen that"),
            Self::Depth => ("it lies outside the entry's `depth`", "widen that"),
            Self::Snap => ("no such surface lies within the entry's `search`", "change `snap`"),
            Self::Water => {
                ("the water is too deep or too shallow", "set the entry's `water_depth`")
            }
            Self::Elevation => ("the ground lies outside the entry's `elevation`", "widen that"),
            Self::Slope => ("the ground is steeper than the entry's `max_slope`", "raise that"),
            Self::Ground => (
                "the `ground` cannot be levelled, as it is too uneven, too wet or another structure's",
                "raise its `max_change`",
            ),
            Self::Check(_) => {
                return (format!("the structure's `{self}` fails"), "ease that check");
            }
            Self::Whole => (
                "a part of the footprint has another biome or depth of water",
                "remove the entry's `whole`",
            ),
            Self::Foundation => ("the ground lies below the `foundation`", "raise its `depth`"),
            Self::Start => ("the `start` pool gives no piece", "give that pool a piece"),
            Self::Fit => (
                "the land is too steep or too wet for the structure's first piece",
                "allow flatter land in the entry's `biomes`",
            ),
            Self::Caps => ("the first piece has no room for its `caps`", "raise `radius`"),
            Self::Count => {
                ("no layout has room for every `count`", "lower a `count`, raise `radius`")
            }
            Self::Pieces => {
                ("no layout has room for enough `pieces`", "lower the structure's `pieces`")
            }
            Self::Loops => ("no layout has room for enough `loops`", "lower those, raise `radius`"),
            Self::Locks => (
                "no layout has a way to each piece that `locks` guard, with room for its door",
                "raise `radius`",
            ),
            Self::Spacing => {
                ("another of the layer's structures is within `spacing`", "lower that")
            }
            Self::Gate => {
                ("a place has no gate, door or side with open ground ahead", "add a `gate` marker")
            }
            Self::Bridge => {
                ("the water between the places is wider than the `longest` bridge", "raise that")
            }
            Self::Course => {
                ("cliffs or buildings bar every course", "allow longer bridges and tunnels")
            }
            Self::Grade => ("no course keeps to the `grade`", "raise that"),
            Self::Crossing => {
                ("it cannot come to the height of a road that it meets", "raise `grade`")
            }
            Self::Avoid => ("it meets a layer listed in `avoid`", "narrow the `gap`"),
            Self::Near => ("no structure of a layer listed in `near` is close", "raise `within`"),
        };
        (meaning.to_owned(), cure)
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
