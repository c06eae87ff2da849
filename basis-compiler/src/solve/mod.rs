//! Encloses the basis's coefficients: in balls at one point of the parameters, or in models over a box of them.

mod coefficients;
mod dependence;
mod exact;
mod explain;
mod raise;
mod ranges;
pub(crate) mod system;
mod trouble;

use std::cell::{Cell, RefCell};

use basis_runtime::Claim;

use crate::common::diagnostic::brief;
use crate::common::limits::{Exhausted, PRECISIONS, Work};
use crate::evaluate::{Evaluator, Fault, Machine};
use crate::number::{Ball, Number, Precise};
use crate::problem::Problem;
pub(crate) use coefficients::{abscissae, collocate, solve_coefficients};
pub(crate) use exact::Forms;
pub(crate) use explain::undefined;
pub(crate) use ranges::Ranges;
use system::known_values;
pub(crate) use system::sample_point;

/// A value for each parameter.
pub(crate) type Point = Vec<Ball>;

/// The point `fraction` of the way from the first end to the second.
pub(crate) fn between([from, to]: [&[Ball]; 2], fraction: f64) -> Point {
    from.iter().zip(to).map(|(from, to)| from.add(&to.sub(from).times(fraction))).collect()
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Failure {
    Undefined {
        fault: Fault,
        t: f64,
    },
    /// The equations have too low a rank. They may also contradict one another.
    Deficient,
    /// They have full rank, and this one is not met.
    Inconsistent {
        equation: usize,
    },
    /// `integrate` would divide by a zero integral.
    NoArea {
        step: usize,
        function: usize,
    },
    /// The system for the abscissae of linear precision may be singular in the box.
    NoAbscissae,
    /// The enclosures are too wide at this precision.
    Imprecise,
    Exhausted,
}

impl Failure {
    /// Whether formulas that are 0/0 at a point can fail in this way, so that the functions may still have a limit there.
    pub(crate) fn may_leave_limit(&self) -> bool {
        matches!(self, Self::Undefined { .. } | Self::Deficient | Self::NoArea { .. })
    }
}

impl From<Exhausted> for Failure {
    fn from(_: Exhausted) -> Self {
        Self::Exhausted
    }
}

pub(crate) struct Solver<'m> {
    pub problem: &'m Problem,
    pub machine: &'m Machine<'m>,
    /// Which of [`PRECISIONS`] to try first. It is kept, since neighbouring points need about the same.
    first_precision: Cell<usize>,
    /// The last few solutions, since the proof, the fit and the certificate each come back to the same points.
    recent: RefCell<Vec<Solved>>,
}

/// The coefficients at one point and precision.
struct Solved {
    point: Point,
    bits: u32,
    coefficients: Vec<Vec<Ball>>,
}

/// How many solutions are kept.
const REMEMBERED: usize = 8;

impl<'m> Solver<'m> {
    pub(crate) fn new(problem: &'m Problem, machine: &'m Machine<'m>) -> Self {
        Self { problem, machine, first_precision: Cell::new(0), recent: RefCell::default() }
    }

    /// Runs `task` on each fraction of `items`, with a solver and a thread of its own.
    pub(crate) fn in_chunks<I: Sync, T: Send>(
        &self,
        items: &[I],
        task: impl Fn(&Solver, &[I]) -> T + Sync,
    ) -> Vec<T> {
        if items.len() == 1 {
            return vec![task(self, items)];
        }
        let problem = self.problem;
        self.machine.in_chunks(items, |machine, items| task(&Solver::new(problem, machine), items))
    }

    /// `task` for each item in order, shared out among threads.
    pub(crate) fn each<I: Sync, T: Send>(
        &self,
        items: &[I],
        task: impl Fn(&Solver, &I) -> T + Sync,
    ) -> Vec<T> {
        let all =
            |solver: &Solver, items: &[I]| items.iter().map(|item| task(solver, item)).collect::<Vec<T>>();
        self.in_chunks(items, all).into_iter().flatten().collect()
    }

