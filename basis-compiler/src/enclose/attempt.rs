//! One try at enclosing one box, and what to try next if it fails.

use std::rc::Rc;

use basis_core::Claim;

use super::cover::{Cover, FAULT_HALVINGS, prove_defined};
use super::edges::{self, ROUGH_GOAL};
use super::patch::{Converter, Jets, Patch};
use super::region::{self, Region, Side, Sides};
use super::scale::Scale;
use super::{Cause, Cut, Enclosed, Error, Sliver};
use crate::evaluate::{Evaluator, Fault};
use crate::number::{Ball, Model, Number, Precise, SLIVER_BITS, Space, power_of_two};
use crate::problem::Problem;
use crate::solve::system::{known_series, known_values, sample_point};
use crate::solve::{Coefficients, Failure, Solver, abscissae};

/// The highest power of a parameter in a model, when one varies nonlinearly and when more do.
const DEGREES: [usize; 2] = [56, 48];
/// The accuracy that shows whether a box holds a singular point.
const SEARCH_BITS: u32 = 24;
/// Models lose a little more than the balls that their accuracy is judged by.
const SPARE_BITS: u32 = 8;
const MOST_EXTRA_BITS: u32 = 160;
/// Each power that cancels takes [`SLIVER_BITS`] more bits, and more would pass the highest precision.
const MOST_DEPTH: i32 = 16;
/// A side is not halved below this share of its size.
const SMALLEST: f64 = 6e-14;
/// Models get past a degenerate end in a box of at least this share of the range, or not at all.
const SMALLEST_DEGENERATE: f64 = 5e-5;
/// Beside a degenerate end, a second nonlinear parameter needs so many terms that halving it rarely helps.
const SMALLEST_ALONG_EDGE: f64 = 0.3;
/// After this many visits, the cover of the domain at a point is shared out among threads.
const FIRST_VISITS: usize = 20;

/// What all the boxes of a region have in common.
pub(super) struct Plan<'r> {
    region: &'r Region,
    pub sides: Sides,
    /// The highest power of each parameter that a model holds.
    degrees: Vec<usize>,
    /// The parameters in which models are cut short, and so gain from halving.
    nonlinear: Vec<usize>,
    cuts: &'r [Cut],
    edges: Vec<Edge>,
    /// The abscissae of linear precision, if they seem to be constants.
    abscissae: Option<Vec<Ball>>,
    /// Finding the abscissae divides by the members of a group, which models cannot do.
    pub is_out_of_reach: bool,
}

/// A value of a parameter at which the formulas degenerate, as one end of the boxes beside it.
#[derive(Clone, Copy)]
struct Edge {
    parameter: usize,
    end: usize,
    /// Which of the plan's cuts it is, unless it is that end of the range.
    cut: Option<usize>,
    failure: Failure,
    /// How many powers of the distance from it cancel, if that could be told.
    depth: Option<i32>,
}

