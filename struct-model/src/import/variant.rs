//! One palette of a file as an import's options see it, before any rule changes it.

use std::collections::{BTreeMap, BTreeSet};

use glam::IVec3;
use map_format::BlockState;

use super::{
    blocks::{self, Fill},
    content::{Content, Entry, JIGSAW, Swatch},
    format::Format,
    options::ImportOptions,
    rule::Selector,
};
use crate::{Param2, states::completed};

pub(super) struct Variant<'a> {
    pub(super) content: &'a Content,
    /// The file's own entries.
    pub(super) original: &'a [Entry],
    /// The same entries with the names that they will have, and then those that jigsaws turn into.
    pub(super) entries: Vec<Entry>,
    /// How many cells have each entry.
    pub(super) counts: Vec<u64>,
    /// The entries of the cells that were jigsaws.
    replaced: BTreeMap<[i32; 3], usize>,
}

impl<'a> Variant<'a> {
    pub(super) fn new(
        content: &'a Content,
        original: &'a [Entry],
        options: &ImportOptions,
    ) -> Self {
        let (entries, counts) = (original.to_vec(), content.counts.clone());
        let mut variant = Self { content, original, entries, counts, replaced: BTreeMap::new() };
        if options.final_states {
            variant.replace_jigsaws(options);
        }
        if options.imap && content.format == Format::Vox {
            variant.reorder_swatches();
        }
        variant.entries.iter_mut().for_each(|entry| rename(entry, content.format, options));
        variant
    }

    /// The entry of a cell that the file gives `state`.
    pub(super) fn state_at(&self, at: IVec3, state: usize) -> usize {
        match self.original[state].marker {
            Some(_) => self.replaced.get(&at.to_array()).copied().unwrap_or(state),
            None => state,
        }
    }

    pub(super) fn for_each(&self, mut visit: impl FnMut(IVec3, usize)) {
        self.content.cells.for_each(|at, state| visit(at, self.state_at(at, state)));
    }

    /// The entries that some cell places.
    pub(super) fn into_used(self) -> impl Iterator<Item = Entry> {
        let used = self.entries.into_iter().zip(self.counts).filter(|&(_, count)| count > 0);
        used.map(|(entry, _)| entry).filter(|entry| !entry.keeps_world())
    }

    fn replace_jigsaws(&mut self, options: &ImportOptions) {
        // A rule that names the jigsaw block itself says what becomes of it.
        let is_named = options.rules().iter().any(
            |rule| matches!(rule.selector(), Selector::Name(name) if blocks::qualified(name) == "minecraft:jigsaw"),
        );
        let (content, original) = (self.content, self.original);
        let is_jigsaw = |entry: &Entry| entry.marker.is_some_and(|(kind, _)| kind == JIGSAW);
        if is_named || !original.iter().any(is_jigsaw) || content.check_markers().is_err() {
            return;
        }
        let mut state_of = BTreeMap::new();
        content.cells.for_each(|at, state| {
            if !is_jigsaw(&original[state]) {
                return;
            }
            let data = content.details.blocks.get(&at.to_array());
            let text = data.and_then(|data| data.text("final_state")).unwrap_or("minecraft:air");
            let new = *state_of.entry(text).or_insert_with(|| {
                self.entries.push(final_entry(text, content.format));
                self.counts.push(0);
                self.entries.len() - 1
            });
            self.counts[state] -= 1;
            self.counts[new] += 1;
            self.replaced.insert(at.to_array(), new);
        });
    }

    /// Gives each colour the index that the editor shows, on which the name of a repeated colour depends.
    fn reorder_swatches(&mut self) {
        let mut entries: Vec<_> = self.entries.iter_mut().collect();
        entries.sort_by_key(|entry| entry.swatch.map(|swatch| swatch.shown));
        let mut taken = BTreeSet::new();
        for entry in entries {
            if let Some(swatch) = entry.swatch {
                *entry = Entry::of_swatch(Swatch { index: swatch.shown, ..swatch }, &mut taken);
            }
        }
    }
}

/// What a jigsaw's `final_state` places. As in the game, whatever follows the properties is passed over,
/// and text that is no state places nothing.
fn final_entry(text: &str, format: Format) -> Entry {
    let state = text.split('{').next().and_then(|text| text.split_inclusive(']').next());
    match state.and_then(|state| state.parse().ok()).map(Entry::minecraft) {
        Some(entry) if format == Format::Nbt => entry,
        Some(entry) => entry.in_selection(),
        None => Entry::new("", Fill::Keep),
    }
}

/// Adds the namespace, and completes or drops the properties.
fn rename(entry: &mut Entry, format: Format, options: &ImportOptions) {
    let mut name = entry.state.name().to_owned();
    if options.namespace && format.is_minecraft() && !name.contains(':') {
        let qualified = blocks::qualified(&name);
        entry.written = Some(std::mem::replace(&mut name, qualified));
    }
    entry.state = match entry.param2 {
        Some(value) if options.states => Param2::usual(&name).state(&name, value),
        _ if options.states => completed(&BlockState::new(&name, entry.state.properties())),
        _ => BlockState::new::<&str, &str>(&name, []),
    };
}
