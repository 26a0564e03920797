//! `cargo xtask bindings`: writes the C header and the C# declarations from the source of `voxstamp-c`.

#[expect(dead_code, reason = "the other tasks use the rest")]
mod shell;

use std::{
    fs,
    path::{Path, PathBuf},
    process::ExitCode,
};

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

const CRATE: &str = "integrations/voxstamp-c";
const HEADER: &str = "integrations/voxstamp-c/include/voxstamp.h";
const DECLARATIONS: &str = "integrations/csharp/Voxstamp/Interop/Native.g.cs";
const NOTICE: &str =
    "Written by `cargo xtask bindings` from integrations/voxstamp-c. Do not edit it.";

fn main() -> ExitCode {
    run(std::env::args().any(|argument| argument == "--check"))
        .inspect_err(|error| eprintln!("error: {error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn run(check: bool) -> Result {
    let folder = shell::root().join(CRATE);
    for (name, text) in [(HEADER, header(&folder)?), (DECLARATIONS, declarations(&folder)?)] {
        let path = shell::root().join(name);
        if !check {
            fs::write(path, text)?;
        } else if fs::read_to_string(path)? != text {
            return Err(format!("{name} is stale; run `cargo xtask bindings`").into());
        }
    }
    Ok(())
}

fn header(folder: &Path) -> Result<String> {
    let mut config = cbindgen::Config::from_file(folder.join("cbindgen.toml"))?;
    config.header = Some(format!("/* {NOTICE} */"));
    config.after_includes =
        Some(format!("\n{}", fs::read_to_string(folder.join("src/preamble.h"))?.trim_end()));
    let builder = cbindgen::Builder::new().with_config(config).with_src(folder.join("src/lib.rs"));
    let mut text = Vec::new();
    builder.generate()?.write(&mut text);
    Ok(String::from_utf8(text)?)
}

fn declarations(folder: &Path) -> Result<String> {
    let builder = csbindgen::Builder::default()
        .csharp_file_header(format!("// {NOTICE}"))
        .csharp_namespace("Voxstamp.Interop")
        .csharp_class_name("Native")
        .csharp_dll_name("voxstamp_c")
        .csharp_generate_const_filter(|name| name.starts_with("VS_"))
        // IL2CPP calls back only through delegates.
        .csharp_use_function_pointer(false);
    // It writes only to a file.
    let scratch = shell::root().join("target/Native.g.cs");
    fs::create_dir_all(shell::root().join("target"))?;
    let builder = sources(&folder.join("src"))?
        .into_iter()
        .fold(builder, |all, path| all.input_extern_file(path));
    builder.generate_csharp_file(&scratch)?;
    // The header has the comments, so that each is read in one place.
    let text = fs::read_to_string(scratch)?;
    let code = text.lines().map(str::trim_end);
    let code = code.filter(|line| !line.is_empty() && !line.trim_start().starts_with("///"));
    Ok(code.flat_map(|line| [line, "\n"]).collect())
}

/// The Rust files in and under a folder, in the same order on every system.
fn sources(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            found.extend(sources(&path)?);
        } else if path.extension().is_some_and(|end| end == "rs") {
            found.push(path);
        }
    }
    found.sort();
    Ok(found)
}
