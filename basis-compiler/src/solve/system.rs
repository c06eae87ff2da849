//! The constraint matrix. The unknowns are each function's coefficients on the generators.
//!
//! An equation at points gives one row, from the generators' series there. An identity in `t` is sampled,
//! for a row at each sample. The ends of the domain come first, since a generator like exp(−100·t) is
//! nearly zero elsewhere. Unrelated points follow, until one in each segment has added nothing to the rank.
//! For analytic functions no other point should add anything then, and the identity is proved afterwards.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use super::Failure;
use crate::evaluate::{Evaluator, Input, Series};
use crate::graph::{Graph, Id};
use crate::number::elimination::{Elimination, Row, RowKind};
use crate::number::{Ball, Number, Precise};
use crate::problem::{Construction, Problem};

/// The generators' series at one point.
type Jets<C> = Rc<Vec<Series<C>>>;

/// The first rows of an identity are those at the ends of the domain.
pub(crate) const END_ROWS: usize = 2;

/// How many more points are tried for a row whose pivot vanishes somewhere in a box.
const SPARE_ROWS: usize = 2;

pub(crate) struct System<'e, C = Ball> {
    pub(super) problem: &'e Problem,
    pub(super) evaluator: &'e Evaluator<'e, C>,
    /// What takes the place of the equations' right sides, if anything.
    rights: Option<&'e [Id]>,
    uses_end_derivatives: bool,
    /// The highest derivative that any equation takes at each point.
    orders: BTreeMap<Id, usize>,
    jets: RefCell<BTreeMap<(Id, usize), Jets<C>>>,
}

/// A row as it went into the elimination.
pub(crate) struct Entry {
    pub equation: usize,
    pub outcome: RowKind,
}

/// Point `index` of a sequence that takes the segments in turn, fills them evenly, and avoids special points.
pub(crate) fn sample_point<C: Precise>(problem: &Problem, evaluator: &Evaluator<C>, index: usize) -> C {
    /// An arbitrary start. Steps of the golden ratio then spread any number of points evenly.
    const FIRST_FRACTION: f64 = 0.213_742_869_151;
    const GOLDEN_STEP: f64 = 0.618_033_988_749_895;
    let fraction = (FIRST_FRACTION + GOLDEN_STEP * index as f64).fract();
    let segment = index % problem.segments();
    let breaks = &problem.graph.breaks;
    let place = |index: usize| evaluator.position(&breaks[index].to_ball(Ball::MOST_BITS));
    let [mut start, mut end] = problem.domain.map(|end| evaluator.constant(end));
    if segment > 0 {
        start = place(segment - 1);
    }
    if segment < breaks.len() {
        end = place(segment);
    }
    start.add(&end.sub(&start).times(fraction)).centre()
}

/// The ends of the domain, and then the sample points.
pub(super) fn row_point<C: Precise>(problem: &Problem, evaluator: &Evaluator<C>, index: usize) -> C {
    match index.checked_sub(END_ROWS) {
        Some(index) => sample_point(problem, evaluator, index),
        None => evaluator.constant(problem.domain[index]),
    }
}

/// The values of `nodes` at `t`, or the reason why there are none.
pub(crate) fn known_values<C: Precise>(
    evaluator: &Evaluator<C>,
    nodes: &[Id],
    t: &C,
) -> Result<Vec<C>, Failure> {
    Ok(known_series(evaluator, nodes, t, 0)?.into_iter().flatten().collect())
}

pub(crate) fn known_series<C: Precise>(
    evaluator: &Evaluator<C>,
    nodes: &[Id],
    t: &C,
    order: usize,
) -> Result<Vec<Series<C>>, Failure> {
    let input = [Input::at(Graph::T, t.clone())];
    let series = evaluator.series(nodes, &input, order);
    if series.iter().flatten().all(Number::is_known) {
        return Ok(series);
    }
    evaluator.machine.work.check()?;
    match evaluator.fault(nodes, &input, order) {
        Some(fault) => Err(Failure::Undefined { fault, t: t.to_ball().to_f64() }),
        None => Err(Failure::Imprecise),
    }
}

impl<'e, C: Precise> System<'e, C> {
    pub(crate) fn new(problem: &'e Problem, evaluator: &'e Evaluator<'e, C>) -> Self {
        let mut orders = BTreeMap::new();
        for term in problem.equations.iter().flat_map(|equation| &equation.terms) {
            let order = orders.entry(term.at).or_insert(0);
            *order = term.order.max(*order);
        }
        Self {
            problem,
            evaluator,
            rights: None,
            uses_end_derivatives: false,
            orders,
            jets: RefCell::default(),
        }
    }

    pub(super) fn with_rights(self, rights: &'e [Id]) -> Self {
        Self { rights: Some(rights), ..self }
    }

    /// Lets a Bernstein basis take the rows of its partition of unity from derivatives at the ends.
    ///
    /// Each of those fixes the scale of one more function. Samples lose far more digits, and their pivots have zeros of
    /// their own in the parameters, which make boxes small.
    pub(super) fn with_end_derivatives(self) -> Self {
        let Problem { construction, equations, unknowns, .. } = self.problem;
        let is_smooth = equations.iter().all(|equation| equation.weighted.is_empty());
        Self {
            uses_end_derivatives: *construction == Construction::Bernstein && is_smooth && unknowns.len() > 2,
            ..self
        }
    }

