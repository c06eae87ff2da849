//! Where the search for a minimum starts.

use basis_core::nalgebra::{Matrix4, Vector4};

use super::objective::Objective;
use super::optimise::{Effort, Optimiser, Optimum};
use super::pendulum::{FEW_TERMS, Pendulum};
use super::target::Target;
use super::{Search, atlas, guess};
use crate::{Complex, size};

/// How many of the atlas's matches are followed to a minimum.
const FOLLOWED: usize = 7;
/// A start whose squared distance is under this is as good as exact.
const EXACT: f64 = 1e-14;

/// The shape whose direction best follows the target's: θ = θ₀ + rate·σ + λ₂·∫x − λ₁·∫y.
///
/// This is the canonical guess's relation, integrated. It needs no curvature, so noise and cusps leave it sound.
fn by_direction(target: &Target) -> Pendulum {
    let (mut normal, mut right, mut integral) =
        (Matrix4::identity() * 1e-14, Vector4::zeros(), Complex::default());
    let (angles, middle) = (target.angles(), target.nodes.len() / 2);
    for (pair, angle) in target.nodes.windows(2).zip(&angles[1..]) {
        integral +=
            (pair[0].frame.point + pair[1].frame.point) * ((pair[1].fraction - pair[0].fraction) / 2.0);
        let row = Vector4::new(1.0, pair[1].fraction - 0.5, -integral.im, integral.re);
        normal += row * row.transpose() * pair[1].weight;
        right += row * (angle * pair[1].weight);
    }
    let solution = normal.lu().solve(&right).unwrap_or_default();
    Pendulum::with_shape(
        solution[1],
        Complex::new(solution[2], solution[3])
            * Complex::cis(-f64::midpoint(angles[middle - 1], angles[middle])),
    )
}

/// The arc that turns as far as the target does.
fn arc(target: &Target) -> Pendulum {
    let angles = target.angles();
    Pendulum::with_shape(angles[angles.len() - 1] - angles[0], Complex::default())
}

pub(super) fn is_near(a: &Pendulum, b: &Pendulum) -> bool {
    (a.rate - b.rate).abs() < 0.15
        && size(a.load - b.load) < 2.0 + 0.03 * size(a.load)
        && size(a.heading - b.heading) < 0.05
}

/// The distinct local minima that the starts lead to, roughly.
pub(super) fn explore(
    objective: Objective,
    search: Search,
    for_atlas: impl FnOnce() -> Target,
) -> Vec<Optimum> {
    let (target, mut optimiser) =
        (objective.target, Optimiser::<FEW_TERMS>::new(objective, Effort::EXPLORING));
    let arc = arc(target);
    let shapes = match search {
        Search::From(neighbour) => vec![neighbour],
        Search::Quick => vec![arc, by_direction(target)],
        Search::Thorough => vec![arc, Pendulum::of(&guess::canonical(target).segment), by_direction(target)],
    };
    let mut starts: Vec<(Pendulum, f64)> =
        shapes.into_iter().filter_map(|shape| optimiser.screen(shape)).collect();
    // A start that is as good as exact, such as a line's or a circle's, leaves nothing to search for.
    if let Some(exact) = starts.iter().position(|&(_, gap)| gap < EXACT) {
        starts = vec![starts[exact]];
    } else if matches!(search, Search::Thorough) {
        starts.extend(
            atlas::matches(&for_atlas(), objective.hold, FOLLOWED)
                .into_iter()
                .filter_map(|shape| optimiser.screen(shape)),
        );
    }
    let mut minima: Vec<Optimum> = Vec::new();
    for (start, _) in starts {
        let is_known = |pendulum: &Pendulum| minima.iter().any(|known| is_near(&known.pendulum, pendulum));
        let found = optimiser.minimise(start, is_known).filter(|found| !is_known(&found.pendulum));
        minima.extend(found);
    }
    minima
}

/// The two starts that suit a stretch which is nearly an elastica, with the nearer first.
pub(super) fn quick(optimiser: &mut Optimiser<FEW_TERMS>, target: &Target) -> Vec<Pendulum> {
    let shapes = [arc(target), by_direction(target)];
    let mut starts: Vec<(Pendulum, f64)> =
        shapes.into_iter().filter_map(|shape| optimiser.screen(shape)).collect();
    // An exact line or arc stays one, rather than an elastica that is nearer by rounding.
    starts.sort_by(|a, b| a.1.max(EXACT).total_cmp(&b.1.max(EXACT)));
    starts.into_iter().map(|(start, _)| start).collect()
}
