//! Fitting one elastica to a curve.

mod atlas;
mod guess;
mod objective;
mod optimise;
mod pendulum;
mod sketch;
mod starts;
mod target;

use basis_core::nalgebra::Point2;

use crate::outline::distance::Stretch;
use crate::{Complex, Error, Outline, Segment, size, vector};
pub use guess::Guess;
use objective::Objective;
pub(crate) use objective::Stability;
use optimise::{Effort, Optimiser, Optimum};
use pendulum::MANY_TERMS;
pub(crate) use pendulum::Pendulum;
pub(crate) use sketch::Sketch;
use target::Target;
pub(crate) use target::gauss_rule;

/// The distance that a fit minimises. Both curves are taken by their fraction of arc length, and scaled so
/// that the input has length 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Norm {
    /// Of positions.
    #[default]
    L2,
    /// Of positions and first derivatives.
    H1,
    /// Of positions, first and second derivatives.
    H2,
}

/// What a fit keeps of the curve's ends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Hold {
    /// The ends are free.
    #[default]
    Nothing,
    /// The end points.
    Points,
    /// The end points and the tangents there.
    Tangents,
}

/// The options of [`Outline::fit`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct FitOptions {
    /// What is kept of the ends.
    pub hold: Hold,
    /// The distance to minimise.
    pub norm: Norm,
}

impl FitOptions {
    /// Options with this hold and this norm.
    #[must_use]
    pub fn new(hold: Hold, norm: Norm) -> Self {
        Self { hold, norm }
    }
}

/// A segment, and how well it fits.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fit {
    /// The segment.
    pub segment: Segment,
    /// The largest distance from either curve to the other, found by refined sampling.
    pub distance: f64,
    /// The paper's R₄: the root mean square distance at equal fractions of length, over the input's length.
    pub r4: f64,
    /// Whether the optimiser ended at a stationary point. If not, the other figures still hold.
    pub converged: bool,
    /// The optimiser's steps from the start that won.
    pub iterations: usize,
}

/// How widely to look for a minimum.
#[derive(Clone, Copy)]
pub(crate) enum Search {
    /// From many starts.
    Thorough,
    /// From the two starts that suit a stretch which is nearly an elastica.
    Quick,
    /// From a neighbour's solution alone.
    From(Pendulum),
}

/// One fit of a stretch. Positions are relative to the outline's origin.
pub(crate) struct Task<'o> {
    pub stretch: Stretch<'o>,
    pub tangents: [Complex; 2],
    pub options: FitOptions,
    pub stability: Stability,
}

impl Outline {
    /// The paper's canonical first guess. If the curve is an elastica (R₁ is under 1e-5), the guess is
    /// polished, and recovers its parameters.
    #[must_use]
    pub fn first_guess(&self) -> Guess {
        let task = Task::whole(self, FitOptions::default());
        let target = task.target(6);
        let guess = guess::canonical(&target);
        // On an elastica the formulas lose digits, up to half of them where an end is near a vertex.
        let polished = (guess.r1 < 1e-5).then(|| task.solve(Search::Quick)).flatten();
        let (segment, r4) = match polished {
            Some((fit, _)) if fit.r4 < guess.r4 => (fit.segment, fit.r4),
            _ => (target.restore(guess.segment), guess.r4),
        };
        Guess { segment: segment.moved(self.origin, Complex::ONE), r4, ..guess }
    }

    /// The single elastica that is nearest to the curve.
    ///
    /// The problem is not convex. The search starts from the canonical guess and from others, and the
    /// best local minimum is returned.
    ///
    /// # Errors
    /// [`Error::EndsNotMet`] if no start could be brought to meet the end conditions.
    pub fn fit(&self, options: FitOptions) -> Result<Fit, Error> {
        let (fit, _) = Task::whole(self, options).solve(Search::Thorough).ok_or(Error::EndsNotMet)?;
        Ok(self.publish(fit))
    }

    pub(crate) fn publish(&self, fit: Fit) -> Fit {
        Fit { segment: fit.segment.moved(self.origin, Complex::ONE), ..fit }
    }

    pub(crate) fn point(&self, s: f64) -> Point2<f64> {
        vector(self.origin + self.at(s).point).into()
    }
}

