//! An elastica as the solution of θ″ = λ₂·cos θ − λ₁·sin θ, with its exact derivatives.
//!
//! θ is the tangent's angle, θ′ is the *rate*, and λ₁ + i·λ₂ is the *load*: the force on the ends of the bent strip.
//!
//! Unlike the seven parameters, this form does not break down at lines and circles. It is integrated outward from
//! the middle, so that an error has only half the length to grow over, and both ends are treated alike.

use basis_core::ParametricCurve;
use basis_core::nalgebra::{Point2, Vector4};

use crate::elliptic::argument;
use crate::{Complex, Elastica, Segment, size, vector};

/// Below this, a turning rate or a load is dropped: the line or arc is then truer than the seven
/// parameters can be in `f64`.
const NEGLIGIBLE: f64 = 1e-7;

/// An error in k may move a piece by this many times itself, in units of the piece's length.
const MOST_AMPLIFICATION: f64 = 1e5;

/// The lengths of the Taylor series, to explore and to finish.
pub(super) const FEW_TERMS: usize = 9;
pub(super) const MANY_TERMS: usize = 18;

/// The curve `middle + heading · w(σ)` for σ in [0, 1], where w has unit speed and passes through 0 along x
/// at σ = 1/2.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pendulum {
    pub middle: Complex,
    /// The tangent in the middle, times the length.
    pub heading: Complex,
    /// The curvature of w in the middle.
    pub rate: f64,
    /// λ₁ + i·λ₂ for w.
    pub load: Complex,
}

/// A value in its first entry, and its derivatives by the rate, λ₁ and λ₂ in the others.
pub(super) type Dual = Vector4<f64>;

/// The shape w at one place.
#[derive(Clone, Copy, Default)]
pub(super) struct State {
    pub x: Dual,
    pub y: Dual,
    pub angle: Dual,
    pub rate: Dual,
    pub tangent: Complex,
}

impl Pendulum {
    pub fn with_shape(rate: f64, load: Complex) -> Self {
        Self { middle: Complex::default(), heading: Complex::ONE, rate, load }
    }

    pub fn of(segment: &Segment) -> Self {
        let (middle, tangent, curvature) = segment.frame(0.5);
        let length = segment.length();
        let load = if let Segment::Elastica(elastica) = segment {
            elastica.load() * tangent.conj()
        } else {
            Complex::default()
        };
        Self { middle, heading: tangent * length, rate: curvature * length, load }
    }

    /// About how many radians' worth of change the shape goes through.
    pub fn pace(&self) -> f64 {
        size(self.load).sqrt() + (self.rate * self.rate + 2.0 * (size(self.load) - self.load.re)).sqrt() / 3.0
    }

    /// How far the shape is past [`MOST_AMPLIFICATION`], as a logarithm, with its derivatives by the rate and the load.
    /// It is −1, without derivatives, for a shape that is within the limit.
    ///
    /// Close to k = 1, the length of a nearly straight run depends on the last digits of k, so the seven parameters cannot
    /// hold such a shape in `f64`. The amplification is estimated in two ways, and the lesser counts.
    pub fn fragility(&self) -> Dual {
        let Self { rate, load, .. } = *self;
        let lambda = size(load);
        // The derivatives of λ.
        let along = Dual::new(0.0, 0.0, load.re / lambda, load.im / lambda);
        // λ − λ₁ and λ + λ₁. For a negative λ₁, the latter is taken in a form that does not cancel.
        let minus = lambda - load.re;
        let plus = if load.re < 0.0 { load.im * load.im / minus } else { lambda + load.re };
        // 1 − k² is `gap` over 4λ.
        let gap = 2.0 * plus - rate * rate;
        let mut by_modulus = along / lambda - (along + Dual::new(0.0, -rate, 1.0, 0.0)) * (2.0 / gap);
        by_modulus.x = (4.0 * lambda / gap.abs()).ln();
        // A piece that stays near its loop has no such run: the amplification is at most e²ˢ/16.
        let square = 8.0 * minus + rate * rate;
        let mut by_reach = along * (0.5 / lambda.sqrt())
            + (along * 8.0 + Dual::new(0.0, 2.0 * rate, -8.0, 0.0)) / square
            - Dual::y() * (2.0 / rate);
        by_reach.x = (square / (16.0 * rate * rate)).ln() + lambda.sqrt();
        let lesser = if by_reach.x < by_modulus.x { by_reach } else { by_modulus };
        let mut least = lesser - along * (0.5 / lambda);
        least.x -= (MOST_AMPLIFICATION * lambda.sqrt()).ln();
        let is_fragile = least.x > 0.0 && least.iter().all(|entry| entry.is_finite());
        if is_fragile && matches!(self.to_segment(), Segment::Elastica(_)) { least } else { -Dual::x() }
    }

