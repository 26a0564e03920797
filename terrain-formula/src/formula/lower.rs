//! Walks the trees of a terrain's formulas, and looks up their names.

use std::{
    collections::{BTreeMap, HashMap},
    rc::Rc,
};

use map_format::Hash;

use super::{
    Graph, Id, Input, Op, Probe, Stage,
    functions::{FUNCTIONS, Value},
    parse::{Span, Term, Tree, UNIT, is_name, parse},
};
use crate::{
    FormulaError, Problem,
    error::{Step, key},
    noise::{Kind, MAX_OCTAVES, MAX_WAVELENGTH, Noise, Noise3},
};

/// The terms within terms, counted through every field. It bounds the stack.
const MAX_DEPTH: usize = 200;
/// A field is gone through again under each warp, so this bounds the time.
const MAX_VISITS: usize = 100_000;

const INPUTS: [(&str, Input); 5] = [
    ("height", Input::Height),
    ("slope", Input::Slope),
    ("river", Input::River),
    ("y", Input::Y),
    ("depth", Input::Depth),
];

const NOISES: [(&str, Option<Kind>); 5] = [
    ("noise", Some(Kind::Plain)),
    ("ridged", Some(Kind::Ridged)),
    ("cells", Some(Kind::Cells)),
    ("eroded", Some(Kind::Eroded)),
    ("noise3", None),
];

type Result<T> = std::result::Result<T, FormulaError>;
/// How far the position is moved along X and Z.
type Warp = Option<[Id; 2]>;

/// Why a field or an image cannot have this name, if it cannot.
pub(crate) fn is_reserved(name: &str) -> Option<Problem> {
    if !is_name(name) {
        return Some(Problem::misuse(
            "a formula cannot spell this name; use letters, digits and `_`",
        ));
    }
    let is_taken = name == "hollow" || INPUTS.iter().any(|input| input.0 == name);
    is_taken
        .then(|| Problem::misuse(format!("`{name}` already has a meaning; choose another name")))
}

/// One formula.
struct Text<'a> {
    key: Vec<Step>,
    text: &'a str,
    tree: Tree<'a>,
    /// Seeds its noise.
    hash: Hash,
}

impl Text<'_> {
    fn fault(&self, span: &Span, problem: Problem) -> FormulaError {
        problem.inside(&self.key, self.text, span.clone())
    }
}

/// Compiles formulas into one graph.
pub(crate) struct Lowering<'a> {
    pub(crate) graph: Graph,
    seed: Hash,
    fields: BTreeMap<&'a str, Rc<Text<'a>>>,
    images: Vec<&'a str>,
    values: HashMap<(&'a str, Warp), Value>,
    /// The index of the noise that each call has made, by its seed.
    noises: HashMap<Hash, usize>,
    /// The formulas that are being compiled, each for the one before it.
    path: Vec<&'a str>,
    /// The last stage whose inputs the formula may read.
    stage: Stage,
    depth: usize,
    visits: usize,
}

impl<'a> Lowering<'a> {
    /// `images` names those of the graph's sources.
    pub(crate) fn new(
        graph: Graph,
        seed: Hash,
        fields: &'a BTreeMap<String, String>,
        images: Vec<&'a str>,
    ) -> Result<Self> {
        let parsed = |(name, text): (&'a String, &'a String)| {
            Ok((&**name, Rc::new(read(key(&["fields", name]), text, seed.with_name(name))?)))
        };
        let fields = fields.iter().map(parsed).collect::<Result<_>>()?;
        let (values, noises, path) = Default::default();
        let stage = Stage::Relief;
        Ok(Self { graph, seed, fields, images, values, noises, path, stage, depth: 0, visits: 0 })
    }

    /// Compiles the formula of the ground.
    pub(crate) fn height(&mut self, text: &'a str) -> Result<Id> {
        let text = read(key(&["height"]), text, self.seed.with_name("height"))?;
        self.root("height", &text, Stage::Relief, Graph::number)
    }

    /// Compiles a condition to its margin. `name` seeds its noise.
    pub(crate) fn condition(
        &mut self,
        key: Vec<Step>,
        name: &str,
        text: &'a str,
        stage: Stage,
    ) -> Result<Id> {
        self.root("", &read(key, text, self.seed.with_name(name))?, stage, Graph::condition)
    }

