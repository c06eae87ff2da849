//! The search for the longest piece that keeps the tolerance.

use super::{Piece, Splitter};
use crate::fit::{Sketch, Stability, Task};
use crate::outline::{distance::Stretch, turn};
use crate::{Fit, FitOptions, Hold, Segment};

/// Sampled distances are held this far under the tolerance.
const MARGIN: f64 = 0.995;
/// As fractions of the allowed distance: a sketch is good up to the last, the search aims at the middle one, and from
/// the first on, a longer piece would gain little.
const TIGHT: f64 = 0.96;
const AIM: f64 = 0.98;
const GOOD: f64 = 0.99;
/// The search also ends when the lengths that are too short and too long are within this fraction.
const NARROW: f64 = 0.02;
/// The distance grows about as this power of the length.
const ORDER: f64 = 4.0;

struct Trial {
    to: f64,
    /// The optimiser was steered by the stability options.
    is_penalised: bool,
    sketch: Sketch,
}

/// The nearest end that is known to be too far.
#[derive(Clone, Copy)]
struct TooFar {
    to: f64,
    distance: f64,
}

impl<'o> Splitter<'o> {
    fn allowed(&self) -> f64 {
        MARGIN * self.options.tolerance
    }

    fn task(&self, from: f64, to: f64, is_penalised: bool) -> Task<'o> {
        let tangents = [self.joints.tangent(from, 1.0), self.joints.tangent(to, -1.0)];
        let mut stability = Stability::default();
        if is_penalised {
            let middle = self.outline.at(f64::midpoint(from, to)).tangent;
            let turning = turn(tangents[0], middle) + turn(middle, tangents[1]);
            stability.side = self.options.no_inflections.then_some(turning.signum());
            stability.most_curvature = self.options.max_curvature.map(|most| most * (to - from));
        }
        let stretch = Stretch { outline: self.outline, range: [from, to] };
        Task { stretch, tangents, options: FitOptions::new(Hold::Tangents, self.options.norm), stability }
    }

    fn is_stable(&self, segment: &Segment) -> bool {
        (!self.options.no_inflections || segment.inflections().is_empty())
            && self.options.max_curvature.is_none_or(|most| segment.max_curvature() <= most)
    }

    /// A sketch that is stable, or else too far away.
    fn trial(&self, from: f64, to: f64) -> Option<Trial> {
        // An exact line or arc is at the penalties' margins without breaking the options, so those come second.
        for is_penalised in [false, true] {
            let sketch = self.task(from, to, is_penalised).sketch(self.allowed())?;
            if sketch.distance > self.allowed() || self.is_stable(&sketch.segment) {
                return Some(Trial { to, is_penalised, sketch });
            }
        }
        None
    }

    fn complete(&self, from: f64, trial: &Trial) -> Option<Piece> {
        let finish = |is_penalised: bool| {
            self.task(from, trial.to, is_penalised).complete(&trial.sketch, self.allowed())
        };
        let stable = |fit: Fit| self.is_stable(&fit.segment).then_some(Piece { to: trial.to, fit });
        stable(finish(trial.is_penalised)?).or_else(|| stable(finish(true)?))
    }

    /// The piece between two given lengths, if there is one.
    pub(super) fn attempt(&self, from: f64, to: f64) -> Option<Piece> {
        self.complete(from, &self.trial(from, to).filter(|trial| trial.sketch.distance <= self.allowed())?)
    }

    /// Ending where the drawing's own segments do leaves exact lines and arcs for the next piece.
    fn to_nearby_junction(&self, from: f64, to: f64) -> Option<Piece> {
        let (junctions, length) = (&self.outline.junctions, to - from);
        let last = junctions[..junctions.partition_point(|&s| s < from + 1.04 * length)].last();
        self.attempt(from, *last.filter(|&&s| s > from + 0.85 * length)?)
    }

    /// The longest piece from `from` that ends by `limit`, searching about a length of `hint`.
    pub(super) fn longest(&self, from: f64, limit: f64, hint: f64) -> Option<Piece> {
        // A piece that would leave only a stub tries for the whole.
        let end = |length: f64| if from + 1.25 * length >= limit { limit } else { from + length };
        let shortest = (1e-4 * self.options.tolerance).max(1e-12 * limit);
        let (mut good, mut too_far) = (Vec::<Trial>::new(), None::<TooFar>);
        let mut to = end(hint);
        loop {
            match self.trial(from, to) {
                Some(trial) if trial.sketch.distance <= GOOD * self.allowed() => good.push(trial),
                other => {
                    too_far = Some(TooFar {
                        to,
                        distance: other.map_or(f64::INFINITY, |trial| trial.sketch.distance),
                    })
                }
            }
            while let Some(best) = good
                .pop_if(|best| best.to == limit || too_far.is_some_and(|far| self.is_tight(from, best, far)))
            {
                let at_junction = (best.to < limit).then(|| self.to_nearby_junction(from, best.to)).flatten();
                if let Some(piece) =
                    at_junction.filter(|piece| piece.to <= limit).or_else(|| self.complete(from, &best))
                {
                    return Some(piece);
                }
                // The sketch flattered it, as a rule by a little.
                too_far = Some(TooFar { to: best.to, distance: 1.2 * self.allowed() });
            }
            let factor = |distance: f64| (AIM * self.allowed() / distance).powf(ORDER.recip());
            to = match (good.last(), too_far) {
                (Some(best), Some(far)) => self.between(best, far),
                (Some(best), None) => end((best.to - from) * factor(best.sketch.distance).clamp(1.25, 2.0)),
                (None, Some(far)) if far.to - from >= shortest => {
                    from + (far.to - from) * factor(far.distance).clamp(0.6, 0.95)
                }
                (None, _) => return None,
            };
        }
    }

    fn is_tight(&self, from: f64, best: &Trial, far: TooFar) -> bool {
        far.to - best.to <= NARROW * (best.to - from) || best.sketch.distance > TIGHT * self.allowed()
    }

    /// Interpolates the logarithm of the distance, but always takes a fifth off the bracket.
    fn between(&self, best: &Trial, far: TooFar) -> f64 {
        let aim = AIM * self.allowed();
        let near = best.sketch.distance.max(1e-3 * aim);
        let fraction =
            if far.distance.is_finite() { (aim / near).ln() / (far.distance / near).ln() } else { 0.5 };
        best.to + (far.to - best.to) * fraction.clamp(0.2, 0.8)
    }
}