impl<'r> Plan<'r> {
    pub(super) fn new(solver: &Solver, region: &'r Region, cuts: &'r [Cut]) -> Self {
        let problem = solver.problem;
        let has_abscissae = problem.claim_place(Claim::LinearPrecision).is_some();
        let abscissae = has_abscissae.then(|| constant_abscissae(solver, region)).flatten();
        let divides_by_all = has_abscissae && abscissae.is_none() && problem.spanning == problem.functions;
        let ranging = (0..region.sides.len()).filter(|&index| !region.sides[index].is_point());
        let nonlinear: Vec<usize> =
            ranging.filter(|&index| divides_by_all || problem.parameters[index].degree.is_none()).collect();
        let degree = |index: usize| match problem.parameters[index].degree {
            _ if let Some(terms) = problem.group.terms(index) => terms - 1,
            _ if region.sides[index].is_point() => 0,
            Some(degree) if !divides_by_all => degree.max(1),
            _ => DEGREES[usize::from(nonlinear.len() > 1)],
        };
        let degrees = (0..region.sides.len()).map(degree).collect();
        let (mut sides, mut edges) = (region.reach.clone(), Vec::new());
        for (parameter, end) in nonlinear.iter().flat_map(|&parameter| [(parameter, 0), (parameter, 1)]) {
            let mut point = region.generic(0);
            point[parameter] = region.sides[parameter].end(end).clone();
            if let Some(failure) = edges::degeneracy(solver, &point) {
                edges.push(Edge {
                    parameter,
                    end,
                    cut: None,
                    failure,
                    depth: edges::cancelling_powers(solver, region, &point),
                });
                let side = &mut sides[parameter];
                *[&mut side.low, &mut side.high][end] = point.swap_remove(parameter);
            }
        }
        for (index, Cut { parameter, value, failure }) in cuts.iter().enumerate() {
            let mut point = region.generic(0);
            point[*parameter] = value.clone();
            let depth = edges::cancelling_powers(solver, region, &point);
            edges.extend([0, 1].map(|end| Edge {
                parameter: *parameter,
                end,
                cut: Some(index),
                failure: *failure,
                depth,
            }));
        }
        let is_out_of_reach = divides_by_all && !problem.group.members.is_empty();
        Self { region, sides, degrees, nonlinear, cuts, edges, abscissae, is_out_of_reach }
    }

    fn value(&self, edge: &Edge) -> &Ball {
        edge.cut.map_or(self.sides[edge.parameter].end(edge.end), |cut| &self.cuts[cut].value)
    }
}

/// The abscissae, if two unrelated points have the same. The proof of linear precision does not rest on that.
fn constant_abscissae(solver: &Solver, region: &Region) -> Option<Vec<Ball>> {
    const GOAL: f64 = 1e-40;
    let [first, second] =
        [0, 1].map(|choice| solver.solve(&region.generic(choice), GOAL).ok()?.coefficients.pop());
    let same = |(a, b): (Ball, Ball)| {
        a.sub(&b).is_noise().then(|| if a.is_noise() { a.like(0.0) } else { a.centre() })
    };
    first?.into_iter().zip(second?).map(same).collect()
}

#[derive(Clone)]
pub(super) struct Task {
    pub sides: Sides,
    /// It may hold a singular point, so it is first solved roughly.
    pub is_suspect: bool,
    halvings: i32,
    extra_bits: u32,
    extra_depth: i32,
}

pub(super) enum Outcome {
    Enclosed(Box<Enclosed>),
    Again(Vec<Task>),
    Gap(Cause),
}

/// Why models did not do.
enum Miss {
    Failure(Failure),
    TooShallow,
    Pole,
}

impl From<Failure> for Miss {
    fn from(failure: Failure) -> Self {
        Self::Failure(failure)
    }
}

impl Task {
    /// The whole region, in the boxes between its cuts.
    pub(super) fn whole(plan: &Plan) -> Vec<Self> {
        let mut boxes = vec![plan.sides.clone()];
        for Cut { parameter, value, .. } in plan.cuts {
            for index in
                (0..boxes.len()).filter(|&index| boxes[index][*parameter].contains(value)).collect::<Vec<_>>()
            {
                let mut upper = boxes[index].clone();
                (boxes[index][*parameter].high, upper[*parameter].low) = (value.clone(), value.clone());
                boxes.push(upper);
            }
        }
        boxes
            .into_iter()
            .map(|sides| Self { sides, is_suspect: true, halvings: 0, extra_bits: 0, extra_depth: 0 })
            .collect()
    }

    /// Suspects go first, and the smallest of those, so that a singular point is soon found. Of the others
    /// the largest go first, so that a proof that runs out of work covers as much as it can.
    pub(super) fn urgency(&self) -> (bool, i32) {
        (self.is_suspect, if self.is_suspect { self.halvings } else { -self.halvings })
    }

