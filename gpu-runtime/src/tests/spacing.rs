use struct_plan::{Grid, Scatter};
use struct_prune::{Entry, Layer, Query};

use super::{World, block, gpu, query};
use crate::{Faults, prepare::Request};

fn layer(name: &str, layout: impl Into<struct_plan::Layout>) -> Layer {
    Layer::new(name, layout).with_entry(Entry::new(name))
}

/// Counts the nodes that searches look at.
fn counting() -> Faults {
    let look = "let level = (*search).level;";
    Faults::default().with_patch(look, &format!("{look} atomicAdd(&state.tally, 1u);"))
}

/// Also makes the origins in a scrambled order, which is worse than any order of workgroups.
fn scrambled() -> Faults {
    let plan = "fn my_plan(row: SpanRow, slot: u32) -> Planned {
        return plan(row . span, slot * 7919u % row.slots);
    }";
    let faults = counting().with_patch("plan(row.span, ", "my_plan(row, ");
    faults.with_patch("fn span_of(", &format!("{plan} fn span_of("))
}

/// The nodes looked at for each site that is judged.
fn cost(world: &World, faults: &Faults, query: Query) -> u32 {
    let (mut pipeline, mut cost) = (world.pipeline(&gpu(faults)).unwrap(), 0);
    assert!(world.sites(&mut pipeline, &query).len() > 500);
    let job = pipeline.submit(Request::Find(query)).unwrap();
    pipeline.wait(job, &mut |readback| cost = readback.state.tally / readback.state.sites).unwrap();
    cost
}

#[test]
fn spacing_costs_the_same_in_any_order_and_for_any_shape() {
    let slab = World::new([(layer("tree", Grid::new(4)).with_spacing(2), block([2, 5, 2]))]);
    let cloud = World::new([(layer("rock", Scatter::new(4)).with_spacing(1), block([2; 3]))]);
    let cases = [
        (&slab, query([-250, 0, -250], [500, 8, 500])),
        (&cloud, query([(1 << 30) - 100, -40, -(1 << 30)], [80; 3])),
        (&cloud, query([0, -2000, 0], [8, 4000, 8])),
    ];
    for (world, query) in cases {
        let [ordered, unordered] = [counting(), scrambled()].map(|f| cost(world, &f, query));
        assert!((10..150).contains(&ordered), "{ordered} nodes for each site");
        assert!(ordered.abs_diff(unordered) <= ordered / 10, "{ordered} against {unordered}");
    }
}

#[test]
fn sites_of_any_size_find_each_other_across_trees() {
    let world = World::new([
        (layer("wall", Grid::new(90)).with_spacing(5), block([70, 2, 3])),
        (layer("grass", Grid::new(2)).with_avoid("wall").with_spacing(1), block([1; 3])),
        (layer("hall", Grid::new(9)).with_avoid("grass"), block([3, 2, 3])),
    ]);
    let mut pipeline = world.pipeline(&gpu(&scrambled())).unwrap();
    let sites = world.sites(&mut pipeline, &query([-150, 0, -150], [300, 8, 300]));
    assert!(pipeline.capacity() > 5 * crate::layout::TREE_SITES);
    assert!((0..3).all(|layer| sites.iter().any(|site| site.layer() == layer)));
}
