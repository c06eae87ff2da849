//! From explicit formulas to a [`Program`].
//!
//! Each rewriting here is an identity of real numbers. What rounding does to the result is for `certify` to bound.

mod builder;
mod slopes;
mod translate;
mod tuning;

use std::collections::BTreeMap;
use std::hash::{Hash, Hasher};

use basis_runtime::__compiler::MOST_CONSTANTS;
use basis_runtime::__v4::Outline;
use siphasher::sip::SipHasher13;

use crate::algebra::Aim;
use crate::common::limits::Work;
use crate::compiled::program::{Break, Program};
use crate::compiled::steps::{Precision, Steps, Varies};
use crate::compiled::table::Table;
use crate::evaluate::Evaluator;
use crate::graph::{Choice, Id, Op};
use crate::number::{Interval, Number, Precise};
use crate::problem::Construction;
use crate::prove::{contact, is_at_end};
use crate::solve::{Forms, Ranges, Solver};
use translate::Translator;
use tuning::root::WORK;

/// Without parameters, an end value as near as this to 0 or 1 is as good as exact.
const NEGLIGIBLE: f64 = 1e-60;

/// The functions of a problem as a program, if their formulas allow one. `outline` is a table without cells.
pub(crate) fn lower(solver: &Solver, ranges: &Ranges, outline: &Table) -> Option<Program> {
    let problem = solver.problem;
    let is_unbounded = problem.parameters.iter().any(|parameter| parameter.origin.is_some());
    let is_solved_anew =
        problem.construction != Construction::Define && !problem.nonlinear_parameters().is_empty();
    if is_unbounded || is_solved_anew || problem.moving_domain.is_some() || problem.raising.is_some() {
        return None;
    }
    let sides = ranges.rounded.iter().chain([&ranges.domain]).map(|&[low, high]| Interval::new(low, high));
    let sides: Vec<Interval> = sides.collect();
    let solved = solver.solve(&ranges.generic(), NEGLIGIBLE / 1e10).ok()?;
    let task = |forms: &mut Forms| program(Translator::new(forms, sides.clone()), &solved, outline);
    let mut program = solver.exactly(ranges, Aim::Proof, Work::of(WORK), task)?;
    let conditions = program.conditions().len();
    program.outline.has_breaks = conditions > 0;
    let mut hasher = SipHasher13::new();
    format!("{:?}{:?}", program.steps, program.outputs).hash(&mut hasher);
    program.outline.fingerprint = hasher.finish();
    (program.constants().len() <= MOST_CONSTANTS && conditions <= u64::BITS as usize).then_some(program)
}

/// The steps for one node over these `sides`. The first of the numbers is its own, and the others must have values too.
pub(crate) fn lower_node(forms: &mut Forms, sides: &[Interval], node: Id) -> Option<(Steps, Vec<usize>)> {
    let mut translator = Translator::new(forms, sides.to_vec());
    let root = translator.step(node)?;
    Some((translator.builder.steps, [vec![root], translator.dropped].concat()))
}

fn program(mut translator: Translator, solved: &Evaluator, table: &Table) -> Option<Program> {
    let problem = translator.forms.problem;
    let mut function = |&node: &Id| {
        let factored = (problem.construction != Construction::Define).then(|| translator.factored(node));
        factored.flatten().or_else(|| translator.step(node))
    };
    let mut values: Vec<usize> = problem.functions.iter().map(&mut function).collect::<Option<_>>()?;
    let mut slopes =
        |steps: &[usize]| steps.iter().map(|&step| translator.builder.slope(step)).collect::<Vec<_>>();
    let first = slopes(&values);
    let second = slopes(&first);
    if translator.is_too_long() {
        return None;
    } else if table.shape.nonnegative {
        values.iter_mut().for_each(|value| *value = translator.builder.raised(*value));
    }
    let breaks = breaks(&mut translator);
    let (is_continuous, mut has_doubtful_end) = (breaks.values().all(|own| own.contact > 0), false);
    let [zeros, ones] =
        [0, 1].map(|value| exact_ends(translator.forms, solved, value, is_continuous, &mut has_doubtful_end));
    let Translator { builder, done, dropped, .. } = translator;
    let named = problem.declared.iter().filter_map(|(name, node)| Some((*done.get(node)?, name.clone())));
    let reach = [table.shape.domain; 3];
    let shape = basis_runtime::__v1::Shape { may_share: false, ..table.shape };
    Some(Program {
        steps: builder.steps,
        outputs: [values, first, second],
        dropped,
        breaks,
        has_doubtful_end,
        names: named.collect(),
        parameters: table.parameters.clone(),
        outline: Outline { shape, reach, zeros, ones, has_breaks: false, error: 0.0, fingerprint: 0 },
        promise: table.promise,
        facts: table.facts,
        precision: Precision::Double,
    })
}

fn breaks(translator: &mut Translator) -> BTreeMap<usize, Break> {
    let (problem, mut breaks) = (translator.forms.problem, BTreeMap::new());
    let graph = &problem.graph;
    // Inside a derivative, an `if` may stand for others that are taken elsewhere.
    let is_inside = |id: Id| graph[id].op.bound_variable().is_some() && graph.has_if(&[id]);
    let is_plain = !graph.parts(&problem.functions).into_iter().any(is_inside);
    for id in graph.parts(&problem.functions).into_iter().filter(|&id| graph[id].op == Op::If(Choice::Other))
    {
        let Some(&condition) = translator.done.get(&graph[id].arguments[0]) else { continue };
        let moves = translator.builder.steps.varies(condition) == Varies::WithT;
        let own = if is_plain && moves { contact(translator.forms, id) } else { 0 };
        let slope = translator.builder.slope(condition);
        let known = breaks.entry(condition).or_insert(Break { slope, contact: own });
        known.contact = own.min(known.contact);
    }
    if !is_plain {
        let all: Vec<usize> = (0..translator.builder.steps.len()).collect();
        let conditions = translator.builder.steps.conditions(&all);
        for condition in conditions {
            breaks.insert(condition, Break { slope: translator.builder.slope(condition), contact: 0 });
        }
    }
    breaks
}

/// For each end, the functions that have this value there, as bits. `is_doubtful` is set if one only seems to.
fn exact_ends(
    forms: &mut Forms,
    evaluator: &Evaluator,
    value: i64,
    is_continuous: bool,
    is_doubtful: &mut bool,
) -> [u16; 2] {
    let problem = forms.problem;
    problem.domain.map(|end| {
        let (sampled, mut set) = (evaluator.values(&problem.functions, &evaluator.constant(end)), 0);
        for (index, (&function, sampled)) in problem.functions.iter().zip(sampled).enumerate() {
            let miss = sampled.sub(&sampled.like(value as f64));
            let is_plain = miss.magnitude() < NEGLIGIBLE && problem.parameters.is_empty();
            if !miss.is_nonzero() && (is_plain || is_at_end(forms, function, (end, value), is_continuous)) {
                set |= 1 << index;
            } else {
                // What has only underflowed is computed as zero in any case.
                *is_doubtful |= miss.is_known() && !miss.is_nonzero() && miss.magnitude() > 1e-290;
            }
        }
        set
    })
}
