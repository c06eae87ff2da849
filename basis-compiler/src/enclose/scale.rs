//! The sizes that tolerances are relative to, and the precision that is needed to meet them.

use basis_runtime::__compiler::least_size;

use super::region::{Region, Side};
use crate::evaluate::Evaluator;
use crate::number::{Ball, Interval, Number, Precise};
use crate::problem::Problem;
use crate::solve::Failure;
use crate::solve::system::{known_series, known_values, sample_point};

/// How near to exact an obligation must be to count as proved, as a fraction of its size.
pub(super) const TOLERANCE: f64 = 1e-24;

/// A patch has two sources of error: its remainder in `t`, and its coefficients. Each may take this fraction of a tolerance.
pub(super) const FRACTION: f64 = 1.0 / 16.0;

/// What each source may add to the first and second derivatives, in units of ε·M, where M is that derivative's size.
const DERIVATIVE_FRACTIONS: [f64; 2] = [0.1, 0.5];

/// Functions that seem smaller than this may have a narrow peak between the samples.
const SUSPICIOUSLY_SMALL: f64 = 1e-6;

/// The functions count as at least this large, so that no tolerance underflows.
const SMALLEST_SIZE: f64 = 1e-200;

/// Where in the domain the functions are sampled. Nothing but the cost of a proof depends on it.
const SAMPLES: [f64; 4] = [-1.0, -0.572_514_261_698, 0.327_1, 1.0];

pub(super) struct Scale {
    /// The largest value of a function at the samples.
    size: f64,
    derivatives: [f64; 2],
    /// The bits that solving and evaluating lose.
    pub lost_bits: u32,
}

/// The least that M can be for each order of derivative.
pub(crate) fn least_sizes(domain: &Side) -> [f64; 3] {
    [0, 1, 2].map(|order| least_size([domain.low.to_f64(), domain.high.to_f64()], order))
}

impl Scale {
    pub(super) fn new(problem: &Problem, evaluator: &Evaluator, region: &Region) -> Result<Self, Failure> {
        let mut sizes = least_sizes(&region.domain);
        sizes[0] = 0.0;
        let mut noise = 0.0_f64;
        for x in SAMPLES {
            let t = region.domain.at(x).with_bits(evaluator.bits);
            // A derivative that is unbounded at an end is not sampled: its error is relative to its size on each piece.
            let highest = (1..3).take_while(|&order| !region.promise.is_local(order)).count();
            for series in known_series(evaluator, &problem.functions, &t, highest)? {
                sizes.iter_mut().zip(&series).for_each(|(size, term)| *size = size.max(term.clearance()));
                noise = noise.max(series[0].radius());
            }
        }
        if sizes[0] < SUSPICIOUSLY_SMALL {
            sizes[0] =
                largest_possible(problem, evaluator, &region.domain).clamp(SMALLEST_SIZE, SUSPICIOUSLY_SMALL);
        }
        // A statement may cancel where the functions do not.
        let stated = problem.watched().split_off(problem.functions.len());
        for value in known_values(evaluator, &stated, &sample_point(problem, evaluator, 0))? {
            noise = noise.max(value.radius() / (value.magnitude() / sizes[0]).max(1.0));
        }
        let lost_bits = libm::log2(noise / sizes[0]) + f64::from(evaluator.bits);
        Ok(Self {
            size: sizes[0],
            derivatives: [0, 1].map(|index| DERIVATIVE_FRACTIONS[index] * f64::EPSILON * sizes[index + 1]),
            lost_bits: lost_bits.max(0.0).ceil() as u32,
        })
    }

    /// The bits that a model needs if nothing cancels.
    pub(super) fn plain_bits() -> u32 {
        -libm::log2(TOLERANCE * FRACTION) as u32 + 1
    }

    /// The least size that a tolerance is relative to, unless its obligation names another.
    pub(super) fn floor(&self) -> f64 {
        self.size.min(1.0)
    }

    /// What one source of error may add to a function and to its first two derivatives.
    ///
    /// A patch may hold larger values than the samples showed, so errors may also be relative to its own `sizes`.
    pub(super) fn allowed(&self, sizes: [f64; 3]) -> [f64; 3] {
        let derivative = |index: usize| {
            self.derivatives[index].max(DERIVATIVE_FRACTIONS[index] * f64::EPSILON * sizes[index + 1])
        };
        [FRACTION * TOLERANCE * self.size.max(sizes[0]), derivative(0), derivative(1)]
    }

    pub(super) fn allows(&self, errors: [f64; 3], sizes: [f64; 3]) -> bool {
        errors.iter().zip(self.allowed(sizes)).all(|(&error, allowed)| error <= allowed)
    }
}

/// An upper bound on the functions, from a few intervals of `t`. It is infinite if those are too wide to give one.
fn largest_possible(problem: &Problem, evaluator: &Evaluator, domain: &Side) -> f64 {
    const STEPS: i32 = 8;
    let at = |step: i32| Ball::bounds(&domain.at(f64::from(step) / f64::from(STEPS)));
    let over = |step: i32| {
        evaluator.about(&problem.functions, &at(step).hull(&at(step + 1)), &Interval::point(1.0), 0)
    };
    (-STEPS..STEPS).flat_map(over).map(|series| series[0].magnitude()).fold(0.0, f64::max)
}