impl<'o> Task<'o> {
    pub fn whole(outline: &'o Outline, options: FitOptions) -> Self {
        let tangents = [outline.at(0.0).tangent, outline.before(outline.length()).tangent];
        Self { stretch: Stretch::whole(outline), tangents, options, stability: Stability::default() }
    }

    /// The stretch on `fineness` times the least number of nodes that follow its turns.
    fn target(&self, fineness: usize) -> Target {
        Target::new(&self.stretch, self.tangents, fineness * self.panels().max(5))
    }

    /// One panel of the quadrature rule follows a turn of a radian and a half.
    fn panels(&self) -> usize {
        (self.stretch.outline.turning(self.stretch.range) / 1.5).min(100.0) as usize
    }

    fn objective<'t>(&self, target: &'t Target) -> Objective<'t> {
        let FitOptions { norm, hold } = self.options;
        Objective { target, norm, hold, stability: self.stability, firmness: 0.0 }
    }

    /// The fit, and its shape in the standard position. `None` if the ends cannot be met.
    pub fn solve(&self, search: Search) -> Option<(Fit, Pendulum)> {
        /// The coarse rule can misjudge a race that is this close.
        const CLOSE: f64 = 1.15;
        let (coarse, fine) = (self.target(1), self.target(4));
        let for_atlas = || Target::new(&self.stretch, self.tangents, atlas::PANELS);
        let mut found = starts::explore(self.objective(&coarse), search, for_atlas);
        found.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        let mut best = None::<Optimum>;
        for rough in found {
            if best.as_ref().is_some_and(|best| rough.cost > CLOSE * best.cost) {
                break;
            }
            let finished = self.finish(self.objective(&fine), rough);
            best = best.into_iter().chain(finished).min_by(|a, b| a.cost.total_cmp(&b.cost));
        }
        let best = best?;
        Some((self.measured(&fine, &best, f64::INFINITY)?, best.pendulum))
    }

    /// The segment of a minimum, with its figures. `None` if its distance is over `give_up`.
    fn measured(&self, fine: &Target, optimum: &Optimum, give_up: f64) -> Option<Fit> {
        let Optimum { pendulum, iterations, converged, .. } = *optimum;
        let standard = self.pinned(fine, pendulum.to_segment())?;
        let segment = fine.restore(standard);
        let distance = self.stretch.distance(&Stretch::whole(&Outline::of_segment(&segment, 10)), give_up);
        (distance <= give_up).then(|| Fit {
            segment,
            distance,
            r4: fine.r4(&standard),
            converged,
            iterations,
        })
    }

    /// Polishes a minimum. If it is too fragile to hand to another program, a firmer one nearby is taken.
    fn finish(&self, objective: Objective, rough: Optimum) -> Option<Optimum> {
        let polish = |objective, start: &Optimum, shape: Pendulum| {
            let polished =
                Optimiser::<MANY_TERMS>::new(objective, Effort::FINISHING).minimise(shape, |_| false)?;
            Some(Optimum { iterations: start.iterations + polished.iterations, ..polished })
        };
        let free = polish(objective, &rough, rough.pendulum)?;
        if free.pendulum.fragility().x <= 0.0 {
            return Some(free);
        }
        // Firmness may cost a little of the error.
        let firm = Objective { firmness: free.cost, ..objective };
        let slackened = Pendulum { load: Complex::new(1.0, free.pendulum.load.im), ..free.pendulum };
        [free.pendulum, slackened]
            .into_iter()
            .filter_map(|shape| polish(firm, &free, shape))
            .min_by(|a, b| a.cost.total_cmp(&b.cost))
    }

    /// Takes up what the change to the seven parameters, a line or an arc has moved the held ends by.
    fn pinned(&self, target: &Target, segment: Segment) -> Option<Segment> {
        let ([from, to], [first, last]) =
            (target.ends().map(|end| end.point), [0.0, 1.0].map(|t| segment.frame(t).0));
        if self.options.hold == Hold::Nothing {
            return (first + last).is_finite().then_some(segment);
        }
        let factor = if size(to - from) > 0.03 { (to - from) / (last - first) } else { Complex::ONE };
        let is_slight =
            size(first - from).max(size(last - to)) < if factor == Complex::ONE { 1e-8 } else { 1e-6 };
        is_slight.then(|| segment.moved(from - factor * first, factor))
    }
}
