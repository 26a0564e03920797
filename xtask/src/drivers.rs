//! Finds and installs the drivers that the GPU suites run on.

use std::{path::Path, process::Command};

use crate::{Result, shell};

/// A software driver, as Debian packages it.
#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub(crate) enum Driver {
    Lavapipe,
    Swiftshader,
    Llvmpipe,
}

impl Driver {
    /// The packages, the first of which holds a Vulkan driver's manifest, and a part of that file's name.
    fn packages(self) -> (&'static [&'static str], Option<&'static str>) {
        match self {
            Self::Lavapipe => (&["mesa-vulkan-drivers", "libvulkan1"], Some("lvp_icd")),
            Self::Swiftshader => (&["chromium-common", "libvulkan1"], Some("swiftshader_icd")),
            Self::Llvmpipe => (&["libegl1", "libegl-mesa0", "libgl1-mesa-dri"], None),
        }
    }

    /// The environment that selects it. It is installed first if need be.
    pub(crate) fn select(self) -> Result<Vec<(&'static str, String)>> {
        if let Some(environment) = self.environment().filter(|env| adapter(env).is_some()) {
            return Ok(environment);
        }
        self.install()?;
        let environment = self.environment().filter(|env| adapter(env).is_some());
        Ok(environment.ok_or(format!("{self:?} is installed, but gives no adapter"))?)
    }

    fn environment(self) -> Option<Vec<(&'static str, String)>> {
        let (packages, Some(manifest)) = self.packages() else {
            return Some(vec![
                ("WGPU_BACKEND", "gl".into()),
                ("LIBGL_ALWAYS_SOFTWARE", "1".into()),
            ]);
        };
        let files = shell::output(Command::new("dpkg").args(["-L", packages[0]]))?;
        let file = files.lines().find(|file| file.contains(manifest))?;
        Some(vec![("WGPU_BACKEND", "vulkan".into()), ("VK_ICD_FILENAMES", file.into())])
    }

    fn install(self) -> Result {
        if !Path::new("/etc/debian_version").exists() {
            return Err("no GPU adapter was found. Install your GPU's driver, or Mesa's software \
                Vulkan driver (Fedora: mesa-vulkan-drivers; Arch: vulkan-swrast). \
                `cargo xtask test --no-gpu` leaves out the GPU suites."
                .into());
        }
        let packages = self.packages().0;
        eprintln!("No adapter was found, so installing {self:?}: {}", packages.join(" "));
        let is_root = shell::output(Command::new("id").arg("-u")).as_deref() == Some("0");
        let apt = || {
            let mut command = Command::new(if is_root { "env" } else { "sudo" });
            command.args(["DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]);
            command
        };
        // One broken source fails the update, yet the packages may still be there.
        shell::run(apt().arg("update")).unwrap_or_else(|error| eprintln!("{error}"));
        shell::run(
            apt().args(["install", "-y", "--reinstall", "--no-install-recommends"]).args(packages),
        )
    }
}

/// Makes sure that there is an adapter, and names it.
pub(crate) fn ensure() -> Result<String> {
    // Otherwise a build error would pass for a missing adapter.
    shell::run(&mut shell::cargo("build --example gpu-tool"))?;
    if adapter(&[]).is_none() {
        Driver::Lavapipe.install()?;
    }
    let name =
        adapter(&[]).ok_or("there is still no adapter; check WGPU_BACKEND and VK_ICD_FILENAMES")?;
    eprintln!("Adapter: {name}");
    Ok(name)
}

/// What the tests need in their environment on this adapter.
pub(crate) fn precautions(adapter: &str) -> Option<(&'static str, &'static str)> {
    // wgpu panics when one thread keeps the OpenGL context from another for long.
    (adapter.ends_with("(gl)") || adapter.ends_with("(gl, software)"))
        .then_some(("RUST_TEST_THREADS", "1"))
}

/// Asks a new process, since a loader may remember which drivers it found.
pub(crate) fn adapter(environment: &[(&str, String)]) -> Option<String> {
    let mut probe = shell::gpu_tool("adapter");
    shell::output(probe.envs(environment.iter().cloned()))
}
