//! Prints this machine's figures beside the speed targets. `docs/performance.md` gives the method.
//!
//! An argument runs only the rows whose names contain it.

mod luanti;
mod measure;
mod rows;
mod worlds;

use voxstamp::Gpu;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

fn main() -> Result {
    let filter =
        std::env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
    let (worlds, gpu) = (worlds::Worlds::new()?, Gpu::new()?);
    println!("Cores: {}\nAdapter: {}", std::thread::available_parallelism()?, gpu.adapter());
    println!("Worlds: {}\n", worlds.origin);
    println!("| workload | figure | ratio | target | met |\n|---|---|---|---|---|");
    let rows: [(&str, &dyn Fn() -> Result); 9] = [
        ("forest", &|| rows::forest(&worlds)),
        ("ruins", &|| rows::ruins(&worlds)),
        ("alone", &|| rows::alone(&worlds)),
        ("threads", &|| rows::threads(&worlds)),
        ("detail", &|| rows::detail(&worlds)),
        ("gpu", &|| rows::gpu(&worlds, &gpu)),
        ("scale", &|| rows::scale(&worlds)),
        ("kinds", &rows::kinds),
        ("gpu stages", &|| rows::gpu_stages(&worlds, &gpu)),
    ];
    rows.iter().filter(|(name, _)| name.contains(&filter)).try_for_each(|(_, row)| row())
}
