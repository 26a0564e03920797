//! Places that can be walked from end to end, and the rules that version 3 gives them.

mod amend;
mod law;
mod rules;
mod walks;
mod ways;

use voxstamp::{GridBox, Instance, World, WorldFile};

use crate::kit::{CASES, area};

/// The first instances of a structure in a strip of land that is made longer until it has them.
fn first(world: &World, structure: &str, count: usize) -> Vec<Instance> {
    let mut found = Vec::new();
    for step in 0..400 {
        let part = square(step);
        let own = |it: &Instance| it.structure() == structure && part.contains(it.anchor());
        found.extend(world.instances(part).unwrap().into_iter().filter(own));
        if found.len() >= count {
            found.truncate(count);
            return found;
        }
    }
    panic!("there are only {} of {structure}", found.len());
}

fn square(step: i32) -> GridBox {
    area([1024 * step, -256, 0], [1024, 512, 1024])
}

fn count(instance: &Instance, piece: &str) -> usize {
    instance.pieces().iter().filter(|own| own.name() == piece).count()
}

fn refusal(text: &str) -> String {
    let world = WorldFile::from_text(text, CASES).builder().and_then(|builder| builder.build());
    world.expect_err(text).to_string()
}
