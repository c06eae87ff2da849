//! Where the search for a minimum starts.

use std::f64::consts::TAU;

use basis_core::nalgebra::{Matrix4, Vector4};

use super::objective::Objective;
use super::optimise::{Optimiser, Optimum};
use super::pendulum::Pendulum;
use super::target::Target;
use super::{Hold, Search, guess};
use crate::{Complex, size};

/// The sizes of load in the grid of further starts, each tried in eight directions.
const LOADS: [f64; 3] = [15.0, 50.0, 130.0];
/// How many of the grid's starts are followed to a minimum.
const FOLLOWED: usize = 8;

/// The shape whose direction best follows the target's: θ = θ₀ + rate·σ + λ₂·∫x − λ₁·∫y.
///
/// This is the canonical guess's relation, integrated. It needs no curvature, so noise and cusps leave it sound.
fn by_direction(target: &Target) -> Pendulum {
    let (mut normal, mut right, mut integral) =
        (Matrix4::identity() * 1e-14, Vector4::zeros(), Complex::default());
    let (angles, middle) = (target.angles(), target.nodes.len() / 2);
    for (pair, angle) in target.nodes.windows(2).zip(&angles[1..]) {
        integral += (pair[0].frame.point + pair[1].frame.point) * ((pair[1].share - pair[0].share) / 2.0);
        let row = Vector4::new(1.0, pair[1].share - 0.5, -integral.im, integral.re);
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

fn is_near(a: &Pendulum, b: &Pendulum) -> bool {
    (a.rate - b.rate).abs() < 0.15
        && size(a.load - b.load) < 2.0 + 0.03 * size(a.load)
        && size(a.heading - b.heading) < 0.05
}

/// The distinct local minima that the starts lead to, roughly.
pub(super) fn explore(objective: Objective, search: Search) -> Vec<Optimum> {
    let (target, mut optimiser) = (objective.target, Optimiser::<9>::new(objective));
    let angles = target.angles();
    let arc = Pendulum::with_shape(angles[angles.len() - 1] - angles[0], Complex::default());
    let shapes = match search {
        Search::From(neighbour) => vec![neighbour],
        Search::Quick => vec![arc, by_direction(target)],
        Search::Thorough => vec![arc, Pendulum::of(&guess::canonical(target).segment), by_direction(target)],
    };
    let mut starts: Vec<(Pendulum, f64)> =
        shapes.into_iter().filter_map(|shape| optimiser.screen(shape)).collect();
    // A start that is as good as exact, such as a line's or a circle's, leaves nothing to search for.
    if let Some(exact) = starts.iter().position(|&(_, gap)| gap < 1e-14) {
        starts = vec![starts[exact]];
    } else if matches!(search, Search::Thorough) {
        let loads = LOADS
            .into_iter()
            .flat_map(|load| (0..8).map(move |step| Complex::from_polar(load, TAU * f64::from(step) / 8.0)));
        let grid = loads.flat_map(|load| {
            [-9.0, -4.5, 0.0, 4.5, 9.0].map(|rate| Pendulum::with_shape(arc.rate / 2.0 + rate, load))
        });
        let mut free = Optimiser::<6>::new(Objective { hold: Hold::Nothing, ..objective });
        let mut screened: Vec<(Pendulum, f64)> = grid.filter_map(|shape| free.screen(shape)).collect();
        screened.sort_by(|a, b| a.1.total_cmp(&b.1));
        starts.extend(screened.into_iter().take(FOLLOWED));
    }
    let mut minima: Vec<Optimum> = Vec::new();
    for (start, _) in starts {
        let is_known = |pendulum: &Pendulum| minima.iter().any(|known| is_near(&known.pendulum, pendulum));
        let found = optimiser.minimise(start, is_known).filter(|found| !is_known(&found.pendulum));
        minima.extend(found);
    }
    minima
}
