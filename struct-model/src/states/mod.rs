//! How block states turn and mirror with their stamp.

mod minecraft;
mod param2;

use map_format::{BlockState, Material};
pub(crate) use minecraft::completed;
pub use param2::Param2;

use crate::{Facing, ModelError, Orientation, Stamp};

impl Orientation {
    /// The state of a block that is turned this way: a stair that faced north may now face east.
    ///
    /// Properties are told by their keys and values, so the blocks of most mods turn too. A state has no
    /// words for a stair or a door on its side, so tilting one fails with [`ModelError::Tilt`].
    ///
    /// ```
    /// # use struct_model::Orientation;
    /// let anticlockwise = Orientation::from_index(1).unwrap();
    /// let turned = anticlockwise.turn_state(&"minecraft:furnace[facing=north]".parse()?)?;
    /// assert_eq!(turned.property("facing"), Some("west"));
    /// # Ok::<(), struct_model::ModelError>(())
    /// ```
    pub fn turn_state(self, state: &BlockState) -> Result<BlockState, ModelError> {
        let turned = match state.property("param2") {
            _ if self == Self::IDENTITY => Some(state.clone()),
            Some(_) => param2::turned(state, self),
            None => minecraft::turned(state, self),
        };
        turned.ok_or_else(|| ModelError::Tilt(state.to_string()))
    }

    fn is_upright(self) -> bool {
        self.source(Facing::Up) == Facing::Up
    }

    /// Turns an angle that counts clockwise from north or south, in steps of which `quarter` make a
    /// quarter turn. No angle survives a tilt.
    fn turn_angle(self, angle: u32, quarter: u32) -> Option<u32> {
        let whole = 4 * quarter;
        let mirrored = if self.is_mirrored() { whole - angle % whole } else { angle % whole };
        let clockwise = 4 - self.index() % 4;
        self.is_upright().then_some((mirrored + clockwise * quarter) % whole)
    }
}

impl Stamp {
    /// The stamp's materials that an orientation changes: each id with the state that takes its place, in
    /// the order of the ids. Colours stay. It is empty unless the stamp [has states](Stamp::has_states).
    #[doc(hidden)]
    pub fn turned_materials(
        &self,
        orientation: Orientation,
    ) -> Result<Vec<(Material, BlockState)>, ModelError> {
        let mut changed = Vec::new();
        let table = self.materials();
        // Of several names for one id, the first is the one that is placed.
        for row in table.iter().filter(|&row| self.has_states() && table.get(row.id()) == Some(row))
        {
            let turned = orientation.turn_state(row.block())?;
            if turned != *row.block() {
                changed.push((row.id(), turned));
            }
        }
        changed.sort();
        Ok(changed)
    }
}

/// Whether a block's name ends in one of `endings`, which are whole words apart by spaces.
pub(crate) fn ends(name: &str, endings: &str) -> bool {
    let at_word = |start: &str| start.ends_with([':', '_']);
    endings.split(' ').any(|ending| name.strip_suffix(ending).is_some_and(at_word))
}
