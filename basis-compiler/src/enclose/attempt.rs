//! One try at an enclosure: over a box in models, or at a point in balls.

use std::rc::Rc;

use basis_runtime::Claim;

use super::cover::{Cover, FAULT_HALVINGS, Subinterval, prove_defined};
use super::edges::ROUGH_GOAL;
use super::enclosure::{Cause, Enclosed, Error, Sliver};
use super::end_zeros::guess_zeros;
use super::outputs::per_box;
use super::patch::{Converter, Jets};
use super::plan::{Edge, Plan};
use super::region::{self, Region, Side, Sides};
use super::scale::Scale;
use super::task::{BoxOutcome, Task};
use super::tuning::attempt::{SEARCH_BITS, SPARE_BITS, VISITS_PER_ROUND};
use crate::evaluate::Evaluator;
use crate::number::{Ball, Model, Number, Precise, SLIVER_BITS, Space, power_of_two};
use crate::problem::Problem;
use crate::solve::system::{known_series, known_values, sample_point};
use crate::solve::{Failure, Solver, abscissae, solve_coefficients};

/// Each power that cancels takes [`SLIVER_BITS`] more bits, and more would pass the highest precision.
const MOST_DEPTH: i32 = 16;

/// Why models gave no enclosure.
enum Miss {
    Failure(Failure),
    /// More powers cancel at the degenerate end than the models had room for.
    TooShallow,
    /// A function grows without bound toward the degenerate end.
    Pole,
}

impl From<Failure> for Miss {
    fn from(failure: Failure) -> Self {
        Self::Failure(failure)
    }
}

impl Task {
    pub(super) fn attempt(&self, solver: &Solver, plan: &Plan) -> Result<BoxOutcome, Error> {
        let touches = |edge: &&Edge| self.sides[edge.parameter].end(edge.end).same_as(plan.value(edge));
        let touched: Vec<&Edge> = plan.edges.iter().filter(touches).collect();
        // Models have only one degenerate variable.
        let edge = match touched[..] {
            [] => None,
            [edge] if edge.depth.is_some_and(|depth| depth + self.extra_depth < MOST_DEPTH) => Some(*edge),
            _ => return self.halve_or_give_up(solver, plan, &touched),
        };

        let centre = region::centre(&self.sides);
        let measured = solver
            .attempt(&centre, ROUGH_GOAL, |evaluator| Scale::new(solver.problem, &evaluator, plan.region));
        let scale = match measured {
            Ok(scale) => scale,
            Err(Failure::Exhausted) => return Ok(BoxOutcome::Gap(Cause::Work)),
            Err(Failure::Imprecise) => return Ok(BoxOutcome::Gap(Cause::Precision)),
            Err(failure) => return Err(Error::at(centre, failure)),
        };
        let aim = if self.is_suspect { SEARCH_BITS } else { Scale::plain_bits() };
        let bits = aim + SPARE_BITS + scale.lost_bits + self.extra_bits;
        let degenerate = edge.map(|edge| (edge.parameter, edge.depth.unwrap_or(0) + self.extra_depth + 1));
        let space = Space::new(plan.degrees.clone(), degenerate, &solver.machine.work);
        let evaluator = self.evaluator(solver, &space, bits, edge);

        let miss = match self.with_models(solver, plan, evaluator, &scale, edge) {
            Ok(Some(enclosed)) => return Ok(BoxOutcome::Enclosed(Box::new(enclosed))),
            Ok(None) => return Ok(self.after_clearing(plan, &space, bits, edge)),
            Err(_) if solver.machine.work.left() == 0 => return Ok(BoxOutcome::Gap(Cause::Work)),
            Err(miss) => miss,
        };
        match (miss, edge) {
            (Miss::Failure(Failure::Exhausted), _) => Ok(BoxOutcome::Gap(Cause::Work)),
            (Miss::Failure(failure), _) => self.after_failure(solver, plan, failure, &space, bits, edge),
            (Miss::Pole, Some(edge)) => self.give_up_on(solver, plan, &edge),
            _ => Ok(self.deeper()),
        }
    }