    fn share(&self, plan: &Plan, parameter: usize) -> f64 {
        self.sides[parameter].width() / plan.sides[parameter].width()
    }

    fn is_smallest(&self, plan: &Plan, parameter: usize) -> bool {
        let side = &self.sides[parameter];
        let size = if side.contains(&side.low.like(0.0)) {
            plan.sides[parameter].width()
        } else {
            side.low.magnitude()
        };
        side.width() <= SMALLEST * size
    }

    fn halves(&self, parameter: usize, is_suspect: bool) -> Outcome {
        let half = |side: Side| {
            let mut half = Self { is_suspect, halvings: self.halvings + 1, ..self.clone() };
            half.sides[parameter] = side;
            half
        };
        Outcome::Again(self.sides[parameter].halves_by_ratio().map(half).into())
    }

    pub(super) fn attempt(&self, solver: &Solver, plan: &Plan) -> Result<Outcome, Error> {
        let touches = |edge: &&Edge| self.sides[edge.parameter].end(edge.end).same_as(plan.value(edge));
        let edge = match plan.edges.iter().filter(touches).collect::<Vec<_>>()[..] {
            [] => None,
            [edge] if edge.depth.is_some_and(|depth| depth + self.extra_depth < MOST_DEPTH) => Some(*edge),
            ref edges => {
                let widest = edges
                    .iter()
                    .max_by(|a, b| self.share(plan, a.parameter).total_cmp(&self.share(plan, b.parameter)));
                return match widest
                    .filter(|edge| self.share(plan, edge.parameter) > SMALLEST_ALONG_EDGE / 4.0)
                {
                    Some(edge) => Ok(self.halves(edge.parameter, true)),
                    None => self.give_up_on(solver, plan, edges[0]),
                };
            }
        };
        let centre = region::centre(&self.sides);
        let scale = match solver
            .attempt(&centre, ROUGH_GOAL, |evaluator| Scale::new(solver.problem, &evaluator, plan.region))
        {
            Ok(scale) => scale,
            Err(Failure::Exhausted) => return Ok(Outcome::Gap(Cause::Work)),
            Err(Failure::Imprecise) => return Ok(Outcome::Gap(Cause::Precision)),
            Err(failure) => return Err(Error::at(centre, failure)),
        };
        let aim = if self.is_suspect { SEARCH_BITS } else { Scale::plain_bits() };
        let bits = aim + SPARE_BITS + scale.lost_bits + self.extra_bits;
        let depth = edge.map(|edge| (edge.parameter, edge.depth.unwrap_or(0) + self.extra_depth + 1));
        let space = Space::new(plan.degrees.clone(), depth, &solver.machine.work);
        let miss =
            match self.with_models(solver, plan, self.evaluator(solver, &space, bits, edge), &scale, edge) {
                Ok(Some(enclosed)) => return Ok(Outcome::Enclosed(Box::new(enclosed))),
                Ok(None) => return Ok(self.cleared(plan, &space, bits, edge)),
                Err(_) if solver.machine.work.left() == 0 => return Ok(Outcome::Gap(Cause::Work)),
                Err(miss) => miss,
            };
        match (miss, edge) {
            (Miss::Failure(Failure::Exhausted), _) => Ok(Outcome::Gap(Cause::Work)),
            (Miss::Failure(failure), _) => self.after(solver, plan, failure, &space, bits, edge),
            (Miss::Pole, Some(edge)) => self.give_up_on(solver, plan, &edge),
            _ => Ok(self.deeper()),
        }
    }

    /// What follows once a box is known to hold no singular point. Series that were cut short even at
    /// the rough accuracy would be at the full one too, so that try is left out.
    fn cleared(&self, plan: &Plan, space: &Space, bits: u32, edge: Option<Edge>) -> Outcome {
        match self.most_strained(plan, &harmful_truncation(space, bits), edge) {
            Some(parameter) => self.halves(parameter, false),
            None => Outcome::Again(vec![Self { is_suspect: false, ..self.clone() }]),
        }
    }

