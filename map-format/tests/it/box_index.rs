use map_format::{BoxIndex, GridBox, Hash, IVec3, below};

#[test]
fn it_finds_the_boxes_that_a_scan_finds() {
    let draw = |hash: Hash, longest: u32| {
        let at = IVec3::from([0, 1, 2].map(|axis| below(hash.draw(axis), 200) as i32 - 100));
        let size = IVec3::from([3, 4, 5].map(|axis| below(hash.draw(axis), longest) as i32));
        GridBox::from_corners(at, at + size)
    };
    let mut found = 0;
    for case in 0..200 {
        let hash = Hash::new(case);
        let boxes: Vec<_> =
            (0..case as u32).map(|i| draw(hash.with(i), 2 + case as u32 / 2)).collect();
        let everywhere = GridBox::from_corners(IVec3::MIN, IVec3::MAX);
        for area in [draw(hash, 150), everywhere] {
            let mut met: Vec<_> = BoxIndex::new(boxes.clone()).meeting(area).collect();
            met.sort_unstable();
            assert!(met.iter().copied().eq((0..boxes.len()).filter(|&i| boxes[i].meets(area))));
            found += usize::from(area != everywhere && !met.is_empty());
        }
    }
    assert!(found > 50);
}