    /// The shape at each of `fractions`, which ascend, by Taylor steps with `TERMS` terms.
    pub(super) fn trace<const TERMS: usize>(
        &self,
        fractions: impl ExactSizeIterator<Item = f64> + DoubleEndedIterator + Clone,
        states: &mut Vec<State>,
    ) {
        states.clear();
        self.trace_half::<TERMS>(-1.0, fractions.clone().rev().filter(|&fraction| fraction < 0.5), states);
        states.reverse();
        self.trace_half::<TERMS>(1.0, fractions.filter(|&fraction| fraction >= 0.5), states);
    }

    fn trace_half<const TERMS: usize>(
        &self,
        direction: f64,
        fractions: impl Iterator<Item = f64>,
        states: &mut Vec<State>,
    ) {
        // Steps of these lengths leave about 1e-13 with many terms, and 1e-6 with few.
        let steps_per_pace = if TERMS > FEW_TERMS { 1.4 } else { 0.7 };
        let step = 0.5 / (self.pace() * steps_per_pace).ceil().max(1.0);
        let start =
            State { rate: Dual::new(self.rate, 1.0, 0.0, 0.0), tangent: Complex::ONE, ..State::default() };
        let mut series = [start; TERMS];
        let mut from = 0.0;
        self.expand(&mut series);
        for distance in fractions.map(|fraction| (fraction - 0.5).abs()) {
            while distance > from + step * (1.0 + 1e-9) {
                series[0] = sum(&series, direction * step);
                self.expand(&mut series);
                from += step;
            }
            states.push(sum(&series, direction * (distance - from)));
        }
    }

    /// Fills in the Taylor series about its first term, with the variational equations for the derivatives.
    fn expand<const TERMS: usize>(&self, terms: &mut [State; TERMS]) {
        for n in 0..TERMS - 1 {
            // Term n of cos θ and of sin θ, with their derivatives by the parameters, and of the turning.
            let mut cosine = Dual::zeros();
            let mut sine = Dual::zeros();
            let mut spin = Complex::default();
            for (early, late) in terms[..=n].iter().zip(terms[..=n].iter().rev()) {
                cosine -= early.angle * late.tangent.im;
                sine += early.angle * late.tangent.re;
                spin += late.tangent * early.rate.x;
            }
            let tangent = terms[n].tangent;
            // Integrating term n gives term n + 1, divided by n + 1.
            let reciprocal = 1.0 / (n + 1) as f64;
            (cosine.x, sine.x) = (tangent.re, tangent.im);
            let torque =
                cosine * self.load.im - sine * self.load.re + Dual::new(0.0, 0.0, -tangent.im, tangent.re);
            let tangent = Complex::new(-spin.im, spin.re) * reciprocal;
            terms[n + 1] = State {
                x: cosine * reciprocal,
                y: sine * reciprocal,
                angle: terms[n].rate * reciprocal,
                rate: torque * reciprocal,
                tangent,
            };
        }
    }