    /// Of the parameters that can still be halved, the one with the greatest strain, if any has some.
    fn most_strained(&self, plan: &Plan, strain: &[f64], edge: Option<Edge>) -> Option<usize> {
        let can_halve = |&index: &usize| match edge {
            Some(edge) if edge.parameter == index => self.share(plan, index) > SMALLEST_DEGENERATE,
            Some(_) => self.share(plan, index) > SMALLEST_ALONG_EDGE,
            None => !self.is_smallest(plan, index),
        };
        let strained = plan.nonlinear.iter().copied().filter(|&index| strain[index] > 0.0);
        strained.filter(can_halve).max_by(|&a, &b| strain[a].total_cmp(&strain[b]))
    }

    fn deeper(&self) -> Outcome {
        Outcome::Again(vec![Self { extra_depth: self.extra_depth + 2, ..self.clone() }])
    }

    fn give_up_on(&self, solver: &Solver, plan: &Plan, edge: &Edge) -> Result<Outcome, Error> {
        let mut point = region::centre(&self.sides);
        point[edge.parameter] = plan.value(edge).clone();
        edges::without_models(solver, plan.region, point, edge.failure)
    }

    fn evaluator<'m>(
        &self,
        solver: &Solver<'m>,
        space: &Rc<Space>,
        bits: u32,
        edge: Option<Edge>,
    ) -> Evaluator<'m, Model> {
        let ranging = self.sides.iter().position(|side| !side.is_point()).unwrap_or(0);
        let one = Model::variable(space, ranging, bits).like(1.0);
        let constant = |ball: &Ball| one.holding(&ball.with_bits(one.ball_bits()));
        let parameter = |(index, side): (usize, &Side)| {
            let (origin, length) = match edge.filter(|edge| edge.parameter == index) {
                Some(Edge { end, .. }) => (side.end(end).clone(), side.end(1 - end).sub(side.end(end))),
                None if side.is_point() => return constant(&side.low),
                None => (side.centre(), side.half()),
            };
            let group = &solver.problem.group;
            let member = |(axis, slice)| Model::member(space, axis, slice, bits);
            let variable = group
                .axis()
                .zip(group.slice_of(index))
                .map_or_else(|| Model::variable(space, index, bits), member);
            variable.mul(&constant(&length)).add(&constant(&origin))
        };
        let parameters = self.sides.iter().enumerate().map(parameter).collect();
        Evaluator::like(solver.machine, one, parameters)
    }

    /// The enclosure, or none for a suspect that is only cleared.
    fn with_models(
        &self,
        solver: &Solver,
        plan: &Plan,
        mut evaluator: Evaluator<Model>,
        scale: &Scale,
        edge: Option<Edge>,
    ) -> Result<Option<Enclosed>, Miss> {
        let (problem, region) = (solver.problem, plan.region);
        let Coefficients { leftovers, .. } = Coefficients::new(problem, &mut evaluator)?;
        if problem.claim_place(Claim::LinearPrecision).is_some() {
            let row = abscissae(problem, &evaluator, plan.abscissae.as_deref())?;
            evaluator.coefficients.push(row);
        }
        let values = known_values(&evaluator, &problem.functions, &sample_point(problem, &evaluator, 0))?;
        if values.iter().any(Model::has_pole) {
            return Err(Miss::Pole);
        } else if values.iter().any(Model::is_too_shallow) {
            return Err(Miss::TooShallow);
        } else if !self.is_suspect && values.iter().any(|value| value.radius() > scale.allowed(0)[0]) {
            return Err(Failure::Imprecise.into());
        }
        prove_defined(problem, &evaluator, region, |fault| self.patience(problem, plan, fault))?;
        if self.is_suspect {
            return Ok(None);
        }
        let converter = Converter::new(
            self.sides.len(),
            edge.map(|edge| (edge.parameter, edge.end)),
            &evaluator.machine.work,
        );
        let cover = Cover::new(problem, region, scale, &converter);
        let mut enclosed = without_patches(problem, &evaluator, &cover, self.sides.clone(), &leftovers)?;
        enclosed.patches = cover.patches(&evaluator, cover.whole(), None)?.0;
        enclosed.sliver = edge.map(|Edge { parameter, end, .. }| {
            let side = &self.sides[parameter];
            Sliver { parameter, end: side.end(end).clone(), width: side.width() * power_of_two(-SLIVER_BITS) }
        });
        Ok(Some(enclosed))
    }

    /// The nonlinear parameters that a fault depends on.
    fn behind(problem: &Problem, plan: &Plan, fault: Fault) -> Vec<usize> {
        let matters = |&index: &usize| problem.graph.degree_in(&[index], &[fault.node]) != Some(0);
        plan.nonlinear.iter().copied().filter(matters).collect()
    }

    /// How often the domain is halved about a fault before the parameters are halved instead.
    fn patience(&self, problem: &Problem, plan: &Plan, fault: Fault) -> usize {
        const LEAD: f64 = 7.0;
        let behind = Self::behind(problem, plan, fault);
        let widest = behind.iter().map(|&index| self.share(plan, index)).fold(0.0, f64::max);
        ((LEAD - libm::log2(widest)) as usize).min(FAULT_HALVINGS)
    }

    /// What to try after a failure: a smaller box where the models were strained, and otherwise more precision.
    fn after(
        &self,
        solver: &Solver,
        plan: &Plan,
        failure: Failure,
        space: &Space,
        bits: u32,
        edge: Option<Edge>,
    ) -> Result<Outcome, Error> {
        let truncated = harmful_truncation(space, bits);
        let mut strain = truncated.clone();
        match failure {
            Failure::Undefined { fault, .. } => {
                let behind = Self::behind(solver.problem, plan, fault);
                if behind.is_empty() {
                    return Err(Error::at(region::centre(&self.sides), failure));
                }
                strain.fill(0.0);
                behind.into_iter().for_each(|index| strain[index] = self.share(plan, index));
            }
            Failure::Imprecise if truncated.iter().any(|&share| share > 0.0) || !self.is_suspect => {}
            _ => strain.iter_mut().zip(space.unsettled()).for_each(|(strain, more)| *strain += more),
        }
        let strained: Vec<usize> =
            plan.nonlinear.iter().copied().filter(|&index| strain[index] > 0.0).collect();
        if strained.is_empty() {
            return Ok(match edge {
                Some(_) if !matches!(failure, Failure::Imprecise) => self.deeper(),
                _ if self.extra_bits >= MOST_EXTRA_BITS => Outcome::Gap(Cause::Precision),
                _ => Outcome::Again(vec![Self { extra_bits: 2 * self.extra_bits + 10, ..self.clone() }]),
            });
        }
        match (self.most_strained(plan, &strain, edge), edge) {
            (Some(index), _) => {
                // A pivot that vanishes in the box shrinks with it, and must not sink into the noise.
                let extra_bits = self.extra_bits + u32::from(matches!(failure, Failure::NoAbscissae));
                let is_suspect = self.is_suspect || !matches!(failure, Failure::Imprecise);
                Ok(Self { extra_bits, ..self.clone() }.halves(index, is_suspect))
            }
            (None, Some(edge)) => self.give_up_on(solver, plan, &edge),
            (None, None) => edges::in_smallest_box(solver, plan.region, &self.sides, &strained, failure),
        }
    }
}

