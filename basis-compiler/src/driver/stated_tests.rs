//! A spec's relations as arithmetic on the functions' values, for the tests that travel with a generated type.

use crate::common::limits::PRECISIONS;
use crate::compiled::{Formula, StatedRelation};
use crate::evaluate::Evaluator;
use crate::graph::{Id, Op};
use crate::number::{Ball, Exact, Number};
use crate::problem::obligation::Relation;
use crate::problem::statement::{Condition, Content, Statement};
use crate::solve::{Ranges, Solver};

/// Arbitrary places in the domain, as fractions of it.
const PLACES: [f64; 3] = [0.137, 0.462, 0.891];
/// The most operations that one test is written with.
const MOST_OPERATIONS: usize = 200;
/// A function is not asked for its value within this fraction of the domain of a break. Rounding may cross it.
const NEAR_BREAK: f64 = 1e-9;

/// The relations that hold at `point`, and need no more than a generated type offers.
pub(super) fn relations(solver: &Solver, ranges: &Ranges, point: &[Ball]) -> Vec<StatedRelation> {
    let evaluator = solver.evaluator(point, PRECISIONS[2]);
    let domain = solver.outer_domain(point);
    let [start, end] = ranges.domain;
    let mut relations = Vec::new();
    for statement in &solver.problem.statements {
        let Content::Relation(links) = &statement.content else { continue };
        for link in links {
            let is_of_t = link.sides.iter().any(|&side| !solver.problem.graph[side].free.is_empty());
            let ts = PLACES
                .map(|fraction| evaluator.number(solver.outer_t(start + fraction * (end - start), point)));
            let allowed = ts.into_iter().filter(|t| applies(solver, statement, &evaluator, t));
            for t in allowed.take(if is_of_t { PLACES.len() } else { 1 }) {
                let mut writer =
                    Writer { solver, ranges, evaluator: &evaluator, domain: &domain, t, operations: 0 };
                relations.extend(writer.operation('-', [link.sides[1], link.sides[0]]).map(|excess| {
                    StatedRelation {
                        text: statement.text.clone(),
                        is_equation: link.relation == Relation::Zero,
                        excess,
                    }
                }));
            }
        }
    }
    relations
}

/// Whether the statement's conditions are met at `t`, and at the evaluator's parameters.
fn applies(solver: &Solver, statement: &Statement, evaluator: &Evaluator, t: &Ball) -> bool {
    let is_met = |condition: &Condition| match *condition {
        Condition::Bound(index, bound) => {
            let value = solver.problem.parameters[index].outer(evaluator.parameters[index].to_f64());
            bound.admits(&evaluator.number(value), &evaluator.constant(bound.value))
        }
        Condition::Constant(constant, bound) => {
            bound.admits(&evaluator.constant(constant), &evaluator.constant(bound.value))
        }
        Condition::Tie(..) => false,
    };
    statement.conditions.iter().all(is_met)
        && statement.on_t.iter().all(|bound| bound.admits(t, &evaluator.constant(bound.value)))
}

struct Writer<'a> {
    solver: &'a Solver<'a>,
    ranges: &'a Ranges,
    evaluator: &'a Evaluator<'a>,
    /// What the problem's own variable is mapped by, as [`Solver::outer_domain`] gives it.
    domain: &'a [Ball; 2],
    t: Ball,
    operations: usize,
}

impl Writer<'_> {
    fn operation(&mut self, sign: char, [a, b]: [Id; 2]) -> Option<Formula> {
        self.operations += 1;
        (self.operations <= MOST_OPERATIONS).then_some(())?;
        Some(Formula::Operation(sign, Box::new([self.formula(a)?, self.formula(b)?])))
    }

    fn formula(&mut self, id: Id) -> Option<Formula> {
        let node = &self.solver.problem.graph[id];
        match (&node.op, &node.arguments[..]) {
            _ if !node.has_unknown => self.number(id).map(|value| Formula::Number(value.to_f64())),
            (&Op::Unknown { function, order: order @ ..=2 }, &[at]) => {
                let t = self.number(at).filter(|t| self.is_promised(order, t))?;
                Some(Formula::Function { function, order, t: t.to_f64() })
            }
            (Op::Add, &[a, b]) => self.operation('+', [a, b]),
            (Op::Sub, &[a, b]) => self.operation('-', [a, b]),
            (Op::Mul, &[a, b]) => self.operation('*', [a, b]),
            (Op::Div, &[a, b]) => self.operation('/', [a, b]),
            (Op::Square, &[a]) => self.operation('*', [a, a]),
            (Op::Neg, &[a]) => {
                Some(Formula::Operation('*', Box::new([Formula::Number(-1.0), self.formula(a)?])))
            }
            _ => None,
        }
    }

    /// The value of an expression that can be evaluated as it was written.
    fn number(&self, id: Id) -> Option<Ball> {
        let graph = &self.solver.problem.graph;
        let is_plain = |id: Id| {
            matches!(graph[id].op, Op::Exact(_) | Op::Pi | Op::Parameter(_) | Op::Variable(_) | Op::Call(_))
                || matches!(graph[id].op, Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Neg | Op::Square)
        };
        let value = graph
            .parts(&[id])
            .into_iter()
            .all(is_plain)
            .then(|| self.evaluator.values(&[id], &self.t).swap_remove(0))?;
        let is_sharp = value.radius() <= f64::EPSILON * f64::EPSILON * value.magnitude();
        Some(value).filter(|value| is_sharp && value.to_f64().is_finite())
    }

    fn is_promised(&self, order: usize, t: &Ball) -> bool {
        let [origin, far] = self.domain;
        let inner = t.sub(origin).div(&far.sub(origin)).to_f64();
        let ([start, end], promise) = (self.ranges.domain, self.ranges.promise());
        let is_near =
            |place: &Exact| (place.to_ball(64).to_f64() - inner).abs() <= NEAR_BREAK * (end - start);
        // Beside a branch point the errors are relative to each piece, which the tests do not know.
        let is_smooth = !promise.is_local(2) || order == 0 && promise.covers(2, [inner; 2]);
        promise.covers(order, [inner; 2])
            && is_smooth
            && !self.solver.problem.graph.breaks.iter().any(is_near)
    }
}
