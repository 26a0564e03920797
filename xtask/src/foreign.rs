//! Lays the C library and the C# assembly out as packages.

use std::{
    env::consts::{ARCH, DLL_PREFIX, DLL_SUFFIX, OS},
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use crate::{Result, shell};

const VERSION: &str = env!("CARGO_PKG_VERSION");
const LICENCES: [&str; 2] = ["LICENSE-MIT", "LICENSE-APACHE"];

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Where to put it. The default is `target/c` or `target/csharp`.
    #[arg(long, short, value_name = "DIR")]
    output: Option<PathBuf>,
    /// Takes the native library from this folder, in place of a release build.
    #[arg(long, value_name = "DIR")]
    built: Option<PathBuf>,
}

#[derive(clap::Args)]
pub(crate) struct CsharpOptions {
    #[command(flatten)]
    common: Options,
    /// Adds a library that was built for another system, such as `win-x64=voxstamp_c.dll`.
    #[arg(long, value_name = "RID=FILE", value_parser = runtime_and_file)]
    native: Vec<(String, PathBuf)>,
}

fn runtime_and_file(text: &str) -> std::result::Result<(String, PathBuf), &'static str> {
    let (runtime, file) = text.split_once('=').ok_or("write it as `win-x64=voxstamp_c.dll`")?;
    Ok((runtime.into(), file.into()))
}

impl Options {
    fn output(&self, default: &str) -> Result<PathBuf> {
        Ok(std::path::absolute(self.output.clone().unwrap_or(shell::root().join(default)))?)
    }

    fn libraries(&self) -> Result<PathBuf> {
        self.built.clone().map_or_else(build, Ok)
    }
}

/// Builds the libraries by themselves, so that no other member of the workspace turns wgpu on. It gives their folder.
fn build() -> Result<PathBuf> {
    shell::run(&mut shell::cargo("build --release --package voxstamp-c"))?;
    let target = std::env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into());
    Ok(shell::root().join(target).join("release"))
}

fn shared_library() -> String {
    format!("{DLL_PREFIX}voxstamp_c{DLL_SUFFIX}")
}

/// Copies a file into a folder, which is made if need be.
fn copy(file: &Path, folder: &Path) -> Result {
    fs::create_dir_all(folder)?;
    let copied = fs::copy(file, folder.join(file.file_name().unwrap_or_default()));
    Ok(copied.map(drop).map_err(|error| format!("cannot copy {}: {error}", file.display()))?)
}

/// Copies the files that lie directly in `from`, with each `@KEY@` in them replaced.
fn copy_filled(from: &Path, to: &Path, values: &[(&str, &str)]) -> Result {
    fs::create_dir_all(to)?;
    for entry in fs::read_dir(from)? {
        let entry = entry?;
        if entry.file_type()?.is_file() {
            let fill = |text: String, (key, value): &(&str, &str)| {
                text.replace(&format!("@{key}@"), value)
            };
            fs::write(
                to.join(entry.file_name()),
                values.iter().fold(fs::read_to_string(entry.path())?, fill),
            )?;
        }
    }
    Ok(())
}

/// The system's libraries that Rust's standard library needs, as the linker's arguments.
fn system_libraries() -> Result<String> {
    let folder = shell::root().join("target/empty");
    fs::create_dir_all(&folder)?;
    fs::write(folder.join("empty.rs"), "")?;
    let arguments = ["--crate-type=staticlib", "--print=native-static-libs=libraries", "empty.rs"];
    shell::run(Command::new("rustc").args(arguments).current_dir(&folder))?;
    Ok(fs::read_to_string(folder.join("libraries"))?.trim().to_owned())
}

