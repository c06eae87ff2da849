//! The same coefficients as formulas in the parameters.
//!
//! They meet every equation. So wherever the numerical proof shows that there is only one solution, they are it.

use super::system::sample_point;
use super::{Ranges, Solver, between};
use crate::algebra::{Aim, Algebra, Fraction, Known, Parameter, Row, Setting, Unknown};
use crate::common::limits::{PRECISIONS, Work};
use crate::graph::{Graph, Id, Op};
use crate::number::{Ball, Interval, Number};
use crate::problem::{Construction, Equation, Problem, Raising};
use crate::resolve::formula;

/// A problem's formulas in the algebra.
pub(crate) struct Forms<'a> {
    pub problem: &'a Problem,
    pub algebra: Algebra<'a>,
    /// Where `t` is sampled, if only a part of the segment is meant.
    pub sample: Option<Ball>,
    /// The rows that `algebra` holds, or why there are none. It is empty until they are needed.
    solved: Option<Known<()>>,
}

impl Solver<'_> {
    /// Runs `task`, and again whenever it has met a finer unit: after sin(a/2), sin(a) must be written in those terms too.
    pub(crate) fn exactly<T>(
        &self,
        ranges: &Ranges,
        aim: Aim,
        work: Work,
        mut task: impl FnMut(&mut Forms) -> T,
    ) -> T {
        let problem = self.problem;
        // Far from the defaults, as for cosh(400) − sinh(400), few digits may be left.
        let sample = between([&ranges.defaults, &ranges.generic()], 1.0 / 32.0);
        let evaluator = &self.evaluator(&sample, PRECISIONS[2]);
        let hull = |[low, high]: [Interval; 2]| Interval::new(low.low, high.high);
        let parameter = |parameter: &crate::problem::Parameter| {
            let end = |end: usize| match parameter.written.1[end] {
                Some(node) => evaluator.constant(node).bounds(),
                None => Interval::point([f64::MIN, f64::MAX][end]),
            };
            Parameter { range: hull([end(0), end(1)]), origin: parameter.origin }
        };
        let setting = Setting {
            evaluator,
            t: sample_point(problem, evaluator, 0),
            domain: hull(ranges.exact_domain.each_ref().map(Ball::bounds)),
            parameters: problem.parameters.iter().map(parameter).collect(),
            read: formula,
        };
        let mut forms =
            Forms { problem, algebra: Algebra::new(setting, aim, work), sample: None, solved: None };
        loop {
            let result = task(&mut forms);
            if !forms.algebra.takes_finer_units() {
                return result;
            }
            forms.solved = None;
        }
    }
}

