//! The parts of a table that do not come from the fit: its shape, its parameters, and the formulas of a moving domain.

use basis_runtime::__v1::Shape;
use basis_runtime::__v2::Step;
use basis_runtime::__v4::Facts;
use basis_runtime::Claim;

use super::setup::INSIDE_CORNER;
use crate::common::diagnostic::{Code, Diagnostic};
use crate::common::limits::PRECISIONS;
use crate::compiled::table::Table;
use crate::evaluate::Evaluator;
use crate::graph::{Id, Op};
use crate::number::{Ball, Number};
use crate::solve::{Ranges, Solver, between};

/// The limit on the length of the formula for one end of a domain.
const MOST_STEPS: usize = 64;

pub(super) fn new(solver: &Solver, ranges: &Ranges) -> Result<Table, Diagnostic> {
    let problem = solver.problem;
    let evaluator = solver.evaluator(&[], PRECISIONS[2]);
    let [nonnegative, sum_to_one] =
        [Claim::Nonnegative, Claim::PartitionOfUnity].map(|claim| problem.claim_location(claim).is_some());
    let formula = |end: Id| {
        let mut steps = Vec::new();
        write(solver, &evaluator, end, &mut steps, 0).map(|()| steps).ok_or_else(|| {
            Diagnostic::new(Code::Limit, problem.domain_location, "an end of the domain may only add, subtract, multiply and divide parameters, a few times")
                .help("`new` works the ends out, and has no other functions; make the end itself the parameter, or scale `t` in the formulas")
        })
    };
    let domain =
        problem.moving_domain.map(|[start, end]| Ok([formula(start)?, formula(end)?])).transpose()?;
    for corner in ranges.corners().filter(|_| domain.is_some()) {
        let [start, end] = solver.outer_domain(&between([&corner, &ranges.generic()], INSIDE_CORNER));
        if end.sub(&start).bounds().low <= 0.0 {
            let message = format!(
                "the domain must start below its end, but does not near {}",
                solver.describe(&corner)
            );
            return Err(Diagnostic::new(Code::Syntax, problem.domain_location, message));
        }
    }
    Ok(Table {
        shape: Shape {
            count: problem.functions.len(),
            domain: ranges.domain,
            nonnegative,
            sum_to_one,
            may_share: domain.is_none(),
        },
        parameters: ranges.parameters.clone(),
        cells: Vec::new(),
        promise: ranges.promise(),
        facts: Facts {
            widening: problem.widening,
            is_polynomial: problem.graph.are_polynomials(&problem.generator_nodes()),
        },
        group: problem.group.clone(),
        origins: problem.parameters.iter().map(|parameter| parameter.origin).collect(),
        domain,
    })
}

/// Appends the formula for `id`, if `new` can follow it.
fn write(solver: &Solver, evaluator: &Evaluator, id: Id, steps: &mut Vec<Step>, depth: usize) -> Option<()> {
    let (problem, node) = (solver.problem, &solver.problem.graph[id]);
    let number = |value: f64| Step::Number([value, 0.0]);
    let (before, operands, last) = match (&node.op, &node.arguments[..]) {
        _ if steps.len().max(depth) > MOST_STEPS => return None,
        _ if !problem.graph.has_parameters(&[id]) => {
            (vec![], vec![], Step::Number(Some(evaluator.constant(id)).filter(Ball::is_known)?.to_pair()))
        }
        // The graph has an unbounded parameter p as origin + 1/q.
        (&Op::Parameter(index), _) => match problem.parameters[index].origin {
            Some(origin) => {
                (vec![number(1.0), Step::Parameter(index), number(origin), Step::Sub], vec![], Step::Div)
            }
            None => (vec![], vec![], Step::Parameter(index)),
        },
        (Op::Add, operands) => (vec![], operands.to_vec(), Step::Add),
        (Op::Sub, operands) => (vec![], operands.to_vec(), Step::Sub),
        (Op::Mul, operands) => (vec![], operands.to_vec(), Step::Mul),
        (Op::Div, operands) => (vec![], operands.to_vec(), Step::Div),
        (Op::Neg, &[operand]) => (vec![number(0.0)], vec![operand], Step::Sub),
        (Op::Square, &[operand]) => (vec![], vec![operand; 2], Step::Mul),
        _ => return None,
    };
    steps.extend(before);
    operands.into_iter().try_for_each(|operand| write(solver, evaluator, operand, steps, depth + 1))?;
    steps.push(last);
    Some(())
}

/// `Default` cannot fail, so a domain that moves must be usable there.
pub(super) fn check_domain(solver: &Solver, ranges: &Ranges, table: &Table) -> Result<(), Diagnostic> {
    let defaults: Vec<f64> = ranges.parameters.iter().map(|parameter| parameter.default).collect();
    table.at(&defaults).map(drop).map_err(|error| {
        Diagnostic::new(Code::Limit, solver.problem.domain_location, format!("the defaults will not do: {error}"))
            .help("the functions need pieces that are tiny beside their distance from zero; keep the domain fixed, and scale `t` instead")
    })
}