/// Installs the header, the libraries, the files of CMake and pkg-config, and the examples.
pub(crate) fn c(options: &Options) -> Result {
    let (built, prefix) = (options.libraries()?, options.output("target/c")?);
    let source = shell::root().join("integrations/voxstamp-c");
    let (archive, import) = match (OS, cfg!(target_env = "msvc")) {
        (_, true) => ("voxstamp_c.lib", "voxstamp_c.dll.lib"),
        ("windows", _) => ("libvoxstamp_c.a", "libvoxstamp_c.dll.a"),
        _ => ("libvoxstamp_c.a", ""),
    };
    let (shared, system) = (shared_library(), system_libraries()?);
    for name in [&shared, archive, import].into_iter().filter(|name| !name.is_empty()) {
        copy(&built.join(name), &prefix.join("lib"))?;
    }
    let values = [
        ("VERSION", VERSION),
        ("SHARED", &shared),
        ("IMPORT", import),
        ("STATIC", archive),
        ("SYSTEM", &system),
    ];
    for (from, to) in [
        ("include", "include"),
        ("package/cmake", "lib/cmake/voxstamp"),
        ("package/pkgconfig", "lib/pkgconfig"),
        ("examples", "share/voxstamp/examples"),
    ] {
        copy_filled(&source.join(from), &prefix.join(to), &values)?;
    }
    for name in LICENCES {
        copy(&shell::root().join(name), &prefix.join("share/voxstamp"))?;
    }
    println!("The C library is in {}", prefix.display());
    Ok(())
}

/// .NET's name for this machine, such as `linux-x64`.
fn host_runtime() -> String {
    let system = match OS {
        "windows" => "win",
        "macos" => "osx",
        "linux" if cfg!(target_env = "musl") => "linux-musl",
        other => other,
    };
    format!("{system}-{}", ARCH.replace("x86_64", "x64").replace("aarch64", "arm64"))
}

/// The .NET SDK's command, with arguments that contain no spaces.
fn dotnet(arguments: &str) -> Command {
    let mut command = Command::new("dotnet");
    command
        .args(arguments.split_whitespace())
        .current_dir(shell::root().join("integrations/csharp"));
    command
}

/// Writes the NuGet package, the Unity package's folder, and a sample that uses the former.
pub(crate) fn csharp(options: &CsharpOptions) -> Result {
    let (built, output) = (options.common.libraries()?, options.common.output("target/csharp")?);
    let source = shell::root().join("integrations/csharp");
    let (unity, artifacts) = (output.join("unity/voxstamp"), shell::root().join("target/dotnet"));

    let runtimes = artifacts.join("runtimes");
    if runtimes.exists() {
        fs::remove_dir_all(&runtimes)?;
    }
    let host = (host_runtime(), built.join(shared_library()));
    for (runtime, file) in [&host].into_iter().chain(&options.native) {
        copy(file, &runtimes.join(runtime).join("native"))?;
        copy(file, &unity.join("Plugins").join(runtime))?;
    }
    let mut pack = dotnet("pack Voxstamp --configuration Release --disable-build-servers --output");
    shell::run(pack.arg(output.join("nuget")).arg(format!("-p:Version={VERSION}")))?;

    for name in ["Voxstamp.dll", "Voxstamp.xml"] {
        copy(&artifacts.join("bin/Voxstamp/release").join(name), &unity.join("Runtime"))?;
    }
    for name in LICENCES {
        copy(&shell::root().join(name), &unity)?;
    }
    let values = [("VERSION", VERSION)];
    copy_filled(&source.join("unity"), &unity, &values)?;
    copy_filled(&source.join("sample"), &output.join("sample"), &values)?;
    println!("The C# packages are in {}", output.display());
    Ok(())
}

/// Times a chunk through C, and through C# if the .NET SDK is there.
pub(crate) fn bench() -> Result {
    let built = build()?;
    let mut bench = shell::cargo("bench --package voxstamp-c --bench border");
    if shell::output(&mut dotnet("--version")).is_some() {
        shell::run(&mut dotnet("build Bench --configuration Release --disable-build-servers"))?;
        let folder = shell::root().join("target/dotnet/bin/Bench/release");
        copy(&built.join(shared_library()), &folder)?;
        bench.env("VOXSTAMP_CSHARP_BENCH", folder.join("Bench.dll"));
    } else {
        eprintln!("There is no `dotnet` on the path, so C# is not timed.");
    }
    shell::run(&mut bench)
}
