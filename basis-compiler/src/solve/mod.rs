//! Encloses the basis's coefficients at one point of the parameter box, at whatever precision that takes.

pub(crate) mod elimination;
mod explain;
mod raise;
mod ranges;
pub(crate) mod system;

use std::cell::{Cell, RefCell};

use basis_core::Claim;

use crate::diagnostic::brief;
use crate::evaluate::{Evaluator, Fault, Machine};
use crate::graph::Id;
use crate::limits::{Exhausted, PRECISIONS};
use crate::number::{Ball, Number};
use crate::problem::{Construction, Problem};
use elimination::{Determinant, Elimination, Outcome};
pub(crate) use explain::undefined;
pub(crate) use ranges::Ranges;
use system::{System, known_values, sample_point};

/// A value for each parameter.
pub(crate) type Point = Vec<Ball>;

/// How near to exact a claim must be to count as proved.
pub(crate) const TOLERANCE: f64 = 1e-24;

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
    /// The enclosures are too wide at this precision.
    Imprecise,
    Exhausted,
}

impl From<Exhausted> for Failure {
    fn from(_: Exhausted) -> Self {
        Self::Exhausted
    }
}

pub(crate) struct Solution<'m> {
    /// Holds the coefficients, and so evaluates the basis functions.
    pub evaluator: Evaluator<'m>,
    /// Those of the constraints, and of the system for the abscissae of linear precision.
    pub determinants: [Determinant; 2],
}

pub(crate) struct Solver<'m> {
    pub problem: &'m Problem,
    pub machine: &'m Machine<'m>,
    /// The precision to try first: neighbouring points need about the same.
    rung: Cell<usize>,
    /// The proof, the fit and the certificate each come back to the same few points.
    recent: RefCell<Vec<Solved>>,
}

/// The system's solution at one point and precision.
#[derive(Clone)]
struct Solved {
    point: Point,
    bits: u32,
    unknowns: Vec<Ball>,
    determinant: Determinant,
    /// How far the redundant equations may be from holding.
    noise: f64,
}

impl<'m> Solver<'m> {
    pub(crate) fn new(problem: &'m Problem, machine: &'m Machine<'m>) -> Self {
        Self { problem, machine, rung: Cell::new(0), recent: RefCell::default() }
    }

    /// Runs `task` on each share of `items`, with a solver and a thread of its own.
    pub(crate) fn in_shares<I: Sync, T: Send>(
        &self,
        items: &[I],
        task: impl Fn(&Solver, &[I]) -> T + Sync,
    ) -> Vec<T> {
        let problem = self.problem;
        self.machine.in_shares(items, |machine, items| task(&Solver::new(problem, machine), items))
    }