    /// An evaluator in which each parameter is the model origin + length·x, and so runs over its side of the box.
    fn evaluator<'m>(
        &self,
        solver: &Solver<'m>,
        space: &Rc<Space>,
        bits: u32,
        edge: Option<Edge>,
    ) -> Evaluator<'m, Model> {
        let group = &solver.problem.group;
        let ranging = self.sides.iter().position(|side| !side.is_point()).unwrap_or(0);
        let one = Model::variable(space, ranging, bits).like(1.0);
        let constant = |ball: &Ball| one.holding(&ball.with_bits(one.ball_bits()));
        let parameter = |(index, side): (usize, &Side)| {
            let (origin, length) = match edge.filter(|edge| edge.parameter == index) {
                Some(Edge { end, .. }) => (side.end(end).clone(), side.end(1 - end).sub(side.end(end))),
                None if side.is_point() => return constant(&side.low),
                None => (side.centre(), side.half()),
            };
            let variable = match group.axis().zip(group.slice_of(index)) {
                Some((axis, slice)) => Model::member(space, axis, slice, bits),
                None => Model::variable(space, index, bits),
            };
            variable.mul(&constant(&length)).add(&constant(&origin))
        };
        let parameters = self.sides.iter().enumerate().map(parameter).collect();
        Evaluator::like(solver.machine, one, parameters)
    }

    /// The enclosure. For a suspect it stops with `None`, as soon as the box is known to hold no singular point.
    fn with_models(
        &self,
        solver: &Solver,
        plan: &Plan,
        mut evaluator: Evaluator<Model>,
        scale: &Scale,
        edge: Option<Edge>,
    ) -> Result<Option<Enclosed>, Miss> {
        let (problem, region) = (solver.problem, plan.region);
        solve_coefficients(problem, &mut evaluator)?;
        if problem.claim_location(Claim::LinearPrecision).is_some() {
            evaluator.coefficients[problem.abscissa_row()] =
                abscissae(problem, &evaluator, plan.abscissae.as_deref())?;
        }
        let values = known_values(&evaluator, &problem.watched(), &sample_point(problem, &evaluator, 0))?;
        let functions = &values[..problem.functions.len()];
        if values.iter().any(Model::has_pole) {
            return Err(Miss::Pole);
        } else if values.iter().any(Model::is_too_shallow) {
            return Err(Miss::TooShallow);
        } else if !self.is_suspect
            && functions.iter().any(|value| value.radius() > scale.allowed([0.0; 3])[0])
        {
            return Err(Failure::Imprecise.into());
        }
        prove_defined(problem, &evaluator, region, |fault| self.patience(problem, plan, fault))?;
        if self.is_suspect {
            return Ok(None);
        }
        let degenerate = edge.map(|edge| (edge.parameter, edge.end));
        let converter = Converter::new(self.sides.len(), degenerate, &evaluator.machine.work);
        let cover = Cover { problem, region, scale, converter: &converter, zeros: &plan.zeros };
        let mut enclosed = without_patches(problem, &evaluator, &cover, self.sides.clone())?;
        enclosed.patches = cover.patches(&evaluator, cover.whole(), None)?.0;
        enclosed.sliver = edge.map(|Edge { parameter, end, .. }| {
            let side = &self.sides[parameter];
            Sliver { parameter, end: side.end(end).clone(), width: side.width() * power_of_two(-SLIVER_BITS) }
        });
        Ok(Some(enclosed))
    }
}