    pub(crate) fn evaluator(&self, point: &[Ball], bits: u32) -> Evaluator<'m> {
        Evaluator::new(self.machine, bits, point.iter().map(|value| value.with_bits(bits)).collect())
    }

    /// An evaluator of the basis functions, which are enclosed to within about `goal`.
    pub(crate) fn solve(&self, point: &[Ball], goal: f64) -> Result<Evaluator<'m>, Failure> {
        self.attempt(point, goal, Ok)
    }

    /// Runs `task` on a solution that is within `goal`, and again at each higher precision while that may cure a failure.
    pub(crate) fn attempt<T>(
        &self,
        point: &[Ball],
        goal: f64,
        mut task: impl FnMut(Evaluator<'m>) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let mut failure = Failure::Imprecise;
        for (level, &bits) in PRECISIONS.iter().enumerate().skip(self.first_precision.get()) {
            let outcome = self.solve_at(point, bits).and_then(|(solution, noise)| {
                if noise > goal {
                    return Err(Failure::Imprecise);
                }
                // The next point starts at the lowest precision that would have met the goal here.
                let spare_bits = libm::log2(goal / noise.max(f64::MIN_POSITIVE));
                let would_do = |&lower: &usize| f64::from(bits - PRECISIONS[lower]) < spare_bits;
                self.first_precision.set((0..level).find(would_do).unwrap_or(level));
                task(solution)
            });
            self.machine.work.check()?;
            match outcome {
                Err(Failure::Inconsistent { .. }) | Ok(_) => return outcome,
                // A pole in `t` does not move with the precision, and is costly to find again.
                Err(Failure::Undefined { fault, .. })
                    if level >= 1 && !self.machine.graph.is_constant(fault.node) =>
                {
                    return outcome;
                }
                Err(other) => failure = other,
            }
        }
        Err(failure)
    }

    /// The solution, and how wide the enclosures of the functions and of the redundant equations are.
    pub(crate) fn solve_at(&self, point: &[Ball], bits: u32) -> Result<(Evaluator<'m>, f64), Failure> {
        let problem = self.problem;
        let mut evaluator = self.evaluator(point, bits);
        self.recall_or_solve(&mut evaluator)?;
        let values = known_values(&evaluator, &problem.watched(), &sample_point(problem, &evaluator, 0))?;
        let leftovers = evaluator.coefficients[problem.leftover_row()].iter().map(Ball::magnitude);
        let noise = leftovers.chain(values.iter().map(Ball::radius)).fold(0.0, f64::max);
        Ok((evaluator, noise))
    }

    /// Fills in the evaluator's coefficients.
    fn recall_or_solve(&self, evaluator: &mut Evaluator) -> Result<(), Failure> {
        let is_same = |old: &&Solved| {
            old.bits == evaluator.bits
                && old.point.iter().zip(&evaluator.parameters).all(|(a, b)| a.same_as(b))
        };
        if let Some(old) = self.recent.borrow().iter().find(is_same) {
            evaluator.coefficients.clone_from(&old.coefficients);
            return Ok(());
        }
        solve_coefficients(self.problem, evaluator)?;
        if self.problem.claim_location(Claim::LinearPrecision).is_some() {
            evaluator.coefficients[self.problem.abscissa_row()] = abscissae(self.problem, evaluator, None)?;
        }
        let mut recent = self.recent.borrow_mut();
        recent.truncate(REMEMBERED - 1);
        let (point, bits) = (evaluator.parameters.clone(), evaluator.bits);
        recent.insert(0, Solved { point, bits, coefficients: evaluator.coefficients.clone() });
        Ok(())
    }

    /// The ends of a domain that moves, or else 0 and 1: what the problem's variable is to be mapped onto.
    pub(crate) fn outer_domain(&self, point: &[Ball]) -> [Ball; 2] {
        let machine = Machine::new(self.machine.graph, Work::new(0));
        let bits = PRECISIONS[2];
        let parameters = point.iter().map(|value| value.with_bits(bits)).collect();
        let evaluator = Evaluator::new(&machine, bits, parameters);
        match self.problem.moving_domain {
            Some(ends) => ends.map(|end| evaluator.constant(end)),
            None => [0.0, 1.0].map(|end| evaluator.number(end)),
        }
    }

    /// The `t` that users know, for a value of the problem's variable.
    pub(crate) fn outer_t(&self, inner: f64, point: &[Ball]) -> f64 {
        let [start, end] = self.outer_domain(point).map(|end| end.to_f64());
        start + (end - start) * inner
    }

    /// `point`, with the values of the parameters that are tied to others.
    pub(crate) fn with_ties(&self, point: &[Ball]) -> Point {
        let mut point = point.to_vec();
        for (&index, &tie) in &self.machine.graph.ties {
            let machine = Machine::new(self.machine.graph, Work::new(0));
            let parameters = point.iter().map(|value| value.with_bits(PRECISIONS[2])).collect();
            point[index] = Evaluator::new(&machine, PRECISIONS[2], parameters).constant(tie);
        }
        point
    }

    /// `k = 0.3, d = 2`.
    pub(crate) fn describe(&self, point: &[Ball]) -> String {
        let values = self.problem.parameters.iter().zip(self.with_ties(point));
        values
            .map(|(parameter, value)| {
                format!("{} = {}", parameter.name, brief(parameter.outer(value.to_f64()), 12))
            })
            .collect::<Vec<_>>()
            .join(", ")
    }

    /// ` for k = 0.3, d = 2`, or nothing for a basis without parameters.
    pub(crate) fn qualify(&self, point: &[Ball]) -> String {
        if point.is_empty() { String::new() } else { format!(" for {}", self.describe(point)) }
    }
}
