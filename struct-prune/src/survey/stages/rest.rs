//! The last stage finds all that is no building. It stands on the shaped ground, and gives way to buildings.

use map_format::GridBox;
use struct_ground::Shaped;

use crate::{
    PruneError, Rule,
    judge::Judge,
    rulebook::Rulebook,
    survey::{
        Demand, Findings, Needs, Neighbours, Stage, Surveyor, findings::Verdict,
        neighbours::keep_distances,
    },
};

pub(super) struct Rest;

impl Stage for Rest {
    fn needs(&self, book: &Rulebook, demand: &Demand) -> Option<GridBox> {
        let (shaping, mut needed) = (book.shaping.as_ref()?, demand.area);
        let mut add = |area: GridBox| needed = Some(needed.map_or(area, |more| more.union(area)));
        book.for_each_need(demand.layers.clone(), |layer, need| {
            let (own, task) = (shaping.layers[layer], book.task(layer, need));
            book.spans(task).next()?;
            // The ground that its stamps look at, and its own buildings: as answers, and as rivals.
            own.sight.into_iter().for_each(|sight| add(task.area().grown(sight, sight)));
            if own.shapes() {
                add(if own.follows { task.area() } else { need.area });
            }
            own.follows.then(|| book.related(layer, need))
        });
        needed
    }

    fn layers(&self, book: &Rulebook, demand: &Demand) -> Needs {
        let layers = demand.layers.iter().enumerate();
        layers.map(|(layer, need)| need.filter(|_| follows(book, layer))).collect()
    }

    fn run(
        &self,
        surveyor: &Surveyor,
        demand: &Demand,
        before: Findings,
    ) -> Result<Findings, PruneError> {
        let (book, Findings { verdicts: mut buildings, pads }) = (surveyor.book, before);
        let shaped = Shaped::new(surveyor.terrain, &pads, book.iso);
        let judge = Judge {
            book,
            base: surveyor.terrain,
            shaped: book.shaping.as_ref().map(|_| &shaped),
            seen: 0,
        };
        let mut verdicts =
            surveyor.spaced(judge, demand.layers.clone(), |layer| follows(book, layer))?;
        for &layer in &book.order {
            keep_distances(book, layer, &mut verdicts);
            give_way(book, layer, &mut verdicts[layer], &buildings);
            // A layer only gives way to its own buildings and to those of later layers, so these are free.
            buildings.get_mut(layer).into_iter().for_each(|own| verdicts[layer].append(own));
        }
        Ok(Findings { verdicts, pads })
    }
}

/// Whether a layer has anything for this stage.
fn follows(book: &Rulebook, layer: usize) -> bool {
    book.shaping.as_ref().is_none_or(|shaping| shaping.layers[layer].follows)
}

/// Drops a layer's sites that are too close to a building, where the building could not know.
///
/// A building keeps its `spacing` and its `avoid` from sites as they would stand on the base terrain. On the
/// shaped ground a stamp may stand higher or lower, or where it could not before. Then it must go.
fn give_way(book: &Rulebook, layer: usize, verdict: &mut Verdict, buildings: &[Verdict]) {
    for (other, buildings) in buildings.iter().enumerate() {
        if verdict.kept.is_empty() || buildings.kept.is_empty() {
            continue;
        }
        let spacing = book.layers[layer].spacing.filter(|_| other == layer);
        let avoids = book.plans[other].relations.iter().filter(|to| to.layer == layer && !to.near);
        let gaps = avoids.map(|relation| (relation.distance, Rule::Ground));
        for (gap, rule) in spacing.map(|gap| (gap, Rule::Spacing)).into_iter().chain(gaps) {
            let buildings = Neighbours::new(&buildings.kept);
            verdict.drop_where(rule, |own| {
                let may_have_moved = own.layout().is_none();
                (rule == Rule::Spacing || may_have_moved)
                    && buildings.any_within(gap, own, |_| true)
            });
        }
    }
}