/// For each parameter, the share of a model that was lost by cutting its series short, if that shows in `bits` bits.
fn harmful_truncation(space: &Space, bits: u32) -> Vec<f64> {
    let harmless = power_of_two(4 - bits as i32);
    space.truncated().into_iter().map(|share| if share > harmless { share } else { 0.0 }).collect()
}

/// The enclosure at one point of the parameters, in balls.
pub(crate) fn at_point(solver: &Solver, region: &Region, point: &[Ball]) -> Result<Enclosed, Failure> {
    const GOAL: f64 = 1e-28;
    let problem = solver.problem;
    solver.attempt(point, GOAL, |evaluator| {
        prove_defined(problem, &evaluator, region, |_| FAULT_HALVINGS)?;
        let scale = Scale::new(problem, &evaluator, region)?;
        let converter = Converter::new(point.len(), None, &evaluator.machine.work);
        let cover = Cover::new(problem, region, &scale, &converter);
        let sides = point.iter().map(Side::point).collect();
        let mut enclosed =
            without_patches(problem, &evaluator, &cover, sides, &solver.leftovers(&evaluator)?)?;
        let (first, rest) = cover.patches(&evaluator, cover.whole(), Some(FIRST_VISITS))?;
        let rest = evaluator
            .try_each(&rest, |evaluator, part| cover.patches(evaluator, vec![part.clone()], None))?;
        enclosed.patches = first
            .into_iter()
            .chain(rest.into_iter().flat_map(|(patches, _)| patches))
            .collect::<Vec<Patch>>();
        Ok(enclosed)
    })
}

