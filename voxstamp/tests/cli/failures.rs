use std::{io::Read, process::Stdio};

use crate::{Folder, finish};

#[test]
fn bad_input_exits_2_with_its_cause_and_writes_nothing() {
    let folder = Folder::new();
    folder.write(
        "dense.toml",
        String::from_utf8(folder.read("flat.toml"))
            .unwrap()
            .replace("cell = 8", "cell = 8, points = 1e12"),
    );
    let cases = [
        ("generate bare.toml --min 0,0,0 --size 0,1,1", "is empty"),
        ("generate bare.toml --min 0,0,0 --size -1,1,1", "out of range"),
        ("generate bare.toml --min 1073741824,0,0 --size 2,1,1", "out of range"),
        ("generate bare.toml --min 99999999999,0,0 --size 2,1,1", "out of range"),
        ("generate bare.toml --min 0,0 --size 1,1,1", "three whole numbers"),
        ("generate bare.toml --min 1,1,1 --size 2,2,2 --lod 2", "empty at detail level 2"),
        ("generate bare.toml --min 0,0,0 --size 1,1,1 --lod 11", "use 0 to 10"),
        ("generate bare.toml --min 0,0,0 --size 1,1,1 --chunk-size 0", "use 1 to 256"),
        ("generate bare.toml --min 0,0,0 --size 1,1,1 --threads 0", "1..=1024"),
        ("generate bare.toml --min 0,0,0 --size 1,1,1 -o a.obj", "end it in .npy or .vox or .glb"),
        ("generate bare.toml --min 0,0,0 --size 1,1,1 -o no/a.npy", "make its folder first"),
        ("generate bare.toml --min 0,0,0 --size 9999,9999,9999 -o a.npy", "the limit is"),
        ("generate bare.toml --min 0,0,0 --size 999,999,999 -o a.glb", "above the limit"),
        ("generate bare.toml --min 0,0,0 --size 1,1,1 --smooth -o a.vox", "add `-o NAME.glb`"),
        ("generate bare.toml --min 0,0,0 --size 999999,999999,999", "the limit is"),
        ("generate dense.toml --min 0,0,0 --size 1,1,1", "dense.toml:10: layers[1].points"),
        ("list flat.toml --min 0,0,0 --size 999999,999999,999", "for one query; ask for smaller"),
        ("preview none.toml", "cannot read the world file"),
        ("preview hut.vox", "give a world file"),
        ("preview bare.toml --width 0", "pixels wide"),
        ("locate flat.toml oka", "did you mean `oak`?"),
        ("inspect flat.toml", "flat.toml: the format is not recognised"),
        ("inspect hut.vox --variant 1", "use 0 to 0"),
        ("init hut.vox", "already exists"),
    ];
    let files = folder.files();
    for (line, cause) in cases {
        let outcome = folder.run(line);
        assert!(outcome.code == 2 && outcome.stderr.contains(cause), "{line}: {}", outcome.stderr);
        assert_eq!((outcome.stdout.as_str(), folder.files()), ("", files), "{line}");
    }
}

#[test]
fn without_an_adapter_gpu_fails_and_auto_takes_the_cpu() {
    let (folder, line) =
        (Folder::new(), "generate bare.toml --min 0,0,0 --size 8,8,8 --json --backend");
    let run = |backend| {
        finish(
            folder
                .command(&format!("{line} {backend}"))
                .env("WGPU_ADAPTER_NAME", "no such adapter"),
        )
    };
    let (gpu, auto) = (run("gpu"), run("auto"));
    assert!(gpu.code == 3 && gpu.stdout.is_empty() && gpu.stderr.contains("GPU"), "{}", gpu.stderr);
    assert!(
        auto.code == 0
            && auto.stdout.contains(r#""backend":"cpu""#)
            && auto.stderr.contains("Using the CPU")
    );
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::new();
    let mut command = folder.command("list flat.toml --min 0,0,0 --size 900,9,900");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 9]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[cfg(unix)]
#[test]
fn an_interrupt_leaves_the_old_file_whole_and_no_other() {
    let folder = Folder::new();
    folder.write("a.npy", "old");
    let (files, line) = (
        folder.files(),
        "generate flat.toml --min 0,0,0 --size 4096,64,4096 --backend reference -o a.npy",
    );
    let mut child = folder.command(line).spawn().unwrap();
    while folder.files() == files && child.try_wait().unwrap().is_none() {
        std::thread::yield_now();
    }
    let kill = format!("kill -INT {}", child.id());
    assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    assert_eq!(
        (child.wait().unwrap().code(), folder.files(), folder.read("a.npy")),
        (Some(130), files, b"old".to_vec())
    );
}

#[cfg(unix)]
#[test]
fn an_output_keeps_its_link_and_its_permissions() {
    use std::{fs, os::unix::fs::PermissionsExt};
    let folder = Folder::new();
    let (real, link) = (folder.0.path().join("real"), folder.0.path().join("link.npy"));
    folder.write("real", "old");
    fs::set_permissions(&real, fs::Permissions::from_mode(0o640)).unwrap();
    std::os::unix::fs::symlink(&real, &link).unwrap();
    folder.ok("generate bare.toml --min 0,0,0 --size 1,1,1 --backend cpu -o link.npy");
    assert!(link.is_symlink() && folder.read("real").len() == 132);
    assert_eq!(fs::metadata(real).unwrap().permissions().mode() & 0o777, 0o640);
}