    pub(crate) fn evaluator(&self, point: &[Ball], bits: u32) -> Evaluator<'m> {
        Evaluator::new(self.machine, bits, point.iter().map(|value| value.with_bits(bits)).collect())
    }

    /// A solution whose functions are enclosed to within about `goal`.
    pub(crate) fn solve(&self, point: &[Ball], goal: f64) -> Result<Solution<'m>, Failure> {
        self.attempt(point, goal, false, Ok)
    }

    /// Runs `task` on ever more precise solutions until it is content.
    ///
    /// `reversed` takes the equations in the opposite order and at other sample points, so that other rows are the pivots.
    pub(crate) fn attempt<T>(
        &self,
        point: &[Ball],
        goal: f64,
        reversed: bool,
        mut task: impl FnMut(Solution<'m>) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let mut failure = Failure::Imprecise;
        for (rung, &bits) in PRECISIONS.iter().enumerate().skip(self.rung.get()) {
            let outcome = self.solve_at(point, bits, reversed).and_then(|(solution, noise)| {
                if noise > goal {
                    return Err(Failure::Imprecise);
                }
                let spare = libm::log2(goal / noise.max(f64::MIN_POSITIVE));
                self.rung.set(
                    (0..rung).find(|&lower| f64::from(bits - PRECISIONS[lower]) < spare).unwrap_or(rung),
                );
                task(solution)
            });
            self.machine.work.check()?;
            match outcome {
                Err(Failure::Inconsistent { .. }) | Ok(_) => return outcome,
                // A pole in `t` does not move with the precision, and is costly to find again.
                Err(Failure::Undefined { fault, .. })
                    if rung >= 1 && !self.machine.graph.is_constant(fault.node) =>
                {
                    return outcome;
                }
                Err(other) => failure = other,
            }
        }
        Err(failure)
    }

    /// The solution, and how wide the enclosures of the functions and of the redundant equations are.
    fn solve_at(&self, point: &[Ball], bits: u32, reversed: bool) -> Result<(Solution<'m>, f64), Failure> {
        let problem = self.problem;
        let mut evaluator = self.evaluator(point, bits);
        let (mut determinants, mut noise) = ([Determinant::default(); 2], 0.0);
        let size = problem.generators.len();
        evaluator.coefficients = if problem.construction == Construction::Define {
            (0..size).map(|i| (0..size).map(|j| evaluator.number(f64::from(i == j))).collect()).collect()
        } else {
            let solved =
                if reversed { self.solve_system(&evaluator, true)? } else { self.recall(&evaluator)? };
            (determinants[0], noise) = (solved.determinant, solved.noise);
            solved.unknowns.chunks_exact(size).take(problem.unknowns.len()).map(<[Ball]>::to_vec).collect()
        };
        if let Some(raising) = &problem.raising {
            let raised = raise::raise(problem, raising, &evaluator, &mut determinants[0])?;
            evaluator.coefficients.extend(raised);
        }
        for value in known_values(&evaluator, &problem.functions, &sample_point(problem, &evaluator, 0))? {
            noise = value.radius().max(noise);
        }
        if problem.claim_place(Claim::LinearPrecision).is_some() {
            let abscissae = self.fit(&evaluator, &problem.functions, |t| Ok(t.clone()))?;
            determinants[1] =
                if abscissae.is_complete() { abscissae.determinant() } else { Determinant::default() };
            evaluator.coefficients.push(abscissae.solution(bits));
        }
        Ok((Solution { evaluator, determinants }, noise))
    }

    fn recall(&self, evaluator: &Evaluator) -> Result<Solved, Failure> {
        let is_same = |old: &&Solved| {
            old.bits == evaluator.bits
                && old.point.iter().zip(&evaluator.parameters).all(|(a, b)| a.same_as(b))
        };
        if let Some(old) = self.recent.borrow().iter().find(is_same) {
            return Ok(old.clone());
        }
        let (solved, mut recent) = (self.solve_system(evaluator, false)?, self.recent.borrow_mut());
        recent.truncate(7);
        recent.insert(0, solved.clone());
        Ok(solved)
    }

    fn solve_system(&self, evaluator: &Evaluator, reversed: bool) -> Result<Solved, Failure> {
        let mut system = System::new(self.problem, evaluator);
        let mut order = system.natural_order();
        if reversed {
            order.reverse();
            system.first_sample = 1000;
        }
        let (elimination, entries) = system.eliminate(&order)?;
        if !elimination.is_complete() {
            return Err(Failure::Deficient);
        }
        let unknowns = elimination.solution(evaluator.bits);
        let mut noise: f64 = if unknowns.iter().all(Number::is_known) { 0.0 } else { f64::INFINITY };
        for (entry, leftover) in
            entries.iter().filter(|entry| entry.outcome != Outcome::Independent).zip(&elimination.leftovers)
        {
            let residual = elimination::evaluate(leftover, &unknowns);
            if residual.is_nonzero() {
                return Err(Failure::Inconsistent { equation: entry.equation });
            }
            noise = noise.max(residual.magnitude());
        }
        Ok(Solved {
            point: evaluator.parameters.clone(),
            bits: evaluator.bits,
            unknowns,
            determinant: elimination.determinant(),
            noise,
        })
    }

    /// Matches a combination of `functions` to `target` at the domain's ends and at sample points.
    fn fit(
        &self,
        evaluator: &Evaluator,
        functions: &[Id],
        target: impl Fn(&Ball) -> Result<Ball, Failure>,
    ) -> Result<Elimination<'m>, Failure> {
        let mut elimination = Elimination::new(functions.len(), &self.machine.work);
        let ends = self.problem.domain.map(|end| evaluator.constant(end));
        for t in ends
            .into_iter()
            .chain((0..2 * functions.len()).map(|index| sample_point(self.problem, evaluator, index)))
        {
            if elimination.is_complete() {
                break;
            }
            let values = known_values(evaluator, functions, &t)?;
            elimination.add(&values.into_iter().chain([target(&t)?.neg()]).enumerate().collect());
        }
        Ok(elimination)
    }

    /// `k = 0.3, d = 2`.
    pub(crate) fn describe(&self, point: &[Ball]) -> String {
        let values = self.problem.parameters.iter().zip(point);
        values
            .map(|(parameter, value)| format!("{} = {}", parameter.name, brief(value.to_f64(), 12)))
            .collect::<Vec<_>>()
            .join(", ")
    }

    /// ` for k = 0.3, d = 2`, or nothing for a basis without parameters.
    pub(crate) fn qualify(&self, point: &[Ball]) -> String {
        if point.is_empty() { String::new() } else { format!(" for {}", self.describe(point)) }
    }
}
