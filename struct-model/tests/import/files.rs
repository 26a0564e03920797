//! Writers of test files.

use std::io::Write;

use fastnbt::{ByteArray, LongArray, Value, nbt};
use flate2::{Compression, write::GzEncoder, write::ZlibEncoder};

pub(crate) fn gzip(data: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(data).unwrap();
    encoder.finish().unwrap()
}

pub(crate) fn zlib(data: &[u8]) -> Vec<u8> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(data).unwrap();
    encoder.finish().unwrap()
}

pub(crate) fn ints(values: &[i32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

pub(crate) type Dict<'a> = &'a [(&'a str, &'a str)];

fn dict(pairs: Dict) -> Vec<u8> {
    let string = |text: &str| [&ints(&[text.len() as i32]), text.as_bytes()].concat();
    let body = pairs.iter().flat_map(|(key, value)| [string(key), string(value)].concat());
    ints(&[pairs.len() as i32]).into_iter().chain(body).collect()
}

pub(crate) fn chunk(id: &str, body: &[u8]) -> Vec<u8> {
    [id.as_bytes(), &ints(&[body.len() as i32, 0]), body].concat()
}

pub(crate) fn vox(chunks: &[Vec<u8>]) -> Vec<u8> {
    let body = chunks.concat();
    [b"VOX ", &ints(&[200])[..], b"MAIN", &ints(&[0, body.len() as i32]), &body].concat()
}

pub(crate) fn model(size: [i32; 3], voxels: &[[u8; 4]]) -> Vec<u8> {
    let body = [&ints(&[voxels.len() as i32]), voxels.as_flattened()].concat();
    [chunk("SIZE", &ints(&size)), chunk("XYZI", &body)].concat()
}

pub(crate) fn transform(id: i32, own: Dict, child: i32, layer: i32, frames: &[Dict]) -> Vec<u8> {
    let mut body =
        [ints(&[id]), dict(own), ints(&[child, -1, layer, frames.len() as i32])].concat();
    body.extend(frames.iter().flat_map(|frame| dict(frame)));
    chunk("nTRN", &body)
}

pub(crate) fn group(id: i32, children: &[i32]) -> Vec<u8> {
    chunk("nGRP", &[ints(&[id, 0, children.len() as i32]), ints(children)].concat())
}

pub(crate) fn shape(id: i32, models: &[(i32, Dict)]) -> Vec<u8> {
    let mut body = ints(&[id, 0, models.len() as i32]);
    body.extend(models.iter().flat_map(|&(model, own)| [ints(&[model]), dict(own)].concat()));
    chunk("nSHP", &body)
}

pub(crate) fn layer(id: i32, own: Dict) -> Vec<u8> {
    chunk("LAYR", &[ints(&[id]), dict(own), ints(&[-1])].concat())
}

pub(crate) fn mts_header(version: u16, size: [u16; 3], slices: &[u8], names: &[&str]) -> Vec<u8> {
    let mut bytes = b"MTSM".to_vec();
    bytes.extend([version, size[0], size[1], size[2]].map(u16::to_be_bytes).as_flattened());
    bytes.extend(slices);
    bytes.extend((names.len() as u16).to_be_bytes());
    for name in names {
        bytes.extend((name.len() as u16).to_be_bytes());
        bytes.extend(name.as_bytes());
    }
    bytes
}

/// Nodes are a name id and a first parameter.
pub(crate) fn mts_body(nodes: &[(u16, u8)]) -> Vec<u8> {
    let ids = nodes.iter().flat_map(|(id, _)| id.to_be_bytes());
    ids.chain(nodes.iter().map(|&(_, param)| param)).chain(nodes.iter().map(|_| 0)).collect()
}

pub(crate) fn mts(
    version: u16,
    size: [u16; 3],
    slices: &[u8],
    names: &[&str],
    nodes: &[(u16, u8)],
) -> Vec<u8> {
    [mts_header(version, size, slices, names), zlib(&mts_body(nodes))].concat()
}

pub(crate) fn packed(root: &Value) -> Vec<u8> {
    gzip(&fastnbt::to_bytes(root).unwrap())
}

/// A schematic without the outer wrapper of version 3.
pub(crate) fn schem(
    version: i32,
    size: [u16; 3],
    palette: &[(&str, i32)],
    data: &[u8],
    entities: &[Value],
) -> Value {
    let palette = palette.iter().map(|&(name, index)| (name.to_owned(), Value::Int(index)));
    let palette = Value::Compound(palette.collect());
    let data = Value::ByteArray(ByteArray::new(data.iter().map(|&byte| byte as i8).collect()));
    let [width, height, length] = size.map(|side| side as i16);
    if version == 3 {
        nbt!({
            "Version": 3, "Width": width, "Height": height, "Length": length,
            "Blocks": { "Palette": palette, "Data": data, "BlockEntities": entities },
        })
    } else {
        nbt!({
            "Version": version, "Width": width, "Height": height, "Length": length,
            "Offset": [I; 9000, -60, 9000],
            "Palette": palette, "BlockData": data, "BlockEntities": entities,
        })
    }
}

pub(crate) fn palette(names: &[&str]) -> Vec<Value> {
    names.iter().map(|name| nbt!({ "Name": name })).collect()
}

pub(crate) fn structure(size: [i32; 3], names: &[&str], blocks: &[([i32; 3], i32)]) -> Value {
    let blocks: Vec<_> =
        blocks.iter().map(|(at, state)| nbt!({ "pos": at.to_vec(), "state": state })).collect();
    nbt!({ "DataVersion": 3120, "size": size.to_vec(), "palette": palette(names), "blocks": blocks })
}

fn vector([x, y, z]: [i32; 3]) -> Value {
    nbt!({ "x": x, "y": y, "z": z })
}

/// A region of a `.litematic`, whose cells are indices into `names`.
pub(crate) fn region(position: [i32; 3], size: [i32; 3], names: &[&str], cells: &[usize]) -> Value {
    let width = (2..).find(|width| names.len() <= 1 << width).unwrap();
    let mut longs = vec![0i64; (cells.len() * width).div_ceil(64)];
    let bits = cells.iter().flat_map(|cell| (0..width).map(move |bit| (cell >> bit & 1) as i64));
    bits.enumerate().for_each(|(index, bit)| longs[index / 64] |= bit << (index % 64));
    nbt!({
        "Position": vector(position), "Size": vector(size),
        "BlockStatePalette": palette(names), "BlockStates": Value::LongArray(LongArray::new(longs)),
    })
}

pub(crate) fn litematic(regions: &[Value]) -> Value {
    let named = regions.iter().enumerate().map(|(i, region)| (i.to_string(), region.clone()));
    nbt!({ "Version": 6, "Regions": Value::Compound(named.collect()) })
}

/// A compound with one more tag.
pub(crate) fn with(mut compound: Value, key: &str, value: Value) -> Value {
    let Value::Compound(fields) = &mut compound else { panic!("{compound:?} is no compound") };
    fields.insert(key.to_owned(), value);
    compound
}
