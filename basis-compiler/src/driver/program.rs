//! When a basis becomes a program, and the whole way there for one that no table can hold.

use basis_runtime::Claim;

use super::certificate::{self, Findings};
use super::setup::{Errors, problem, with_work};
use super::tuning::program::COST_OF_TABLE;
use super::{comparison, outline, program_claims, remarks, result};
use crate::certify::{self, Bounds, Verdict};
use crate::common::limits::Work;
use crate::compiled::program::Program;
use crate::compiled::table::Table;
use crate::compiled::{Compiled, Form};
use crate::graph::{Node, Op};
use crate::lower::lower;
use crate::problem::Problem;
use crate::problem::obligation::Subject;
use crate::problem::promise::{MARGIN_EXPONENT, Promise, SMOOTH};
use crate::regularise::Generators;
use crate::solve::{Ranges, Solver};
use crate::special::TABLE;
use crate::syntax::ast;

/// What may be given up at a branch point, in turn: from which order on, and the exponent of the margin. A base such as
/// 1 − tᵖ cancels there, and its derivatives lose digits although they are finite.
const CONCESSIONS: [(usize, i32); 5] =
    [(SMOOTH, MARGIN_EXPONENT), (2, MARGIN_EXPONENT), (1, MARGIN_EXPONENT), (1, -16), (1, -8)];

/// Takes out of a program's promise the ends at which a derivative is unbounded, and makes a concession. It says
/// whether that changes anything.
fn set_promise(program: &mut Program, ranges: &Ranges, (order, margin_exponent): (usize, i32)) -> bool {
    let (unbounded, is_branch) =
        (certify::singular_orders(program, ranges), certify::has_branch_point(program, ranges));
    let singular_from =
        [0, 1].map(|end| if is_branch[end] { unbounded[end].min(order) } else { unbounded[end] });
    let usual = Promise { singular_from, ..ranges.promise() };
    let reach = |order: usize| {
        [0, 1].map(|end| if usual.holds_at(order, end) { usual.domain[end] } else { usual.edge(end) })
    };
    program.outline.reach = [0, 1, 2].map(reach);
    let promise = Promise { margin_exponent, ..usual };
    std::mem::replace(&mut program.promise, promise) != promise && is_branch.contains(&true)
}

/// The verdict for the first of these concessions that is enough.
fn bound(program: &mut Program, ranges: &Ranges, concessions: &[(usize, i32)]) -> Verdict {
    for (index, &concession) in concessions.iter().enumerate() {
        let is_new = set_promise(program, ranges, concession) || index == 0;
        match is_new.then(|| certify::bound(program, ranges)) {
            None | Some(Verdict::Missed) => {}
            Some(verdict) => {
                program.outline.error = if let Verdict::Proved(bounds) = verdict {
                    bounds.rounded_up()[0]
                } else {
                    program.promise.budget()[0]
                };
                return verdict;
            }
        }
    }
    Verdict::Missed
}

fn is_cheap(program: &Program) -> bool {
    program.cost() <= COST_OF_TABLE * program.outputs[0].len()
}

/// A program that is cheaper than a table would be, and promises as much.
pub(super) fn if_cheap(solver: &Solver, ranges: &Ranges, outline: &Table) -> Option<(Program, Bounds)> {
    let problem = solver.problem;
    let is_expensive =
        |node: &Node| matches!(node.op, Op::Call(row) if !node.free.is_empty() && !TABLE[row].is_root());
    // What was rewritten has promises of its own, such as which side a break belongs to.
    if problem.as_written != problem.functions || problem.graph.contains(&problem.functions, is_expensive) {
        return None;
    }
    let mut program =
        lower(solver, ranges, outline).filter(|program| is_cheap(program) && !program.has_doubtful_end)?;
    let Verdict::Proved(bounds) = bound(&mut program, ranges, &CONCESSIONS[..1]) else { return None };
    (0..2)
        .all(|end| program.promise.singular_from[end] >= ranges.singular_from[end])
        .then_some((program, bounds))
}

/// A spec's formulas as they are written, with their program.
pub(crate) struct Explicit {
    basis: ast::Basis,
    /// What the certificate is to say of narrowed ranges.
    pub(super) remark: Option<String>,
    problem: Problem,
    ranges: Ranges,
    program: Program,
}