    /// The line or arc with this middle, heading and rate.
    fn unloaded(&self) -> Segment {
        let point = |z: Complex| Point2::from(vector(self.middle + self.heading * z));
        if self.rate.abs() < NEGLIGIBLE {
            return Segment::Line { from: point((-0.5).into()), to: point(0.5.into()) };
        }
        let start_angle =
            (self.heading * Complex::cis(-self.rate / 2.0) * Complex::new(0.0, -self.rate)).arg();
        Segment::Arc {
            center: point(Complex::new(0.0, self.rate.recip())),
            radius: size(self.heading) / self.rate.abs(),
            start_angle,
            sweep: self.rate,
        }
    }

    /// The same curve by the seven parameters, or as a line or an arc.
    pub fn to_segment(self) -> Segment {
        let load = size(self.load);
        let root = load.sqrt();
        let is_straight = self.rate.abs().max(self.load.im.abs()) * (root / 2.0).exp() < NEGLIGIBLE;
        if load < NEGLIGIBLE * self.rate.abs().max(1.0) || is_straight {
            return self.unloaded();
        }
        // On the basic elastica, sin(θ/2) = k·sn, cos(θ/2) = dn and θ′/2 = k·cn. Where the curvature is
        // negative the piece runs backward, which keeps cn positive.
        let half_angle = (self.load.conj() / load).sqrt();
        let k_cn = self.rate.abs() / root / 2.0;
        let k = k_cn.hypot(half_angle.im);
        let centre = argument(half_angle.im / k, k_cn / k, half_angle.re);
        let ell = self.rate.signum() * root;
        let basic = Segment::Elastica(Elastica {
            k,
            s0: centre - ell / 2.0,
            ell,
            scale: 1.0,
            phi: 0.0,
            x0: 0.0,
            y0: 0.0,
        });
        let (point, tangent, _) = basic.frame(0.5);
        let factor = self.heading / (tangent * root);
        basic.moved(self.middle - factor * point, factor)
    }
}

/// The value of a Taylor series at `offset`, by Horner's rule.
fn sum<const TERMS: usize>(series: &[State; TERMS], offset: f64) -> State {
    series[..TERMS - 1].iter().rev().fold(series[TERMS - 1], |sum, term| State {
        x: sum.x * offset + term.x,
        y: sum.y * offset + term.y,
        angle: sum.angle * offset + term.angle,
        rate: sum.rate * offset + term.rate,
        tangent: sum.tangent * offset + term.tangent,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn states(rate: f64, load: Complex) -> Vec<State> {
        let mut states = Vec::new();
        Pendulum::with_shape(rate, load).trace::<MANY_TERMS>([0.0, 0.3, 0.8, 1.0].into_iter(), &mut states);
        states
    }

    #[test]
    fn the_series_trace_the_closed_form_and_their_derivatives_match_differences() {
        for (rate, load) in [
            (2.0, Complex::new(30.0, -11.0)),
            (-19.0, Complex::new(-5.0, 40.0)),
            (0.3, Complex::new(-60.0, 2.0)),
        ] {
            let segment = Pendulum::with_shape(rate, load).to_segment();
            for (index, (state, fraction)) in
                states(rate, load).into_iter().zip([0.0, 0.3, 0.8, 1.0]).enumerate()
            {
                assert!(size(segment.frame(fraction).0 - Complex::new(state.x.x, state.y.x)) < 1e-13);
                for (entry, (by_rate, by_load)) in (1..).zip([
                    (1e-5, Complex::default()),
                    (0.0, Complex::new(1e-5, 0.0)),
                    (0.0, Complex::new(0.0, 1e-5)),
                ]) {
                    let [above, below] =
                        [1.0, -1.0].map(|sign| states(rate + sign * by_rate, load + by_load * sign)[index]);
                    for part in [
                        |state: State| state.x,
                        |state: State| state.y,
                        |state: State| state.angle,
                        |state: State| state.rate,
                    ] {
                        assert!(((part(above).x - part(below).x) / 2e-5 - part(state)[entry]).abs() < 1e-7);
                    }
                }
            }
        }
    }
}
