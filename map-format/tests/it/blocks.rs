use map_format::{BlockState, MapError, Material, Materials, Shape};

#[test]
fn a_material_tells_its_block_properties_and_shape() {
    let mut materials = Materials::new();
    let id = materials.intern("minecraft:oak_slab[type=top,waterlogged=false]", [1; 3]).unwrap();
    let row = materials.get(id).unwrap();
    assert_eq!(row.block().name(), "minecraft:oak_slab");
    assert!(row.block().properties().eq([("type", "top"), ("waterlogged", "false")]));
    let boxes: Vec<_> = row.shape().boxes().iter().map(|part| (part.min(), part.max())).collect();
    assert_eq!(boxes, [([0, 8, 0], [16; 3])]);
}

#[test]
fn text_that_is_no_state_fails_to_parse_but_can_name_a_material() {
    for text in ["", "a[b", "a[b]", "a[b=]", "[b=c]", "a[b=c]d"] {
        assert!(matches!(text.parse::<BlockState>(), Err(MapError::BlockState(_))), "{text}");
        assert_eq!(BlockState::of_material(text).name(), text);
    }
}

#[test]
fn small_and_clear_blocks_hide_no_neighbour() {
    let shape = |name| Shape::of(&BlockState::of_material(name));
    for name in ["grass", "torch", "minecraft:grass_block", "minecraft:sea_lantern", "default:tree"]
    {
        assert!(shape(name).is_opaque_cube(), "{name}");
    }
    for name in ["minecraft:torch", "minecraft:poppy", "minecraft:oak_sign", "flowers:rose"] {
        assert!(!shape(name).is_cube() && !shape(name).boxes().is_empty(), "{name}");
    }
    assert!(shape("minecraft:glass").is_cube() && shape("minecraft:glass").opacity() < 128);
}

#[test]
fn one_material_past_the_last_id_is_an_error() {
    let mut materials = Materials::new();
    for index in 0..Material::MAX.id() {
        materials.intern(&index.to_string(), [0; 3]).unwrap();
    }
    assert!(materials.intern("more", [0; 3]).unwrap_err().to_string().contains("32767"));
}