/// The same, once the program is known to keep its promise.
pub(crate) struct Bounded {
    explicit: Explicit,
    /// There are none if they hold only at some values of the parameters.
    bounds: Option<Bounds>,
    claims: program_claims::Claims,
}

impl Explicit {
    pub(crate) fn new(basis: &ast::Basis) -> Option<Self> {
        let problem = problem(basis, Generators::Explicit).ok()?;
        let (ranges, program) = with_work(&problem, Work::new(0), |solver| {
            let ranges = Ranges::new(solver).ok()?;
            let program = lower(solver, &ranges, &outline::new(solver, &ranges).ok()?)?;
            Some((ranges, program))
        })?;
        Some(Self { basis: basis.clone(), remark: None, problem, ranges, program })
    }

    pub(super) fn nonlinear_parameters(&self) -> usize {
        self.problem.nonlinear_parameters().len()
    }

    /// Whether a table may take long to prove, and is then not worth the wait.
    pub(super) fn may_spare_work(&self) -> bool {
        let graph = &self.problem.graph;
        let is_root =
            |node: &Node| matches!(node.op, Op::Call(row) if TABLE[row].is_root() && !node.free.is_empty());
        match self.nonlinear_parameters() {
            0 => false,
            1 => is_cheap(&self.program) || graph.contains(&self.problem.functions, is_root),
            _ => true,
        }
    }

    /// Whether the bound keeps the promise at a few points, without which there is no hope for it.
    pub(super) fn holds_at_points(mut self) -> bool {
        set_promise(&mut self.program, &self.ranges, CONCESSIONS[CONCESSIONS.len() - 1]);
        certify::holds_at_points(&self.program, &self.ranges)
    }

    /// With `may_concede`, it may promise less at a branch point than a table would.
    pub(crate) fn bounded(mut self, may_concede: bool) -> Option<Bounded> {
        let bounds = match bound(
            &mut self.program,
            &self.ranges,
            if may_concede { &CONCESSIONS } else { &CONCESSIONS[..1] },
        ) {
            Verdict::Proved(bounds) => Some(bounds),
            Verdict::Checked => None,
            Verdict::Missed => return None,
        };
        let claims =
            program_claims::by_form(&self.basis, &self.problem, &self.ranges, self.program.is_continuous());
        Some(Bounded { explicit: self, bounds, claims })
    }
}

impl Bounded {
    #[cfg(test)]
    pub(crate) fn into_parts(self) -> (Problem, Program) {
        (self.explicit.problem, self.explicit.program)
    }

    /// Whether every grade will be proved, unless a claim turns out to be false.
    pub(super) fn is_complete(&self) -> bool {
        self.bounds.is_some() && self.claims.unproved().is_empty()
    }

    pub(super) fn compile(self) -> Result<Compiled, Errors> {
        let Self { explicit: Explicit { basis, remark, problem, ranges, program }, bounds, claims } = self;
        let basis = &basis;
        let compile = |solver: &Solver| {
            claims.prove_at_points(basis)?;
            comparison::of_program(solver, &ranges, &program).map_err(|error| vec![error])?;
            let mut unproved = claims.unproved();
            // The code clamps negative values to zero, so its bound rests on that claim.
            if unproved.contains(&Subject::Claim(Claim::Nonnegative)) {
                unproved.insert(Subject::Claim(Claim::Accuracy));
            }
            let unproved = unproved
                .into_iter()
                .map(|subject| (subject, "stops, since neither algebra nor intervals settle it"));
            let inaccurate = bounds
                .is_none()
                .then_some((Subject::Claim(Claim::Accuracy), "stops, since it ran out of work"));
            let findings = Findings {
                statements: claims.statements,
                shortfalls: unproved.chain(inaccurate).map(|(subject, why)| (subject, why.into())).collect(),
                fallback: "It is made at the defaults and at corners of the ranges.",
                exact: claims.exact,
                remarks: remark.into_iter().chain(remarks::on_program(&problem, &program)).collect(),
                bounds: bounds.map_or(program.promise.budget(), Bounds::rounded_up),
            };
            let certificate = certificate::assemble(&problem, findings)?;
            result::compiled(basis, solver, &ranges, certificate, Form::Program(program))
        };
        with_work(&problem, Work::new(1), compile).map_err(|errors| basis.in_context(errors))
    }
}
