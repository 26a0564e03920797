use crate::Folder;

#[test]
fn every_command_keeps_the_ids_that_lock_wrote() {
    let (folder, hut) = (Folder::new(), "version = 2\nstructures.hut.file = 'hut.vox'\n");
    let materials = || {
        let report = folder.json("generate w.toml --min 0,0,0 --size 1,1,1 --backend cpu");
        report["materials"].as_array().unwrap().clone()
    };
    folder.write("w.toml", hut);
    let before = materials();
    assert!(
        folder
            .ok("lock w.toml")
            .ends_with(&format!("Added {} materials to w.lock.\n", before.len()))
    );
    assert_eq!(folder.ok("lock w.toml"), "w.lock already has every material.\n");

    folder.write("w.toml", format!("{hut}materials.'!'.color = '#000000'"));
    let after = materials();
    assert!(after.len() == before.len() + 1 && before.iter().all(|row| after.contains(row)));
    assert!(folder.ok("lock w.toml").ends_with("  !\nAdded 1 material to w.lock.\n"));

    folder.write("w.lock", "version = 1\nmaterials = [\n");
    for line in ["lock w.toml", "list w.toml --min 0,0,0 --size 1,1,1"] {
        let outcome = folder.run(line);
        assert!(
            outcome.code == 2 && outcome.stderr.starts_with("error: w.lock:"),
            "{}",
            outcome.stderr
        );
    }
}
