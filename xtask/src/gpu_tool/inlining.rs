//! Shader compilers inline every call, and some then take time that grows faster than the code. FXC, which
//! DirectX 12 falls back to, needs most of a minute for a hundred octaves of noise.

use naga::{Block, Module, Statement};

use crate::Result;

/// Each of these is a whole terrain, whose size is up to the user.
const TERRAIN: &[&str] = &["terrain_word", "terrain_biome", "terrain_column", "terrain_profile"];
const MAX_TERRAINS: usize = 4;
/// One loop of octaves for each terrain, and a few for the clusters of a grid.
const MAX_OCTAVES: usize = 12;

/// Fails if a kernel would hold too many copies of the terrain.
pub(crate) fn check(module: &Module, kernel: &Block) -> Result {
    for (names, most) in [(TERRAIN, MAX_TERRAINS), (&["octave_noise"], MAX_OCTAVES)] {
        let copies = copies(module, kernel, names);
        if copies > most {
            let cure = "call it from one place, in a loop";
            let names = names.join(" or ");
            return Err(format!("it inlines {names} {copies} times, above {most}; {cure}").into());
        }
    }
    Ok(())
}

/// The calls of these functions that are left when all others are inlined.
fn copies(module: &Module, block: &Block, names: &[&str]) -> usize {
    let within = |block| copies(module, block, names);
    let of = |statement| match statement {
        &Statement::Call { function, .. } => {
            let function = &module.functions[function];
            let name = function.name.as_deref().unwrap_or_default();
            // A terrain without a profile gets one that only returns zero, and `terrain_word_in` does the work.
            let is_stand_in = name == "terrain_profile" && function.body.len() == 1;
            let is_named = names.contains(&name) && !is_stand_in;
            if is_named { 1 } else { within(&function.body) }
        }
        Statement::Block(block) => within(block),
        Statement::If { accept, reject, .. } => within(accept) + within(reject),
        Statement::Loop { body, continuing, .. } => within(body) + within(continuing),
        Statement::Switch { cases, .. } => cases.iter().map(|case| within(&case.body)).sum(),
        _ => 0,
    };
    block.iter().map(of).sum()
}
