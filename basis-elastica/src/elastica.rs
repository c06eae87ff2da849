use basis_core::ParametricCurve;
use basis_core::nalgebra::Vector2;

use crate::elliptic::{Jacobi, quarter_period};
use crate::{Complex, vector};

/// The highest derivative that is computed; higher ones are NaN.
const MOST_ORDER: usize = 16;
/// No curve is cut into more intervals than this, so that absurd parameters cannot take unbounded time or memory.
pub(crate) const MOST_INTERVALS: f64 = 1e6;
/// The same kind of limit, on the inflections or peaks of curvature that are listed.
const MOST_CROSSINGS: u32 = 1 << 24;
/// The panels that integrate the bending energy, for each unit of `ell`·max(1, k). A chosen density.
const PANELS_PER_UNIT: f64 = 8.0;

/// A piece of an elastica, by the paper's seven parameters.
///
/// For `t` from 0 to 1 it is `scale` · R(`phi`) · ζ(`s0` + `ell`·t) + (`x0`, `y0`), where the basic
/// elastica is ζ(s) = (2·epsilon(s, k) − s, 2k·(1 − cn(s, k))). Its speed is constant.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Elastica {
    /// The modulus. Below 1 the curve has inflections; above 1 it loops.
    pub k: f64,
    /// Where the piece starts on the basic elastica.
    pub s0: f64,
    /// How far it goes along it; if this is negative, it goes backward.
    pub ell: f64,
    /// The factor of scale, above zero.
    pub scale: f64,
    /// The angle of rotation, in radians.
    pub phi: f64,
    /// The translation along x.
    pub x0: f64,
    /// The translation along y.
    pub y0: f64,
}

impl Elastica {
    /// The point, the unit tangent and the signed curvature at `t`.
    pub(crate) fn frame(&self, t: f64) -> (Complex, Complex, f64) {
        let s = self.s0 + self.ell * t;
        let Jacobi { sn, cn, dn, epsilon } = Jacobi::new(s, self.k);
        let rotation = Complex::cis(self.phi);
        let sign = self.ell.signum();
        // Both are 1 − cn. The first form keeps its digits where cn is near 1.
        let drop = if cn > 0.0 { sn * sn / (1.0 + cn) } else { 1.0 - cn };
        let basic_point = Complex::new(2.0 * epsilon - s, 2.0 * self.k * drop);
        let point = rotation * basic_point * self.scale + Complex::new(self.x0, self.y0);
        let tangent = rotation * Complex::new(dn, self.k * sn).powi(2) * sign;
        let curvature = sign * 2.0 * self.k * cn / self.scale;
        (point, tangent, curvature)
    }

    /// The coefficient λ₁ + i·λ₂ of the pendulum equation, in units of the piece's own length.
    pub(crate) fn load(&self) -> Complex {
        Complex::cis(self.phi) * (self.ell * self.ell.abs())
    }

    /// Half the integral of the squared curvature.
    #[must_use]
    pub fn bending_energy(&self) -> f64 {
        // There is a closed form, ∫k²cn² = epsilon − (1 − k²)·s. But for a nearly straight piece it subtracts nearly equal
        // numbers, so the integral is summed instead.
        let panels = (self.ell.abs() * self.k.max(1.0) * PANELS_PER_UNIT).ceil().clamp(1.0, MOST_INTERVALS);
        let squares =
            crate::fit::gauss_rule(panels as usize).map(|(t, weight)| weight * self.frame(t).2.powi(2));
        squares.sum::<f64>() * self.length() / 2.0
    }

    /// The values of `t` strictly inside the piece at which `s` is `offset` quarter periods plus an even number of them.
    fn crossings(&self, offset: f64) -> impl Iterator<Item = f64> {
        let quarter = quarter_period(self.k).min(f64::MAX / 4.0);
        let [first, last] =
            [0.0, 1.0].map(|t| (self.s0 + self.ell * t) / quarter - offset).map(|quarters| quarters / 2.0);
        let from = if self.ell > 0.0 { first.floor() } else { first.ceil() };
        let sign = self.ell.signum();
        let place = move |step: u32| {
            ((2.0 * (from + sign * f64::from(step)) + offset) * quarter - self.s0) / self.ell
        };
        let steps = ((last - first).abs() as u32).min(MOST_CROSSINGS) + 1;
        (0..=steps).map(place).filter(|&t| 0.0 < t && t < 1.0)
    }

    /// The values of `t` strictly inside the piece at which the curvature changes sign, in order.
    #[must_use]
    pub fn inflections(&self) -> Vec<f64> {
        if self.k > 0.0 && self.k < 1.0 { self.crossings(1.0).collect() } else { Vec::new() }
    }

    /// The largest size of the curvature.
    #[must_use]
    pub fn max_curvature(&self) -> f64 {
        self.crossings(0.0).take(2).chain([0.0, 1.0]).map(|t| self.frame(t).2.abs()).fold(0.0, f64::max)
    }
}

impl ParametricCurve<2> for Elastica {
    fn segment_domain(&self, _: usize) -> [f64; 2] {
        [0.0, 1.0]
    }

    fn local_breaks(&self, _: usize) -> Vec<f64> {
        let count = (self.ell.abs() * self.k.max(1.0)).ceil().clamp(1.0, MOST_INTERVALS) as u32;
        (0..=count).map(|index| f64::from(index) / f64::from(count)).collect()
    }

    fn local_derivative(&self, _: usize, order: usize, t: f64) -> Vector2<f64> {
        let (point, tangent, curvature) = self.frame(t);
        if order == 0 {
            return vector(point);
        } else if order > MOST_ORDER {
            return Vector2::repeat(f64::NAN);
        }
        let length = self.length();
        // The series of the tangent T and the turning rate c, from T′ = i·c·T and c′ = Im(load · conj T).
        let mut tangents = [tangent; MOST_ORDER];
        let mut rates = [curvature * length; MOST_ORDER];
        for n in 1..order {
            tangents[n] =
                (0..n).map(|j| tangents[j] * rates[n - 1 - j]).sum::<Complex>() * Complex::I / n as f64;
            rates[n] = (self.load() * tangents[n - 1].conj()).im / n as f64;
        }
        vector(tangents[order - 1] * (1..order).fold(length, |product, n| product * n as f64))
    }

    fn length(&self) -> f64 {
        self.ell.abs() * self.scale
    }
}
