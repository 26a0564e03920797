//! A layer's `avoid` and `near`.

use std::collections::BTreeMap;

use crate::{
    Key, Layer, PruneError,
    define::Definition,
    error::index_of,
    rulebook::Relation,
    rulebook::tables::{MARK_DROPPED, TEST_WORDS, Tables},
};

/// The avoided layers, and then the near ones.
pub(super) fn compile(
    definition: &Definition,
    key: &Key,
    layer: &Layer,
) -> Result<Vec<Relation>, PruneError> {
    key.field("near").counted(layer.near.len(), 0, Layer::MAX_NEAR)?;
    let known = definition.layers.iter().map(Layer::name);
    let mut relations = Vec::new();
    for (near, listed) in [(false, &layer.avoid), (true, &layer.near)] {
        let (field, measure) = if near { ("near", "within") } else { ("avoid", "gap") };
        for (index, (name, distance)) in listed.iter().enumerate() {
            let key = key.field(field).item(index);
            key.in_range(measure, *distance, 0, Layer::MAX_SPACING)?;
            let layer = index_of("layer", name, known.clone()).map_err(|error| key.fault(error))?;
            // Of two gaps to one layer, only the wider can matter.
            match relations.iter_mut().find(|other: &&mut Relation| !near && other.layer == layer) {
                Some(other) => other.distance = other.distance.max(*distance),
                None => relations.push(Relation { layer, distance: *distance, near }),
            }
        }
    }
    Ok(relations)
}

/// The kernels' tests. Each is a pass over the sites, so the layers that share a gap share one.
pub(super) fn tests(
    tables: &mut Tables,
    relations: &[Relation],
) -> Vec<[u32; TEST_WORDS as usize]> {
    let (mut sets, mut last_near) = (BTreeMap::<_, Vec<_>>::new(), MARK_DROPPED);
    for relation in relations {
        last_near <<= u32::from(relation.near);
        let mark = if relation.near { last_near } else { MARK_DROPPED };
        sets.entry((mark, relation.distance)).or_default().push(relation.layer);
    }
    let test = |((mark, distance), layers): (_, Vec<_>)| [distance, tables.push_set(&layers), mark];
    sets.into_iter().map(test).collect()
}
