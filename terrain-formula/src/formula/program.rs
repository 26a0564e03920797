//! The part of a graph that one stage runs, and its plain reference.

use super::{Graph, Id, Input, Interval, Op, Sources, Stage};

/// Operations in an order in which each follows its operands.
#[derive(Clone, Debug, Default)]
pub(crate) struct Program {
    pub(crate) ops: Vec<Op>,
    pub(crate) outputs: Vec<Id>,
    intervals: Vec<Interval>,
}

impl Program {
    /// All that `outputs` need.
    pub(crate) fn new(graph: &Graph, outputs: &[Id]) -> Self {
        Self::cut(graph, outputs, Stage::Relief).0
    }

    /// The operations of the stage `from` and later. The values that they need of earlier stages become
    /// [`Input::Carried`], and are listed.
    pub(crate) fn cut(graph: &Graph, outputs: &[Id], from: Stage) -> (Self, Vec<Id>) {
        let is_own =
            |id: Id| graph.nodes[id].stage >= from || matches!(graph.nodes[id].op, Op::Constant(_));
        let mut needed = vec![false; graph.nodes.len()];
        outputs.iter().for_each(|&id| needed[id] = true);
        for id in (0..needed.len()).rev() {
            if needed[id] && is_own(id) {
                graph.nodes[id].op.for_each_operand(|operand| needed[operand] = true);
            }
        }
        let (mut program, mut carried, mut moved) =
            (Self::default(), Vec::new(), vec![0; needed.len()]);
        for (id, node) in graph.nodes.iter().enumerate().filter(|&(id, _)| needed[id]) {
            moved[id] = program.ops.len();
            program.intervals.push(node.interval);
            program.ops.push(if is_own(id) {
                node.op.map(|operand| moved[operand])
            } else {
                carried.push(id);
                Op::Input(Input::Carried(carried.len() - 1))
            });
        }
        program.outputs = outputs.iter().map(|&id| moved[id]).collect();
        (program, carried)
    }

    pub(crate) fn reads(&self, input: Input) -> bool {
        self.ops.contains(&Op::Input(input))
    }

    /// The outputs at a column. `values` is room to work in.
    pub(crate) fn run<'v>(
        &'v self,
        sources: &Sources,
        at: [i32; 2],
        mut input: impl FnMut(Input) -> i32,
        values: &'v mut Vec<i32>,
    ) -> impl Iterator<Item = i32> + 'v {
        values.clear();
        for (&op, interval) in self.ops.iter().zip(&self.intervals) {
            let given = || match op {
                Op::Probe(probe, by) => {
                    probe.value(sources, at, by.map_or([0; 2], |by| by.map(|id| values[id])))
                }
                Op::Input(which) => input(which),
                _ => unreachable!("only inputs and probes are given"),
            };
            let value = op.value(|id| values[id], given);
            debug_assert!(
                (interval.low..=interval.high).contains(&value.into()),
                "{op:?} gave {value}"
            );
            values.push(value);
        }
        self.outputs.iter().map(|&id| values[id])
    }

    /// An interval around the first output, where `narrowed` gives those of some inputs.
    pub(crate) fn interval(&self, narrowed: impl Fn(Input) -> Option<Interval>) -> Interval {
        let mut intervals = self.intervals.clone();
        for (id, &op) in self.ops.iter().enumerate() {
            let found = match op {
                Op::Input(input) => narrowed(input),
                _ => op.interval(|operand| intervals[operand]),
            };
            intervals[id] = found.map_or(intervals[id], |found| found.intersection(intervals[id]));
        }
        intervals[self.outputs[0]]
    }
}