impl Forms<'_> {
    /// The form of a node on one segment of the domain. The equations are solved if it needs that.
    pub(crate) fn of(&mut self, node: Id, segment: usize) -> Known<Fraction> {
        let node = self.problem.graph.on_segment(node, segment);
        if self.problem.graph.has_coefficients(&[node]) {
            self.solve()?;
        }
        self.look_at(segment);
        self.algebra.of(node)
    }

    /// Runs `task` with at most this much of the work that is left.
    pub(crate) fn within<T>(&mut self, units: u64, task: impl FnOnce(&mut Self) -> T) -> T {
        let own = Work::of(units.min(self.algebra.work.left()));
        let all = std::mem::replace(&mut self.algebra.work, own.clone());
        let result = task(self);
        all.spend((own.allowance() - own.left()) as usize);
        self.algebra.work = all;
        result
    }

    fn look_at(&mut self, segment: usize) {
        let evaluator = self.algebra.setting.evaluator;
        self.algebra.setting.t =
            self.sample.clone().unwrap_or_else(|| sample_point(self.problem, evaluator, segment));
    }

    /// Gives the algebra the rows of coefficients, in the order of [`Problem::leftover_row`].
    pub(crate) fn solve(&mut self) -> Known<()> {
        if self.solved.is_none() {
            // No equation holds a coefficient, but the right sides of sensitivities do.
            self.solved = Some(Ok(()));
            self.solved = Some(self.add_rows());
        }
        self.solved.unwrap_or(Ok(()))
    }

    fn add_rows(&mut self) -> Known<()> {
        let problem = self.problem;
        let size = problem.generators.len();
        self.algebra.coefficients = if problem.construction == Construction::Define {
            (0..size).map(|row| unit(row, size)).collect()
        } else {
            self.solution(&problem.equations.iter().map(|equation| equation.right).collect::<Vec<_>>())?
        };
        if let Some(raising) = &problem.raising {
            let raised = self.raised(raising)?;
            self.algebra.coefficients.extend(raised);
        }
        self.algebra.coefficients.extend([vec![Fraction::integer(0); problem.equations.len()], Vec::new()]);
        for rights in &problem.sensitivities {
            let Ok(rows) = self.solution(rights) else { break };
            self.algebra.coefficients.extend(rows);
        }
        Ok(())
    }

    fn solution(&mut self, rights: &[Id]) -> Known<Vec<Vec<Fraction>>> {
        let problem = self.problem;
        let mut rows = Vec::new();
        for (equation, &right) in problem.equations.iter().zip(rights) {
            for segment in 0..if equation.is_identity { problem.segments() } else { 1 } {
                let row = self.row(equation, right, segment)?;
                rows.extend(self.algebra.for_every_t(row)?);
            }
        }
        let size = problem.generators.len();
        let unknowns = self.algebra.solve(rows, size * problem.unknowns.len())?;
        Ok(unknowns.chunks(size).map(<[Fraction]>::to_vec).collect())
    }

    /// An equation where `t` is in `segment`.
    fn row(&mut self, equation: &Equation, right: Id, segment: usize) -> Known<Row> {
        let Problem { generators, unknowns, .. } = self.problem;
        let mut entries = vec![(generators.len() * unknowns.len(), self.of(right, segment)?.neg())];
        for term in &equation.terms {
            let (at, factor) = (self.of(term.at, segment)?, self.of(term.factor, segment)?);
            for (index, generator) in generators.iter().enumerate() {
                let function = self.formula_at(generator.node, term.at, segment)?;
                let value = self.algebra.derivative_at(function, term.order, &at)?;
                entries.push((term.function * generators.len() + index, self.algebra.mul(&value, &factor)?));
            }
        }
        for term in &equation.weighted {
            for (index, &weight) in term.weights.iter().enumerate() {
                let (weight, factor) = (self.of(weight, segment)?, self.of(term.factor, segment)?);
                entries.push((term.function * generators.len() + index, self.algebra.mul(&weight, &factor)?));
            }
        }
        self.algebra.row(entries)
    }

    /// The formula that a function has at the place `at`, while `t` is in `segment`.
    fn formula_at(&self, function: Id, at: Id, segment: usize) -> Known<Id> {
        let (graph, setting) = (&self.problem.graph, &self.algebra.setting);
        if graph[function].op != Op::Pieces || at == Graph::T {
            return Ok(graph.on_segment(function, segment));
        }
        // A place that moves may leave the segment that a sample shows.
        let moves = !graph.is_constant(at) || graph.has_parameters(&[at]);
        if moves && (self.algebra.aim == Aim::Proof || !self.problem.crossings.is_empty()) {
            return Err(Unknown::Node(function));
        }
        let evaluator = setting.evaluator;
        let place =
            if moves { evaluator.values(&[at], &setting.t).swap_remove(0) } else { evaluator.constant(at) };
        Ok(evaluator.near(&[function], &place)[0])
    }

    /// The recursion of [`super::raise`].
    fn raised(&mut self, raising: &Raising) -> Known<Vec<Vec<Fraction>>> {
        let (problem, last) = (self.problem, self.problem.segments() - 1);
        let (start, end) = (self.of(problem.domain[0], last)?, self.of(problem.domain[1], last)?);
        let algebra = &mut self.algebra;
        let length = algebra.sub(&end, &start)?;
        let mut functions = algebra.coefficients.clone();
        for (step, integrals) in raising.integrals.iter().enumerate() {
            let mut at_end =
                (0..=step).map(|power| algebra.power(&length, power as u32)).collect::<Known<Vec<_>>>()?;
            for &integral in integrals {
                at_end.push(algebra.derivative_at(problem.graph.on_segment(integral, last), 0, &end)?);
            }
            let mut fractions = vec![unit(0, at_end.len())];
            for row in &functions {
                let mut integral = vec![Fraction::integer(0)];
                for (index, coefficient) in row.iter().enumerate() {
                    integral.push(algebra.quotient(
                        coefficient,
                        &Fraction::integer(if index < step { index as i64 + 1 } else { 1 }),
                    )?);
                }
                let area = algebra.dot(&integral, &at_end)?;
                fractions.push(
                    integral
                        .iter()
                        .map(|coefficient| algebra.quotient(coefficient, &area))
                        .collect::<Known<_>>()?,
                );
            }
            fractions.push(vec![Fraction::integer(0); at_end.len()]);
            let difference =
                |[a, b]: &[Vec<Fraction>; 2]| a.iter().zip(b).map(|(a, b)| algebra.sub(a, b)).collect();
            functions = fractions.array_windows().map(difference).collect::<Known<_>>()?;
        }
        Ok(functions)
    }

    /// Gives the algebra the abscissae of linear precision.
    pub(crate) fn add_abscissae(&mut self) -> Known<()> {
        self.solve()?;
        let rows = (0..self.problem.segments())
            .map(|segment| self.rows_for_abscissae(segment))
            .collect::<Known<Vec<_>>>()?;
        self.algebra.coefficients[self.problem.abscissa_row()] = self.abscissae(rows.concat())?;
        Ok(())
    }

    pub(crate) fn rows_for_abscissae(&mut self, segment: usize) -> Known<Vec<Row>> {
        let mut entries =
            self.problem.spanning.iter().map(|&node| self.of(node, segment)).collect::<Known<Vec<_>>>()?;
        entries.push(Fraction::symbol(Algebra::T).neg());
        self.algebra.for_every_t(self.algebra.row(entries.into_iter().enumerate())?)
    }

    /// The solution of those rows, if it is shown to have no poles.
    pub(crate) fn abscissae(&mut self, rows: Vec<Row>) -> Known<Vec<Fraction>> {
        let abscissae = self.algebra.solve(rows, self.problem.spanning.len())?;
        let may_have_pole = |own: &Fraction| {
            self.algebra.varies_with(own.symbols(), |_| true) && !self.algebra.range(own).is_known()
        };
        if abscissae.iter().any(may_have_pole) { Err(Unknown::Unsolved) } else { Ok(abscissae) }
    }
}

fn unit(index: usize, length: usize) -> Vec<Fraction> {
    (0..length).map(|other| Fraction::integer(i64::from(other == index))).collect()
}
