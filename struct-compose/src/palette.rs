//! The distinct voxels of one stamp, with all that its processors can make of them.

use std::collections::{BTreeSet, HashMap};

use map_format::{Chance, Materials};
use struct_assemble::{Blocks, Part, Processor};
use struct_model::{ModelError, Stamp, StampBuilder, Voxel};

/// The entries in one row of a swatch.
const SWATCH_SIDE: usize = 1024;

pub(crate) struct Palette {
    /// In the ids of the swatch's table.
    pub(crate) entries: Vec<Voxel>,
    index: HashMap<Voxel, u32>,
    /// One for each processor.
    pub(crate) steps: Vec<Step>,
    /// A stamp of one voxel for each entry. A prefab of it turns block states and picks from material
    /// sets just as one of the real stamp would, and a world gives its materials their ids.
    pub(crate) swatch: Stamp,
}

/// For each entry that can reach a processor, the rules whose input takes it.
pub(crate) type Step = Vec<Vec<Edit>>;

#[derive(Clone, Copy)]
pub(crate) struct Edit {
    /// The rule's index in its processor.
    pub(crate) rule: usize,
    pub(crate) chance: Chance,
    /// Whether it passes for every voxel.
    pub(crate) certain: bool,
    /// The new entry, unless the voxel is left out.
    pub(crate) output: Option<u32>,
    /// The steps that the voxel then skips.
    pub(crate) jump: usize,
    /// Whether its chance depends on more than the voxel: on the piece, or on the place.
    pub(crate) is_placed: bool,
    pub(crate) changes_marker: bool,
}

/// What becomes of the voxels of one entry.
#[derive(Clone, Copy)]
pub(crate) enum Fate {
    /// They are all left out.
    Skipped,
    /// They all end as this entry.
    Fixed(u32),
    /// The rules decide for each, or for its marker.
    Ruled,
}

impl Palette {
    pub(crate) fn new(stamp: &Stamp, part: &Part) -> Result<Self, ModelError> {
        let mut swatch = Stamp::builder();
        *swatch.materials_mut() = stamp.materials().clone();
        swatch.states(stamp.has_states());
        let mut palette = Self {
            entries: Vec::new(),
            index: HashMap::new(),
            steps: Vec::new(),
            swatch: stamp.clone(),
        };
        // A structure must have a voxel, though a piece need not.
        let mut last = Voxel::AIR;
        palette.enter(last);
        for (_, voxel) in stamp.voxels() {
            if std::mem::replace(&mut last, voxel) != voxel {
                palette.enter(voxel);
            }
        }
        // A number that the stamp uses without a name is the game's own, so no output may take it.
        let unnamed = palette.entries.iter().map(|voxel| voxel.word().material());
        for id in unnamed.filter(|&id| stamp.materials().get(id).is_none()) {
            if !part.processors().is_empty() {
                swatch.materials_mut().insert(id, &format!("id:{}", id.id()), [150; 3])?;
            }
        }
        let own_entries = palette.entries.len() as u32;
        for processor in part.processors() {
            let step = palette.step(processor, &mut swatch)?;
            palette.steps.push(step);
        }
        if part.has_stand_ins() {
            palette.drop_stand_ins(own_entries, swatch.materials_mut())?;
        }
        for (index, &voxel) in palette.entries.iter().enumerate() {
            swatch.set([index / SWATCH_SIDE, 0, index % SWATCH_SIDE].map(|c| c as i32), voxel);
        }
        Ok(Self { swatch: swatch.build()?, ..palette })
    }

    /// Turns the entries that no voxel can end as into air, and takes their materials out of the table.
    /// The first `own` entries are the stamp's.
    fn drop_stand_ins(&mut self, own: u32, table: &mut Materials) -> Result<(), ModelError> {
        let last = self.steps.len();
        let mut arriving = vec![BTreeSet::new(); last + 1];
        arriving[0].extend(0..own);
        for (index, step) in self.steps.iter().enumerate() {
            for entry in std::mem::take(&mut arriving[index]) {
                let edits = &step[entry as usize];
                for edit in edits {
                    arriving[last.min(index + 1 + edit.jump)].extend(edit.output);
                }
                if !edits.last().is_some_and(|edit| edit.certain) {
                    arriving[index + 1].insert(entry);
                }
            }
        }
        let all = std::mem::replace(table, Materials::new());
        for (entry, voxel) in (0..).zip(&mut self.entries) {
            if !arriving[last].contains(&entry) {
                *voxel = Voxel::AIR;
            } else if let Some(row) = all.get(voxel.word().material()) {
                table.insert(row.id(), row.name(), row.color())?;
            }
        }
        Ok(())
    }

    fn enter(&mut self, voxel: Voxel) -> u32 {
        *self.index.entry(voxel).or_insert_with(|| {
            self.entries.push(voxel);
            self.entries.len() as u32 - 1
        })
    }

    /// The entry of one of the stamp's voxels.
    pub(crate) fn entry(&self, voxel: Voxel) -> u32 {
        self.index[&voxel]
    }

    fn step(
        &mut self,
        processor: &Processor,
        swatch: &mut StampBuilder,
    ) -> Result<Step, ModelError> {
        let mut step = Vec::new();
        for entry in 0..self.entries.len() {
            let mut edits = Vec::new();
            let info = swatch.materials_mut().get(self.entries[entry].word().material()).cloned();
            for (index, rule) in processor.rules().iter().enumerate() {
                if !rule.input().takes(info.as_ref()) {
                    continue;
                }
                let output = rule.output().filter(|&voxel| !does_nothing(voxel));
                let output = output.map(|voxel| renamed(voxel, processor.materials(), swatch));
                let certain = rule.chance() == Chance::ALWAYS
                    && *rule.existing() == Blocks::ANY
                    && rule.falloff().is_none()
                    && processor.limit().is_none();
                let output = output.transpose()?.map(|voxel| self.enter(voxel));
                edits.push(Edit {
                    rule: index,
                    chance: rule.chance(),
                    certain,
                    output: if rule.keeps() { Some(entry as u32) } else { output },
                    jump: rule.jump(),
                    is_placed: rule.has_one_draw() || rule.falloff().is_some(),
                    changes_marker: rule.marker_change().is_some(),
                });
                if certain {
                    break;
                }
            }
            step.push(edits);
        }
        Ok(step)
    }

    pub(crate) fn fate(&self, mut entry: u32) -> Fate {
        let mut next = 0;
        while let Some(step) = self.steps.get(next) {
            next += 1;
            match step[entry as usize].first() {
                None => {}
                Some(Edit { certain: false, .. } | Edit { changes_marker: true, .. }) => {
                    return Fate::Ruled;
                }
                Some(Edit { output: None, .. }) => return Fate::Skipped,
                Some(&Edit { output: Some(output), jump, .. }) => {
                    (entry, next) = (output, next + jump)
                }
            }
        }
        Fate::Fixed(entry)
    }
}

fn does_nothing(voxel: Voxel) -> bool {
    voxel.chance() == Chance::NEVER || (!voxel.word().flag() && voxel.word().density() == 0)
}

/// A voxel of the table `from`, in the ids of the swatch.
fn renamed(voxel: Voxel, from: &Materials, swatch: &mut StampBuilder) -> Result<Voxel, ModelError> {
    let id = voxel.word().material();
    let own = match from.get(id) {
        Some(row) => swatch.material(row.name(), row.color())?,
        None => swatch.material(&format!("id:{}", id.id()), [150; 3])?,
    };
    Ok(voxel.with_material(own))
}
