//! The canonical first guess (Brander, Gravesen and Nørbjerg, sections 3 and 4).
//!
//! An elastica's curvature is an affine function of the distance u along one direction. Fitting that
//! function gives the scale, the rotation and the modulus; counting the swings of u gives the piece.

use std::f64::consts::PI;

use basis_core::nalgebra::{Matrix2, Vector2};

use super::pendulum::Pendulum;
use super::target::{Node, Target};
use crate::elliptic::first_kind;
use crate::{Complex, Elastica, Segment, size};

// These limits are chosen, not derived. They are for a target of length 1.
/// Keeps a divisor from being zero for a straight target.
const TINY: f64 = 1e-20;
/// With a smaller load, relative to the mean curvature or to 1, the guess is a line or an arc.
const LEAST_LOAD: f64 = 1e-7;
/// So it is with a smaller mean of the squared curvature.
const LEAST_BENDING: f64 = 1e-16;
/// How far rounding may put cn outside its band.
const BAND_ROUNDING: f64 = 1e-9;

/// The paper's first guess at a curve, with its residuals. For an elastica it is that elastica.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Guess {
    /// The guess.
    pub segment: Segment,
    /// How far the curvature is from an affine function of position, relative to its own size.
    pub r1: f64,
    /// How far the tangent is from the parabola in u that an elastica's follows.
    pub r2: f64,
    /// The fraction of the curve that lies outside the band that the guess can reach.
    pub r3: f64,
    /// The root mean square distance, as a fraction of the curve's length.
    pub r4: f64,
}

/// The guess in the target's standard position.
pub(super) fn canonical(target: &Target) -> Guess {
    let centre = target.mean(|node| node.frame.point);
    let mean = target.mean(|node| node.frame.curvature);
    // Eq. 6 about the centroid, where α is the mean curvature: κ − α = λ₂·x − λ₁·y.
    let terms = |node: &Node| Vector2::new(centre.im - node.frame.point.im, node.frame.point.re - centre.re);
    let normal: Matrix2<f64> = target.mean(|node| terms(node) * terms(node).transpose());
    let right = target.mean(|node| terms(node) * (node.frame.curvature - mean));
    let solution = (normal + Matrix2::identity() * TINY).lu().solve(&right).unwrap_or_default();
    let load = Complex::new(solution.x, solution.y);
    let bending = target.mean(|node| node.frame.curvature.powi(2));
    let unexplained = target.mean(|node| (node.frame.curvature - mean - terms(node).dot(&solution)).powi(2));
    let r1 = (unexplained / bending.max(TINY)).sqrt();

    let heading = target.mean(|node| node.frame.tangent * Complex::cis(mean * (0.5 - node.fraction)));
    let line_or_arc =
        Pendulum { heading: Complex::cis(heading.arg()), ..Pendulum::with_shape(mean, Complex::default()) }
            .to_segment();
    let has_load = size(load) > LEAST_LOAD * mean.abs().max(1.0) && bending > LEAST_BENDING;
    let elastica = if has_load { loaded(target, centre, load, mean) } else { None };
    let (segment, r2, r3) = elastica.unwrap_or((line_or_arc, 0.0, 0.0));
    // Eq. 14.
    let segment =
        segment.moved(target.mean(|node| node.frame.point - segment.frame(node.fraction).0), Complex::ONE);
    Guess { segment, r1, r2, r3, r4: target.r4(&segment) }
}

/// The guess for a load that is not zero, before its translation; with the residuals R₂ and R₃.
fn loaded(target: &Target, centre: Complex, load: Complex, alpha: f64) -> Option<(Segment, f64, f64)> {
    let (lambda, axis) = (size(load), load / size(load));
    let u = |node: &Node| -((node.frame.point - centre) * axis.conj()).im;
    let rest =
        |node: &Node| (node.frame.tangent * axis.conj()).re - (lambda * u(node) / 2.0 + alpha) * u(node);
    let beta = target.mean(rest);
    let r2 = target.mean(|node| (rest(node) - beta).powi(2)).sqrt();
    let k = (alpha * alpha - 2.0 * lambda * (beta - 1.0)).sqrt() / (2.0 * lambda.sqrt());

    // A piece that loops clockwise runs backward along the basic elastica, which is turned half round.
    let sign = if k > 1.0 { alpha.signum() } else { 1.0 };
    let cn = |node: &Node| sign * (lambda * u(node) + alpha) / (2.0 * k * lambda.sqrt());
    let least = if k > 1.0 { (1.0 - 1.0 / (k * k)).sqrt() } else { -1.0 };
    let band = least - BAND_ROUNDING..=1.0 + BAND_ROUNDING;
    let r3 = target.mean(|node| f64::from(!band.contains(&cn(node))));
    // The phase goes from 0 to π as cn falls through its band.
    let phase = |node: &Node| {
        let cn = cn(node).clamp(least, 1.0);
        if k > 1.0 { 2.0 * (k * ((1.0 - cn) * (1.0 + cn)).sqrt()).min(1.0).asin() } else { cn.acos() }
    };
    let falls = |node: &Node| sign * (node.frame.tangent * axis.conj()).im > 0.0;
    let (starts_falling, swings) = swings(target, |node| (cn(node) - least) / (1.0 - least), falls);
    let unwound = |node: &Node, half: usize| {
        if half.is_multiple_of(2) {
            half as f64 * PI + phase(node)
        } else {
            (half + 1) as f64 * PI - phase(node)
        }
    };
    let first = usize::from(!starts_falling);
    let [from, to] =
        [unwound(&target.nodes[0], first), unwound(&target.nodes[target.nodes.len() - 1], first + swings)];
    let [from, to] = [from, to]
        .map(|phase| if k > 1.0 { first_kind(phase / 2.0, k.recip()) / k } else { first_kind(phase, k) });
    let elastica = Elastica {
        k,
        s0: sign * from,
        ell: sign * (to - from),
        scale: lambda.sqrt().recip(),
        phi: (axis * sign).arg(),
        x0: 0.0,
        y0: 0.0,
    };
    (elastica.ell.is_normal() && elastica.s0.is_finite()).then_some((Segment::Elastica(elastica), r2, r3))
}

/// Whether the curve starts by falling through the band, and how often it turns round.
///
/// `height` is 0 at the band's bottom and 1 at its top. Wiggles of under half the band do not count, and
/// nor does a first or last turn on the wrong side of the middle.
fn swings(target: &Target, height: impl Fn(&Node) -> f64, falls: impl Fn(&Node) -> bool) -> (bool, usize) {
    let mut turns: Vec<(bool, f64)> = target
        .nodes
        .windows(2)
        .filter(|pair| falls(&pair[0]) != falls(&pair[1]))
        .map(|pair| (falls(&pair[1]), height(&pair[1])))
        .collect();
    let gap = |turns: &[(bool, f64)], index: usize| (turns[index].1 - turns[index - 1].1).abs();
    while let Some(index) = (1..turns.len())
        .min_by(|&a, &b| gap(&turns, a).total_cmp(&gap(&turns, b)))
        .filter(|&index| gap(&turns, index) < 0.5)
    {
        turns.drain(index - 1..=index);
    }
    let is_wrong = |&(is_top, height): &(bool, f64)| is_top != (height > 0.5);
    let mut starts_falling = falls(&target.nodes[0]);
    if turns.len() > 1 && is_wrong(&turns[0]) {
        starts_falling = turns.remove(0).0;
    }
    let count = turns.len() - usize::from(turns.len() > 1 && turns.last().is_some_and(is_wrong));
    (starts_falling, count)
}
