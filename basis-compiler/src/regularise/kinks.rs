//! The *slack* of a kink: by how much its condition may have the wrong sign.
//!
//! The branches of `abs`, `min` and `max` may be equal to all digits, and then no sign can be proved. The slack is
//! allowed in the obligation and counted in the branch's error, so a poor choice of it can only stop a proof.

use super::probe::Regulariser;
use super::tuning::kinks::SPARE_BITS;
use super::zeros::{HIGHEST_ORDER, Signs, Stretch, sign_of};
use crate::evaluate::HALF_OF_FINE;
use crate::graph::{Graph, Id};
use crate::number::{Ball, Bracket, Number, Precise, power_of_two};

/// And this many below what counts as faint, so that the kink can stand in another condition.
const BITS_BELOW_FAINT: i32 = 16;

impl Regulariser {
    /// The slack of a condition with these signs, if it seems to need one.
    pub(super) fn slack(&mut self, condition: Id, signs: &Signs, stretches: &[Stretch]) -> Option<Id> {
        let mut is_faint = signs.has_faint_part();
        let mut slack = 0.0_f64;
        for (stretch, end) in
            stretches.iter().flat_map(|stretch| stretch.ends.iter().map(move |end| (stretch, end)))
        {
            let value = self.series_near(condition, Graph::T, end, 0).swap_remove(0);
            is_faint = is_faint || value.is_noise() && !self.is_sharp_zero(condition, end);
            // A zero that is too near to an end gets no cut.
            if value.is_nonzero() && sign_of(&value) != Some(stretch.sign) {
                slack = slack.max(2.0 * value.magnitude().max(f64::MIN_POSITIVE));
            }
        }
        if is_faint {
            let ends = [&stretches[0].ends[0], &stretches[stretches.len() - 1].ends[1]];
            slack = slack.max(self.half_of_digits(condition, ends));
        }
        (slack > 0.0).then(|| self.graph.centre_of(&Ball::new(slack.min(1.0), 53)))
    }

    /// Whether the terms that vanish at a zero are tiny beside the first that does not.
    fn is_sharp_zero(&mut self, condition: Id, place: &Ball) -> bool {
        [1, HIGHEST_ORDER].into_iter().any(|order| {
            let series = self.series_near(condition, Graph::T, place, order);
            let Some(first) = series.iter().position(|term| !term.is_noise()) else {
                return order == HIGHEST_ORDER && series.iter().all(Bracket::is_zero);
            };
            !series[first].is_known()
                || series[..first].iter().all(|term| term.is_tiny_beside(&series[first], HALF_OF_FINE))
        })
    }

    /// About half of the digits with which a condition can be computed between two ends.
    fn half_of_digits(&mut self, condition: Id, [from, to]: [&Ball; 2]) -> f64 {
        let places = [0.0, 0.25, 0.5, 0.75, 1.0].map(|fraction| from.add(&to.sub(from).times(fraction)));
        let values = places.map(|place| self.series_near(condition, Graph::T, &place, 0).swap_remove(0));
        let widths = values.iter().filter(|value| value.is_known()).map(|value| value.width().magnitude());
        let (error, bits) = (widths.fold(f64::MIN_POSITIVE, f64::max), HALF_OF_FINE as i32);
        let half = (error * power_of_two(bits)).min(power_of_two(-bits - BITS_BELOW_FAINT));
        half.max(error * power_of_two(SPARE_BITS))
    }
}