    pub(crate) fn columns(&self) -> usize {
        self.problem.unknowns.len() * self.problem.generators.len()
    }

    /// Equations at points first, and those on few functions before others, which keeps rows sparse.
    pub(crate) fn natural_order(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.problem.equations.len()).collect();
        order.sort_by_key(|&index| {
            let equation = &self.problem.equations[index];
            (equation.is_identity, if equation.is_identity { equation.terms.len() } else { 0 })
        });
        order
    }

    /// Eliminates the rows of `equations`, in that order.
    pub(crate) fn eliminate(&self, equations: &[usize]) -> Result<(Elimination<'e, C>, Vec<Entry>), Failure> {
        let mut elimination = Elimination::new(self.columns(), &self.evaluator.machine.work);
        let mut entries = Vec::new();
        let is_box = self.evaluator.parameters.iter().any(|value| value.varying().is_some());
        for &equation in equations {
            let is_identity = self.problem.equations[equation].is_identity;
            let mut spare_rows = SPARE_ROWS;
            let mut idle_rows = 0;
            for sample in 0.. {
                if sample == END_ROWS && self.uses_end_derivatives {
                    for (order, end) in
                        (1..self.problem.unknowns.len() - 1).flat_map(|order| [(order, 0), (order, 1)])
                    {
                        if !elimination.is_complete() {
                            entries.push(Entry {
                                equation,
                                outcome: elimination.add(&self.row_of_sum(order, end)?),
                            });
                        }
                    }
                }
                // At full rank, more rows can only show that an identity is false. That gives an early error at a
                // point, but over a box it is not worth its cost.
                if is_identity && is_box && elimination.is_complete() {
                    break;
                }
                self.evaluator.machine.work.check()?;
                let outcome = elimination.add(&self.row(equation, sample)?);
                entries.push(Entry { equation, outcome });
                match outcome {
                    _ if !is_identity => break,
                    RowKind::Independent => idle_rows = 0,
                    _ if sample < END_ROWS => {}
                    _ if spare_rows > 0 && elimination.passed_over_a_pivot() => spare_rows -= 1,
                    _ if idle_rows + 1 < self.problem.segments() => idle_rows += 1,
                    _ => break,
                }
            }
        }
        Ok((elimination, entries))
    }

    /// That a derivative of the functions' sum is zero at one end.
    fn row_of_sum(&self, order: usize, end: usize) -> Result<Row<C>, Failure> {
        let at = self.problem.domain[end];
        let jets = self.jets_at((at, 0), || Ok(self.evaluator.constant(at)))?;
        let entry = |column: usize| (column, jets[column % jets.len()][order].clone());
        Ok((0..self.columns()).map(entry).filter(|(_, entry)| !entry.is_zero()).collect())
    }

    /// The generators' series at one sample of an equation's point, which lies at `place`.
    fn jets_at(
        &self,
        key: (Id, usize),
        place: impl FnOnce() -> Result<C, Failure>,
    ) -> Result<Jets<C>, Failure> {
        if let Some(jets) = self.jets.borrow().get(&key) {
            return Ok(jets.clone());
        }
        let jets = Rc::new(known_series(
            self.evaluator,
            &self.problem.generator_nodes(),
            &place()?,
            self.orders[&key.0],
        )?);
        self.jets.borrow_mut().insert(key, jets.clone());
        Ok(jets)
    }

    pub(crate) fn row(&self, equation: usize, sample: usize) -> Result<Row<C>, Failure> {
        let right = self.rights.map_or(self.problem.equations[equation].right, |rights| rights[equation]);
        let (equation, evaluator) = (&self.problem.equations[equation], self.evaluator);
        let graph = evaluator.machine.graph;
        let value = |node: Id| -> Result<C, Failure> {
            if graph.is_constant(node) {
                let value = evaluator.constant(node);
                if value.is_known() {
                    return Ok(value);
                }
            }
            let t = row_point(self.problem, evaluator, sample);
            Ok(known_values(evaluator, &[node], &t)?.swap_remove(0))
        };
        let mut row = Row::new();
        for term in &equation.terms {
            let key = (term.at, if graph.is_constant(term.at) { 0 } else { sample });
            let jets = self.jets_at(key, || value(term.at))?;
            // A derivative is its Taylor coefficient times the factorial of its order.
            let factor = (2..=term.order).fold(value(term.factor)?, |factor, k| factor.times(k as f64));
            let entries = jets.iter().enumerate().filter(|(_, series)| !series[term.order].is_zero());
            row.extend(
                entries.map(|(j, series)| (term.function * jets.len() + j, series[term.order].mul(&factor))),
            );
        }
        for term in &equation.weighted {
            for (index, &weight) in term.weights.iter().enumerate() {
                let column = term.function * term.weights.len() + index;
                let entry = value(weight)?.mul(&value(term.factor)?);
                row.push((column, entry));
            }
        }
        row.push((self.columns(), value(right)?.neg()));
        Ok(row)
    }
}