/// All of an enclosure that takes no cover of the domain, and so fails early if the numbers are too rough.
fn without_patches<C: Precise>(
    problem: &Problem,
    evaluator: &Evaluator<C>,
    cover: &Cover,
    sides: Sides,
    leftovers: &[(usize, C)],
) -> Result<Enclosed, Failure> {
    let (work, allowed) = (&evaluator.machine.work, cover.scale.allowed(0));
    let Region { domain, promise, .. } = cover.region;
    let jets = |t: &Ball, end: usize| {
        let mut series =
            known_series(evaluator, &problem.functions, &evaluator.position(t), promise.rough[end] - 1)?;
        // Nothing reads the orders that are not promised at this end.
        series.iter_mut().for_each(|jet| jet.resize(3, evaluator.number(0.0)));
        let is_sharp = |jet: &Vec<C>| {
            cover.scale.allows(
                0,
                [0, 1, 2].map(|order| jet[order].radius()),
                [0, 1, 2].map(|order| jet[order].magnitude()),
            )
        };
        let row = |order: usize| {
            let convert = |jet: &Vec<C>| {
                cover.converter.number(&jet[order].times(order.max(1) as f64), allowed[order], work)
            };
            series.iter().map(convert).collect()
        };
        if series.iter().all(is_sharp) { Ok::<Jets, _>([0, 1, 2].map(row)) } else { Err(Failure::Imprecise) }
    };
    let ends = [jets(&domain.low, 0)?, jets(&domain.high, 1)?];
    let mut rounded_ends = [None, None];
    for (end, slot) in rounded_ends.iter_mut().enumerate() {
        let exact = domain.end(end);
        let rounded = exact.like(exact.to_f64());
        *slot = match if rounded.same_as(exact) { Ok(ends[end].clone()) } else { jets(&rounded, end) } {
            Err(Failure::Undefined { .. } | Failure::Imprecise) if !domain.contains(&rounded) => None,
            outcome => Some(outcome?),
        };
    }
    if leftovers.iter().any(|(_, leftover)| leftover.radius() > allowed[0]) {
        return Err(Failure::Imprecise);
    }
    let convert =
        |(equation, leftover): &(usize, C)| (*equation, cover.converter.number(leftover, allowed[0], work));
    Ok(Enclosed {
        sides,
        patches: Vec::new(),
        ends,
        rounded_ends,
        leftovers: leftovers.iter().map(convert).collect(),
        tolerances: cover.scale.tolerances.clone(),
        sliver: None,
    })
}