    /// Compiles a field or an image for its own sake. A condition gives 0 or 1. A constant gives nothing,
    /// since it may be a wavelength or a coordinate, too large for a number.
    pub(crate) fn named(&mut self, name: &'a str) -> Result<Option<Id>> {
        let tree = Tree(vec![(Term::Name(name), 0..name.len())]);
        let text = Text { key: key(&["fields", name]), text: name, tree, hash: self.seed };
        self.root("", &text, Stage::Voxel, |graph, value| {
            value.id().map(|_| graph.number(value)).transpose()
        })
    }

    fn root<T>(
        &mut self,
        name: &'a str,
        text: &Text<'a>,
        stage: Stage,
        convert: fn(&mut Graph, Value) -> std::result::Result<T, Problem>,
    ) -> Result<T> {
        (self.path, self.stage) = (vec![name], stage);
        let whole = text.tree.0.len() - 1;
        let value = self.term(text, whole, None)?;
        convert(&mut self.graph, value)
            .map_err(|problem| text.fault(&text.tree.0[whole].1, problem))
    }

    fn term(&mut self, text: &Text<'a>, index: usize, warp: Warp) -> Result<Value> {
        let (term, span) = &text.tree.0[index];
        let fault = |problem| text.fault(span, problem);
        (self.depth, self.visits) = (self.depth + 1, self.visits + 1);
        let cure = "use fewer terms, or group them with brackets";
        Problem::within(self.depth, MAX_DEPTH, "terms within terms", cure).map_err(fault)?;
        Problem::within(self.visits, MAX_VISITS, "terms", "warp less").map_err(fault)?;
        let value = match term {
            &Term::Constant(value) => Ok(Value::Constant(value)),
            Term::Name(name) if self.fields.contains_key(name) => {
                self.field(text, span, name, warp)
            }
            Term::Name(name) => self.name(name, warp).map_err(fault),
            Term::Call("warp", arguments) => self.warp(text, span, arguments, warp),
            Term::Call(name, arguments) => {
                let mut values = Vec::new();
                for &argument in arguments {
                    values.push(self.term(text, argument, warp)?);
                }
                self.call(text, index, name, &values, warp).map_err(|problem| match problem {
                    Problem::DivisionByZero { .. } => {
                        text.fault(&text.tree.0[arguments[1]].1, problem)
                    }
                    _ => fault(problem),
                })
            }
        };
        self.depth -= 1;
        value
    }

    fn field(&mut self, user: &Text, span: &Span, name: &'a str, warp: Warp) -> Result<Value> {
        // A value of too late a stage is gone through again, to find the term that is at fault.
        let suits =
            |value: &&Value| value.id().is_none_or(|id| self.graph.nodes[id].stage <= self.stage);
        if let Some(&value) = self.values.get(&(name, warp)).filter(suits) {
            return Ok(value);
        } else if let Some(cycle) = self.cycle(name) {
            return Err(user.fault(span, cycle));
        }
        let text = self.fields[name].clone();
        self.path.push(name);
        let value = self.term(&text, text.tree.0.len() - 1, warp)?;
        self.path.pop();
        self.values.insert((name, warp), value);
        Ok(value)
    }

    fn cycle(&self, name: &str) -> Option<Problem> {
        let start = self.path.iter().position(|&other| other == name)?;
        Some(Problem::Cycle(
            self.path[start..].iter().chain([&name]).map(|&name| name.into()).collect(),
        ))
    }

    fn name(&mut self, name: &str, warp: Warp) -> std::result::Result<Value, Problem> {
        if let Some(index) = self.images.iter().position(|&image| image == name) {
            return self.graph.push(Op::Probe(Probe::Image(index), warp)).map(Value::Number);
        } else if let Some(cycle) = self.cycle(name) {
            return Err(cycle);
        } else if let Some(&(_, input)) = INPUTS.iter().find(|input| input.0 == name) {
            return self.input(name, input, warp);
        } else if ["x", "z"].contains(&name) {
            return Err(Problem::misuse(format!(
                "a formula cannot read `{name}`, which outgrows a number; use noise, an image or `distance(0, 0)`"
            )));
        }
        let known = self.fields.keys().chain(&self.images).copied();
        Err(Problem::unknown("field", name, known.chain(INPUTS.map(|input| input.0))))
    }

