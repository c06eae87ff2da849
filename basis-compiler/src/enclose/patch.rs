//! Patches, and how series in `t` of balls or models become their polynomials, whose coefficients are pairs of `f64`.

use super::region::Side;
use super::tuning::patch::ROUNDING_PARTS;
use crate::common::limits::Work;
use crate::evaluate::Series;
use crate::number::{Ball, Matrix, Number, Polynomial, Precise, SLACK};

/// What is known over one interval of `t`, in that interval's own variable.
pub(crate) struct Patch {
    pub side: Side,
    pub functions: Vec<Polynomial>,
    /// For each function, bounds on the errors of its polynomial and of its first two derivatives in `t`.
    pub(super) errors: Vec<[f64; 3]>,
    /// The obligations that depend on `t`, by their numbers. Those that plainly hold here are left out.
    pub obligations: Vec<(usize, Expansion)>,
}

/// The expression of an obligation, over a patch or a box.
pub(crate) struct Expansion {
    /// For an obligation that holds only inside the domain, the zeros at its ends are divided out.
    pub polynomial: Polynomial,
    /// How near to exact the obligation must be shown to be here.
    pub tolerance: f64,
}

/// The functions and their first two derivatives at one `t`, as `[order][function]`.
pub(crate) type Jets = [Vec<Polynomial>; 3];

impl Patch {
    /// The derivative of one function with respect to `t`.
    pub(crate) fn derivative(&self, function: usize, order: usize, work: &Work) -> Polynomial {
        let (polynomial, half) = (&self.functions[function], self.side.half());
        let scale = half.like(1.0).div(&half).to_pair();
        let mut derivative = polynomial.derivative(polynomial.shape().len() - 1, order, scale, work);
        derivative.error += self.errors[function][order];
        derivative
    }

    pub(crate) fn has_derivatives(&self) -> bool {
        self.errors.iter().all(|errors| errors[2].is_finite())
    }

    /// Estimates of the Taylor coefficients in `t` at the patch's centre, for these `values` in the box with these `sides`.
    pub(crate) fn jet_at_centre(
        &self,
        function: usize,
        sides: &[Side],
        values: &[f64],
        work: &Work,
    ) -> [f64; 3] {
        let variable = |(side, &value): (&Side, &f64)| side.locate(&Side::between(value, value))[0][0];
        let variables: Vec<f64> = sides.iter().zip(values).map(variable).chain([0.0]).collect();
        let at = |part: Polynomial, (axis, &x): (usize, &f64)| part.at(axis, &[x], part.error, work);
        [0, 1, 2].map(|order| {
            let derivative = self.derivative(function, order, work);
            let constant = variables.iter().enumerate().rev().fold(derivative, at);
            let factorial = order.max(1) as f64;
            constant.grid()[0] / factorial
        })
    }

    /// A lower bound on the size of a derivative at the patch's centre, over the whole box.
    pub(crate) fn least_at_centre(&self, function: usize, order: usize) -> f64 {
        let polynomial = &self.functions[function];
        let t_axis = polynomial.shape().len() - 1;
        let (constant, others) = polynomial.spread(t_axis).get(order).copied().unwrap_or_default();
        // `growth` rounds up, and a lower bound must round down.
        let factor = growth(order, self.side.half().magnitude())[order] / (SLACK * SLACK * SLACK);
        (constant.abs() - others) * factor - self.errors[function][order]
    }
}

/// The largest derivatives of orders 0 to 2 of xⁿ with respect to `t`, where t = centre + half·x.
pub(super) fn growth(n: usize, half: f64) -> [f64; 3] {
    // A patch that is one point has no derivatives to bound.
    if half == 0.0 {
        return [1.0, 0.0, 0.0];
    }
    let n = n as f64;
    [1.0, n / half * SLACK, n * (n - 1.0).max(0.0) / half / half * SLACK]
}

/// The growth of a model's error where it is extrapolated into its sliver, as `prove::slivers` does.
const ACROSS_SLIVER: f64 = 1.0 + 1.0 / 256.0;

/// Makes polynomials in variables that all run from −1 to 1.
pub(super) struct Converter {
    parameters: usize,
    /// The degenerate variable, which runs from 0 to 1, and its powers in the side's own variable.
    degenerate: Option<(usize, Matrix)>,
}

impl Converter {
    /// `degenerate` gives a parameter, and which of its ends the models measure it from.
    pub(super) fn new(parameters: usize, degenerate: Option<(usize, usize)>, work: &Work) -> Self {
        /// Room for a model's degree, plus the leading power that it can gain at the highest order of a patch.
        const MOST_POWERS: usize = 120;
        // The distance from the lower end is (1 + x)/2, and that from the upper one is (1 − x)/2.
        let powers = |end: usize| {
            let slope = if end == 0 { 0.5 } else { -0.5 };
            Matrix::affine(MOST_POWERS, [0.5, 0.0], [slope, 0.0], work)
        };
        Self { parameters, degenerate: degenerate.map(|(parameter, end)| (parameter, powers(end))) }
    }

    /// A number as a polynomial that is constant in `t`. Rounding adds about `allowed` to its error.
    pub(super) fn number<C: Precise>(&self, value: &C, allowed: f64, work: &Work) -> Polynomial {
        let Some(model) = value.varying() else {
            return Polynomial::constant(self.parameters + 1, &value.to_ball());
        };
        let mut polynomial = Polynomial::of_model(self.parameters + 1, model);
        match &self.degenerate {
            Some((axis, powers)) if polynomial.shape()[*axis] <= powers.len() => {
                polynomial.error *= ACROSS_SLIVER;
                polynomial.transform(*axis, powers, allowed, work)
            }
            Some(_) => Polynomial::constant(self.parameters + 1, &Ball::spanning(value.bounds(), 63)),
            None => polynomial,
        }
    }

    /// A series in `t` as a polynomial, with the errors that its coefficients bring to its derivatives.
    pub(super) fn series<C: Precise>(
        &self,
        series: &Series<C>,
        half: f64,
        allowed: [f64; 3],
        work: &Work,
    ) -> (Polynomial, [f64; 3]) {
        let mut rows = Vec::new();
        let mut errors = [0.0; 3];
        for (power, coefficient) in series.iter().enumerate() {
            let growth = growth(power, half);
            let least = (0..3).map(|order| allowed[order] / growth[order]).fold(f64::INFINITY, f64::min);
            let row = self.number(coefficient, least / (ROUNDING_PARTS * series.len()) as f64, work);
            (0..3).for_each(|order| errors[order] += row.error * growth[order] * SLACK);
            rows.push(row);
        }
        (Polynomial::stack(&rows), errors)
    }
}
