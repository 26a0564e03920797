//! A model file for tests that edit one.

/// A `.vox` file of a cube, in the first colour of the default palette.
pub fn vox_cube(side: u8) -> Vec<u8> {
    let chunk = |name: &[u8], content: &[u8], children: &[u8]| {
        let [own, inner] = [content, children].map(|part| (part.len() as u32).to_le_bytes());
        [name, &own, &inner, content, children].concat()
    };
    let mut voxels = u32::from(side).pow(3).to_le_bytes().to_vec();
    for (x, y) in (0..side).flat_map(|x| (0..side).map(move |y| (x, y))) {
        voxels.extend((0..side).flat_map(|z| [x, y, z, 1]));
    }
    let size = [u32::from(side).to_le_bytes(); 3].concat();
    let model = [chunk(b"SIZE", &size, &[]), chunk(b"XYZI", &voxels, &[])].concat();
    [b"VOX \x96\0\0\0".to_vec(), chunk(b"MAIN", &[], &model)].concat()
}