    fn input(
        &mut self,
        name: &str,
        input: Input,
        warp: Warp,
    ) -> std::result::Result<Value, Problem> {
        let id = self.graph.push(Op::Input(input))?;
        let why = match self.graph.nodes[id].stage {
            Stage::Voxel if self.stage < Stage::Voxel => {
                "differs from voxel to voxel; use it only in `hollow`"
            }
            Stage::Surface if self.stage < Stage::Surface => {
                "follows from `height`; use it only in biomes and `hollow`"
            }
            _ if warp.is_some() && input != Input::Y => "cannot be warped; move it out of `warp`",
            _ => return Ok(Value::Number(id)),
        };
        Err(Problem::misuse(format!("`{name}` {why}")))
    }

    fn warp(
        &mut self,
        text: &Text<'a>,
        span: &Span,
        arguments: &[usize],
        outer: Warp,
    ) -> Result<Value> {
        let fault = |problem| text.fault(span, problem);
        let &[inner, x, z] = arguments else { return Err(fault(super::functions::usage("warp"))) };
        let mut by = [x, z];
        for (axis, offset) in by.iter_mut().enumerate() {
            let value = self.term(text, *offset, outer)?;
            *offset = self.graph.number(value).map_err(fault)?;
            if self.graph.nodes[*offset].stage == Stage::Voxel {
                let why =
                    "a warp moves whole columns; keep `y`, `depth` and `noise3` out of its offsets";
                return Err(fault(Problem::misuse(why)));
            } else if let Some(outer) = outer {
                *offset = self.graph.push(Op::Add(outer[axis], *offset)).map_err(fault)?;
            }
        }
        self.term(text, inner, Some(by))
    }

    fn call(
        &mut self,
        text: &Text,
        index: usize,
        name: &str,
        values: &[Value],
        warp: Warp,
    ) -> std::result::Result<Value, Problem> {
        let Some(&(_, kind)) = NOISES.iter().find(|noise| noise.0 == name) else {
            if is_name(name) && FUNCTIONS.iter().all(|function| function.0 != name) {
                return Err(Problem::unknown("function", name, FUNCTIONS.iter().map(|f| f.0)));
            }
            return self.graph.call(name, values, warp);
        };
        let (wavelength, octaves) = match *values {
            [Value::Constant(wavelength)] => (wavelength, UNIT),
            [Value::Constant(wavelength), Value::Constant(octaves)] if octaves % UNIT == 0 => {
                (wavelength, octaves)
            }
            _ => return Err(super::functions::usage(name)),
        };
        Problem::in_range("the wavelength", wavelength as f64 / UNIT as f64, [1, MAX_WAVELENGTH])?;
        Problem::in_range("the number of octaves", (octaves / UNIT) as f64, [1, MAX_OCTAVES])?;
        let (wavelength, octaves) = ((wavelength >> 24) as u32, (octaves / UNIT) as u32);

        // Only calls of noise are counted, so that other edits to a formula move no noise.
        let is_noise = |term: &Term| matches!(term, Term::Call(name, _) if NOISES.iter().any(|n| n.0 == *name));
        let hash =
            text.hash.with(text.tree.0[..index].iter().filter(|t| is_noise(&t.0)).count() as u32);
        let sources = &mut self.graph.sources;
        let index = *self.noises.entry(hash).or_insert_with(|| match kind {
            Some(kind) => {
                sources.noises.push(Noise::new(kind, hash, wavelength, octaves));
                sources.noises.len() - 1
            }
            None => {
                sources.noises3.push(Noise3::new(hash, wavelength, octaves));
                sources.noises3.len() - 1
            }
        });
        crate::noise::check_cost(&sources.noises, &sources.noises3)?;
        match kind {
            Some(_) => self.graph.push(Op::Probe(Probe::Noise(index), warp)).map(Value::Number),
            None => self.input(name, Input::Noise3(index), warp),
        }
    }
}

fn read(key: Vec<Step>, text: &str, hash: Hash) -> Result<Text<'_>> {
    let tree = parse(text).map_err(|(problem, span)| problem.inside(&key, text, span))?;
    Ok(Text { key, text, tree, hash })
}
