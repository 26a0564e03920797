//! Prints this machine's figures beside the speed targets. `docs/performance.md` gives the method.
//!
//! With arguments, it runs only the rows whose names contain one of them.

mod far;
mod growth;
mod land;
mod large_pack;
mod luanti;
mod measure;
mod mesh;
mod packs;
mod pieces;
mod places;
mod placing;
mod players;
mod reload;
mod revisions;
mod roads;
mod rows;
mod rules;
mod streaming;
mod view_meshes;
mod worlds;

use voxstamp::Gpu;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

fn main() -> Result {
    if std::env::args().any(|argument| argument == streaming::FILL_ONLY) {
        return streaming::fill_only();
    }
    if std::env::args().any(|argument| argument == revisions::VIEW_MESHES) {
        return view_meshes::main();
    }
    let filters: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let is_wanted = |name: &str| filters.is_empty() || filters.iter().any(|f| name.contains(f));
    let (worlds, gpu) = (worlds::Worlds::new()?, Gpu::new()?);
    println!("Processor: {}", voxstamp::bench::processor().as_deref().unwrap_or("unknown"));
    println!("Cores: {}\nAdapter: {}", std::thread::available_parallelism()?, gpu.adapter());
    println!("Worlds: {}\n", worlds.origin);
    println!("| workload | figure | ratio | target | met |\n|---|---|---|---|---|");
    let rows: &[(&str, &dyn Fn() -> Result)] = &[
        ("forest", &|| rows::forest(&worlds)),
        ("ruins", &|| rows::ruins(&worlds)),
        ("simd", &|| revisions::levels(&worlds)),
        ("waits", &|| revisions::waits(&worlds)),
        ("meshed view", &|| revisions::meshed_view(&worlds)),
        ("reload", &|| reload::rows(&worlds)),
        ("alone", &|| rows::alone(&worlds)),
        ("threads", &|| rows::threads(&worlds)),
        ("detail", &|| rows::detail(&worlds)),
        ("gpu", &|| rows::gpu(&worlds, &gpu)),
        ("scale", &|| rows::scale(&worlds)),
        ("scale of pieces", &|| growth::pieces(&worlds)),
        ("village", &|| pieces::village(&worlds)),
        ("village of a pack", &|| packs::village(&worlds)),
        ("packs", &packs::assembly),
        ("large pack", &large_pack::rows),
        ("places", &places::rows),
        ("kinds", &rules::kinds),
        ("caves", &rules::caves),
        ("ground", &rules::ground),
        ("land", &land::rows),
        ("roads", &roads::rows),
        ("far look", &far::levels),
        ("far horizon", &far::horizon),
        ("states", &placing::states),
        ("mesh", &|| mesh::rows(&worlds)),
        ("view", &streaming::on_cpu),
        ("players", &players::rows),
        ("gpu view", &|| streaming::on_gpu(&worlds.ruins, &gpu)),
        ("gpu rates", &|| streaming::rates(&worlds.countryside, &gpu)),
        ("gpu relief", &|| streaming::relief(&gpu)),
        ("gpu stages", &|| rows::gpu_stages(&worlds, &gpu)),
    ];
    let names: Vec<_> = rows.iter().map(|&(name, _)| name).collect();
    if let Some(idle) = filters.iter().find(|f| !names.iter().any(|name| name.contains(*f))) {
        return Err(format!("no row's name contains `{idle}`; the names are {names:?}").into());
    }
    rows.iter().filter(|(name, _)| is_wanted(name)).try_for_each(|(_, row)| row())
}
