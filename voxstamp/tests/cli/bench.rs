//! `voxstamp bench`. Only the report's shape is tested, and none of its speeds.

use serde_json::Value;

use crate::{Folder, finish};

const QUICK: &str = "bench flat.toml --seconds 1 --threads 2";

fn assert_measured(backend: &Value, rates: &[&str]) {
    let fill = &backend["fill"];
    let figures = rates.iter().map(|&key| &backend[key]).chain([&fill["longest_update_seconds"]]);
    assert!(figures.into_iter().all(|figure| figure.as_f64().unwrap() > 0.0), "{backend}");
    assert!(fill["longest_update_seconds"].as_f64() <= fill["seconds"].as_f64(), "{backend}");
    let rate = backend[rates[rates.len() - 1]].as_f64().unwrap();
    assert!(fill["budget"].as_f64().unwrap() <= (rate / 2.0).clamp(8.0, 256.0), "{backend}");
    let is_complete = fill["complete"].as_bool().unwrap();
    assert_eq!(is_complete, fill["chunks"] == 29_575, "{backend}");
    assert!(is_complete || fill["seconds"].as_f64().unwrap() >= 1.0, "{backend}");
}

#[test]
fn with_no_adapter_it_reports_the_cpu_and_says_so() {
    let folder = Folder::new();
    let run = |line: &str| finish(folder.command(line).env("WGPU_ADAPTER_NAME", "?"));
    let (text, json) = (run(QUICK), run(&format!("{QUICK} --json")));
    assert_eq!([text.code, json.code, run("bench --seconds 0").code], [0, 0, 2]);
    let labels: Vec<_> = text.stdout.lines().map(|line| line.split(':').next().unwrap()).collect();
    let fill = "CPU, a kilometre each way";
    assert_eq!(labels, ["voxstamp", "processor", "world", "CPU", fill, "adapter"]);
    assert!(text.stdout.contains("only the CPU was measured") && !text.stdout.contains("flat"));
    let report: Value = serde_json::from_str(&json.stdout).unwrap();
    assert!(report["gpu"].is_null() && report["no_gpu"].is_string(), "{report}");
    assert_eq!(report["cpu"]["threads"], 2);
    assert_measured(&report["cpu"], &["chunks_per_second"]);
}

#[cfg(feature = "gpu")]
#[test]
fn it_names_verifies_and_times_the_adapter() {
    let (report, own) = (Folder::new().json(QUICK), voxstamp::Gpu::new().unwrap().adapter());
    let gpu = &report["gpu"];
    assert!(own.starts_with(gpu["adapter"].as_str().unwrap()), "{report}");
    assert_eq!(gpu["hardware"], !own.ends_with("software)"));
    let verify = &gpu["verify"];
    assert!(verify["voxels"].as_u64().unwrap() > 100_000 && verify["difference"].is_null());
    let keys = ["compile_seconds", "chunks_per_second_read_back", "chunks_per_second_left_on_gpu"];
    assert_measured(gpu, &keys);
}
