//! Has cargo and rustdoc describe a workspace's crates as JSON.
//!
//! A stable rustdoc writes JSON only with `RUSTC_BOOTSTRAP` set. Build scripts watch that variable, so
//! setting it for cargo would rebuild nearly every dependency, and again at the next build. Instead cargo
//! is told that this program is rustdoc, and the variable is set for the real one alone.

use std::{
    env,
    path::{Path, PathBuf},
    process::Command,
};

use serde_json::Value;

use crate::{
    Result,
    promises::{self, Promise},
    shell,
};

const CALLED_BY_CARGO: &str = "VOXSTAMP_AS_RUSTDOC";

pub(crate) fn is_called_by_cargo() -> bool {
    env::var_os(CALLED_BY_CARGO).is_some()
}

/// Runs the real rustdoc with this program's arguments.
pub(crate) fn run() -> Result {
    let mut rustdoc = Command::new("rustdoc");
    rustdoc.args(env::args_os().skip(1)).env("RUSTC_BOOTSTRAP", "1");
    rustdoc.args(["-Zunstable-options", "--output-format=json", "--cap-lints=allow"]);
    if rustdoc.status()?.success() { Ok(()) } else { Err("rustdoc failed".into()) }
}

/// A published library.
pub(crate) struct Package {
    pub(crate) name: String,
    pub(crate) features: Vec<String>,
}

pub(crate) struct Workspace {
    folder: PathBuf,
    target: PathBuf,
    packages: Vec<Package>,
}

impl Workspace {
    pub(crate) fn at(folder: &Path) -> Result<Self> {
        let mut command = shell::cargo("metadata --no-deps --format-version 1");
        let text = shell::output(command.current_dir(folder))
            .ok_or_else(|| format!("cargo finds no workspace in {}", folder.display()))?;
        let metadata: Value = serde_json::from_str(&text)?;
        let list = |value: &Value| value.as_array().cloned().unwrap_or_default();
        let is_published_library = |package: &Value| {
            package["publish"].is_null()
                && list(&package["targets"]).iter().any(|target| target["kind"][0] == "lib")
        };
        let package = |package: Value| {
            let features = package["features"].as_object()?.keys().cloned().collect();
            Some(Package { name: package["name"].as_str()?.to_owned(), features })
        };
        let packages = list(&metadata["packages"]).into_iter().filter(is_published_library);
        let read = || {
            let target = metadata["target_directory"].as_str()?.into();
            let packages = packages.map(package).collect::<Option<_>>()?;
            Some(Self { folder: folder.to_owned(), target, packages })
        };
        Ok(read().ok_or("cargo's metadata has another form")?)
    }

    /// What each package promises. The dependencies are those that clippy has checked with these flags.
    pub(crate) fn with_all_features(&self) -> Result<Vec<(&Package, Vec<Promise>)>> {
        self.document("--workspace --all-features")?;
        self.packages.iter().map(|package| Ok((package, self.read(package)?))).collect()
    }

    pub(crate) fn without_features(&self, package: &Package) -> Result<Vec<Promise>> {
        self.document(&format!("--package {} --no-default-features", package.name))?;
        self.read(package)
    }

    fn document(&self, flags: &str) -> Result {
        // Cargo takes existing HTML pages as a sign that rustdoc need not run.
        shell::run(shell::cargo("clean --quiet --doc").current_dir(&self.folder))?;
        let mut command = shell::cargo(&format!("doc --quiet --lib --no-deps {flags}"));
        command.env("RUSTDOC", env::current_exe()?).env(CALLED_BY_CARGO, "1");
        shell::run(command.current_dir(&self.folder))
    }

    fn read(&self, package: &Package) -> Result<Vec<Promise>> {
        let path = self.target.join(format!("doc/{}.json", package.name.replace('-', "_")));
        promises::read(&path).map_err(|error| {
            let cure = "use the version of `public-api` that suits this toolchain";
            format!("cannot read {}: {error}; {cure}", path.display()).into()
        })
    }
}