/// The enclosure at one point of the parameters, in balls.
pub(crate) fn at_point(solver: &Solver, region: &Region, point: &[Ball]) -> Result<Enclosed, Failure> {
    /// Four digits below the tolerance of a claim, for functions of size 1.
    const TOLERANCE_AT_POINT: f64 = 1e-28;
    let problem = solver.problem;
    let zeros = &guess_zeros(solver, &region.domain, point)?;
    solver.attempt(point, TOLERANCE_AT_POINT, |evaluator| {
        prove_defined(problem, &evaluator, region, |_| FAULT_HALVINGS)?;
        let scale = Scale::new(problem, &evaluator, region)?;
        let converter = Converter::new(point.len(), None, &evaluator.machine.work);
        let cover = Cover { problem, region, scale: &scale, converter: &converter, zeros };
        let sides = point.iter().map(Side::point).collect();
        let mut enclosed = without_patches(problem, &evaluator, &cover, sides)?;
        let mut uncovered = cover.whole();
        // Each round shares out what is left afresh. Beside a branch point, nearly all the work is in one interval.
        while !uncovered.is_empty() {
            let cover_some = |evaluator: &Evaluator, part: &Subinterval| {
                cover.patches(evaluator, vec![part.clone()], Some(VISITS_PER_ROUND))
            };
            for (patches, left) in evaluator.try_each(&std::mem::take(&mut uncovered), cover_some)? {
                enclosed.patches.extend(patches);
                uncovered.extend(left);
            }
        }
        Ok(enclosed)
    })
}

/// An enclosure with all but its patches. They cost the most, so numbers that are too rough should fail here first.
fn without_patches<C: Precise>(
    problem: &Problem,
    evaluator: &Evaluator<C>,
    cover: &Cover,
    sides: Sides,
) -> Result<Enclosed, Failure> {
    let domain = &cover.region.domain;
    let jets = |t: &Ball, end: usize| jets_at_end(problem, evaluator, cover, t, end);
    let ends = [jets(&domain.low, 0)?, jets(&domain.high, 1)?];
    let mut rounded_ends = [None, None];
    for (end, slot) in rounded_ends.iter_mut().enumerate() {
        let exact = domain.end(end);
        let rounded = exact.like(exact.to_f64());
        let outcome = if rounded.same_as(exact) { Ok(ends[end].clone()) } else { jets(&rounded, end) };
        *slot = match outcome {
            // The nearest `f64` may lie outside the domain, where the functions need not be defined.
            Err(Failure::Undefined { .. } | Failure::Imprecise) if !domain.contains(&rounded) => None,
            outcome => Some(outcome?),
        };
    }
    Ok(Enclosed {
        sides,
        patches: Vec::new(),
        ends,
        rounded_ends,
        obligations: per_box(problem, evaluator, cover.scale, cover.converter)?,
        sliver: None,
    })
}

/// The functions and their derivatives at `t`, which is one `end` of the domain or the `f64` nearest it.
fn jets_at_end<C: Precise>(
    problem: &Problem,
    evaluator: &Evaluator<C>,
    cover: &Cover,
    t: &Ball,
    end: usize,
) -> Result<Jets, Failure> {
    if !problem.needs_functions() {
        return Ok(Jets::default());
    }
    let highest_promised = cover.region.promise.singular_from[end] - 1;
    let mut series = known_series(evaluator, &problem.functions, &evaluator.position(t), highest_promised)?;
    // Nothing reads the orders that are not promised at this end.
    series.iter_mut().for_each(|jet| jet.resize(3, evaluator.number(0.0)));
    let is_sharp = |jet: &Vec<C>| {
        let errors = [0, 1, 2].map(|order| jet[order].radius());
        let sizes = [0, 1, 2].map(|order| jet[order].magnitude());
        cover.scale.allows(errors, sizes)
    };
    if !series.iter().all(is_sharp) {
        return Err(Failure::Imprecise);
    }
    let allowed = cover.scale.allowed([0.0; 3]);
    let derivatives = |order: usize| {
        let factorial = order.max(1) as f64;
        let convert = |jet: &Vec<C>| {
            cover.converter.number(&jet[order].times(factorial), allowed[order], &evaluator.machine.work)
        };
        series.iter().map(convert).collect()
    };
    Ok([0, 1, 2].map(derivatives))
}
