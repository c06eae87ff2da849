//! Jacobi's elliptic functions in `f64`, for every modulus.
//!
//! All take the **modulus k**, not the parameter m = k², and depend only on its size. Above 1 they are
//! the analytic continuations, sn(u, k) = sn(k·u, 1/k)/k and so on. A NaN or infinite argument gives
//! NaN. The error is within 20 ε·max(1, |u|·max(1, k)), absolutely.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

/// Below this modulus, sn and cn are taken to be sin and cos. They differ by terms in k², which `f64` cannot resolve.
const CIRCULAR_MODULUS: f64 = 1e-9;

/// The functions at one argument.
///
/// ```
/// let at = basis_elastica::elliptic::Jacobi::new(0.7, 0.0);
/// assert_eq!((at.sn, at.cn, at.dn), (0.7_f64.sin(), 0.7_f64.cos(), 1.0));
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Jacobi {
    /// sn(u, k), with sn′ = cn·dn.
    pub sn: f64,
    /// cn(u, k), with cn′ = −sn·dn.
    pub cn: f64,
    /// dn(u, k), with dn′ = −k²·sn·cn.
    pub dn: f64,
    /// Jacobi's epsilon, the integral of dn² from 0 to u.
    pub epsilon: f64,
}

/// Gauss's transformations, which lower a modulus below 1 until the functions are circular.
///
/// The complementary modulus is carried along, so that nothing cancels when k is near 1.
struct Descent {
    /// Each lower modulus k, and 1 − k computed without a subtraction.
    steps: [(f64, f64); 12],
    count: usize,
    /// 2K/π.
    stretch: f64,
    /// (1 − E/K)/k².
    deficit: f64,
}

impl Descent {
    fn new(mut k: f64, mut complement: f64) -> Self {
        let mut descent = Self { steps: [(0.0, 1.0); 12], count: 0, stretch: 1.0, deficit: 0.5 };
        let (mut mean, mut gap, mut weight) = (1.0, 1.0, 1.0);
        // The first step is always taken: above k = 1 its part of epsilon is multiplied by k².
        while descent.count < descent.steps.len() && (k > CIRCULAR_MODULUS || descent.count == 0) {
            let sum = 1.0 + complement;
            // The arithmetic-geometric mean's aₙ, and its cₙ over k.
            mean *= sum / 2.0;
            gap *= k / (2.0 * sum);
            descent.deficit += weight * gap * gap;
            weight *= 2.0;
            k = (k / sum) * (k / sum);
            descent.steps[descent.count] = (k, 2.0 * complement / sum);
            complement = 2.0 * complement.sqrt() / sum;
            descent.count += 1;
        }
        descent.stretch = mean.recip();
        descent
    }

    /// For a modulus other than 1: itself if it is below 1, and otherwise its reciprocal.
    fn of(k: f64) -> Self {
        if k < 1.0 {
            Self::new(k, ((1.0 - k) * (1.0 + k)).sqrt())
        } else {
            Self::new(k.recip(), ((k - 1.0) / k * ((k + 1.0) / k)).sqrt())
        }
    }

    /// sn, cn, dn and Jacobi's zeta.
    fn at(&self, u: f64) -> [f64; 4] {
        let (mut sn, mut cn) = (u / self.stretch).sin_cos();
        let mut dn = 1.0;
        let mut zeta = 0.0;
        for &(k, rest) in self.steps[..self.count].iter().rev() {
            let denominator = 1.0 + k * sn * sn;
            zeta = 2.0 / (1.0 + k) * (zeta + k * sn * cn * dn / denominator);
            // Both are 1 − k·sn². The second form keeps its digits where that is near zero.
            let lowered = if k * sn * sn < 0.5 { 1.0 - k * sn * sn } else { rest + k * cn * cn };
            (sn, cn, dn) = ((1.0 + k) * sn / denominator, cn * dn / denominator, lowered / denominator);
        }
        [sn, cn, dn, zeta]
    }
}

impl Jacobi {
    /// The functions at `u`, for the modulus `k`.
    #[must_use]
    pub fn new(u: f64, k: f64) -> Self {
        let k = k.abs();
        if !(u * k.max(1.0) + k).is_finite() {
            return Self { sn: f64::NAN, cn: f64::NAN, dn: f64::NAN, epsilon: f64::NAN };
        } else if k == 1.0 {
            return Self { sn: u.tanh(), cn: u.cosh().recip(), dn: u.cosh().recip(), epsilon: u.tanh() };
        }
        let descent = Descent::of(k);
        if k < 1.0 {
            let [sn, cn, dn, zeta] = descent.at(u);
            Self { sn, cn, dn, epsilon: u * (1.0 - k * k * descent.deficit) + zeta }
        } else {
            let [sn, cn, dn, zeta] = descent.at(k * u);
            Self { sn: sn / k, cn: dn, dn: cn, epsilon: u * (1.0 - descent.deficit) + k * zeta }
        }
    }
}

/// The amplitude am(u, k), the integral of dn. Below k = 1 it grows without bound; from 1 up it stays
/// within a right angle.
#[must_use]
pub fn amplitude(u: f64, k: f64) -> f64 {
    let at = Jacobi::new(u, k);
    let angle = at.sn.atan2(at.cn);
    if k.abs() < 1.0 {
        angle + TAU * ((FRAC_PI_2 * u / quarter_period(k) - angle) / TAU).round()
    } else {
        angle
    }
}

/// A quarter of the period of cn: the complete integral K(k) below 1, infinity at 1, and K(1/k)/(2k)
/// above. The last is the paper's convention, and not the analytic continuation.
#[must_use]
pub fn quarter_period(k: f64) -> f64 {
    match k.abs() {
        1.0 => f64::INFINITY,
        k if k < 1.0 => FRAC_PI_2 * Descent::of(k).stretch,
        k if k.is_finite() => FRAC_PI_2 * Descent::of(k).stretch / (2.0 * k),
        _ => f64::NAN,
    }
}

/// The incomplete integral F(φ, k), which inverts [`amplitude`]. It is NaN where k·sin φ passes 1 on the way.
#[must_use]
pub fn first_kind(phi: f64, k: f64) -> f64 {
    let turns = (phi / PI).round();
    let k = k.abs();
    let (sin, cos) = phi.sin_cos();
    let sign = if turns % 2.0 == 0.0 { 1.0 } else { -1.0 };
    let rest = argument(sign * sin, cos, (cos * cos + (1.0 - k) * (1.0 + k) * sin * sin).sqrt());
    match turns {
        0.0 => rest,
        _ if k > 1.0 => f64::NAN,
        _ => rest + 2.0 * turns * quarter_period(k),
    }
}

/// The `u` nearest zero with this sn and with cn and dn of these sizes, by Carlson's integral.
pub(crate) fn argument(sn: f64, cn: f64, dn: f64) -> f64 {
    sn * ellip::elliprf(cn * cn, dn * dn, 1.0).unwrap_or(f64::NAN)
}
