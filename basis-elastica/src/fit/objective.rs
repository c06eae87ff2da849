//! The distance to the target and the end conditions, linearised about one elastica.

use basis_core::nalgebra::{SMatrix, SVector};

use super::pendulum::{Pendulum, State};
use super::target::Target;
use super::{Hold, Norm};
use crate::outline::turn;
use crate::{Complex, size};

/// A change of the middle (2), the heading (2), the rate and the load (2).
pub(super) type Step = SVector<f64, 7>;

/// How much a breach of a stability option weighs against the distance.
const PENALTY: f64 = 3.0;
// A penalty leaves a small breach, and the nodes miss the peaks between them. So the options are aimed at with a margin.
// Both margins are tuned choices.
/// The least curvature on the wanted side, relative to the difference of the end tangents.
const SIDE_MARGIN: f64 = 2e-3;
/// The fraction of the greatest allowed curvature that is aimed at.
const CURVATURE_MARGIN: f64 = 0.99;
/// A shorter chord, as a fraction of the length, is too short to turn and scale a shape by. A tuned choice.
const LEAST_CHORD: f64 = 0.03;

/// What a piece must keep to, in the standard position.
#[derive(Clone, Copy, Default)]
pub(crate) struct Stability {
    /// The sign that the curvature must have throughout.
    pub side: Option<f64>,
    pub most_curvature: Option<f64>,
}

#[derive(Clone, Copy)]
pub(crate) struct Objective<'t> {
    pub target: &'t Target,
    pub norm: Norm,
    pub hold: Hold,
    pub stability: Stability,
    /// The weight of a penalty on shapes that a rounding error in k would move too far: see [`Pendulum::fragility`].
    pub firmness: f64,
}

/// The least-squares problem for a small [`Step`] from one elastica.
#[derive(Clone, Default)]
pub(super) struct Linearised {
    /// The sum of squared residuals.
    pub cost: f64,
    pub gradient: Step,
    pub normal: SMatrix<f64, 7, 7>,
    /// How far each end condition is from holding; unused ones are zero.
    pub misses: SVector<f64, 6>,
    pub conditions: SMatrix<f64, 6, 7>,
}

/// One derivative of the shape along its length, and how the shape's three parameters change it.
fn jet(state: &State, order: usize) -> (Complex, [Complex; 3]) {
    let normal = state.tangent * Complex::I;
    match order {
        0 => (Complex::new(state.x.x, state.y.x), [1, 2, 3].map(|i| Complex::new(state.x[i], state.y[i]))),
        1 => (state.tangent, [1, 2, 3].map(|i| normal * state.angle[i])),
        _ => (
            normal * state.rate.x,
            [1, 2, 3].map(|i| normal * Complex::new(state.rate[i], state.rate.x * state.angle[i])),
        ),
    }
}

/// A derivative of the whole curve, with its gradients for x and for y.
fn placed(pendulum: &Pendulum, state: &State, order: usize) -> (Complex, [Step; 2]) {
    let (w, changes) = jet(state, order);
    let shift = f64::from(order == 0);
    let [a, b, c] = changes.map(|change| change * pendulum.heading);
    (
        pendulum.middle * shift + pendulum.heading * w,
        [
            [shift, 0.0, w.re, -w.im, a.re, b.re, c.re].into(),
            [0.0, shift, w.im, w.re, a.im, b.im, c.im].into(),
        ],
    )
}

impl Linearised {
    fn add(&mut self, weight: f64, residual: f64, gradient: &Step) {
        self.cost += weight * residual * residual;
        self.gradient += gradient * (weight * residual);
        self.normal += (gradient * weight) * gradient.transpose();
    }
}

impl Objective<'_> {
    fn wanted(&self, index: usize, order: usize) -> Complex {
        let frame = &self.target.nodes[index].frame;
        [frame.point, frame.tangent, frame.tangent * Complex::I * frame.curvature][order]
    }

    fn orders(&self) -> usize {
        self.norm as usize + 1
    }

    /// Moves, turns and scales a shape into place, which takes no iteration.
    ///
    /// Held ends are laid on the target's, and a free shape is placed in least squares. If the ends are held but too close
    /// together to go by, least squares is used only if `must` is set. Otherwise the shape stays, and this returns false.
    pub(super) fn place(&self, pendulum: &mut Pendulum, states: &[State], must: bool) -> bool {
        let [from, to] = self.target.ends().map(|end| end.point);
        let [first, last] = [0, states.len() - 1].map(|index| jet(&states[index], 0).0);
        if self.hold != Hold::Nothing && size(to - from).min(size(last - first)) > LEAST_CHORD {
            pendulum.heading = (to - from) / (last - first);
            pendulum.middle = from - pendulum.heading * first;
        } else if self.hold == Hold::Nothing || must {
            self.place_in_least_squares(pendulum, states);
        } else {
            return false;
        }
        true
    }

    fn place_in_least_squares(&self, pendulum: &mut Pendulum, states: &[State]) {
        let pairs = || self.target.nodes.iter().zip(states);
        let own_centroid: Complex = pairs().map(|(node, state)| jet(state, 0).0 * node.weight).sum();
        let wanted_centroid = self.target.mean(|node| node.frame.point);
        let mut product = -own_centroid.conj() * wanted_centroid;
        let mut square = -own_centroid.norm_sqr();
        for order in 0..self.orders() {
            for (index, (node, state)) in pairs().enumerate() {
                let w = jet(state, order).0;
                product += w.conj() * self.wanted(index, order) * node.weight;
                square += w.norm_sqr() * node.weight;
            }
        }
        pendulum.heading = product / square;
        pendulum.middle = wanted_centroid - pendulum.heading * own_centroid;
    }

    /// The squared L² distance alone.
    pub(super) fn gap(&self, pendulum: &Pendulum, states: &[State]) -> f64 {
        self.target
            .nodes
            .iter()
            .zip(states)
            .map(|(node, state)| {
                node.weight
                    * (pendulum.middle + pendulum.heading * jet(state, 0).0 - node.frame.point).norm_sqr()
            })
            .sum()
    }

    pub(super) fn linearise(&self, pendulum: &Pendulum, states: &[State]) -> Linearised {
        let mut system = Linearised::default();
        for (index, (node, state)) in self.target.nodes.iter().zip(states).enumerate() {
            for order in 0..self.orders() {
                let (value, [along_x, along_y]) = placed(pendulum, state, order);
                let residual = value - self.wanted(index, order);
                system.add(node.weight, residual.re, &along_x);
                system.add(node.weight, residual.im, &along_y);
            }
            self.penalise(&mut system, pendulum.heading, state);
        }
        if self.firmness > 0.0 {
            let excess = pendulum.fragility();
            if excess.x > 0.0 {
                let gradient = Step::from([0.0, 0.0, 0.0, 0.0, excess[1], excess[2], excess[3]]);
                system.add(self.firmness, excess.x, &gradient);
            }
        }
        if self.hold != Hold::Nothing {
            self.add_end_conditions(&mut system, pendulum, states);
        }
        system
    }

    /// Each end has three rows: x, y, and the tangent's angle if that is held.
    fn add_end_conditions(&self, system: &mut Linearised, pendulum: &Pendulum, states: &[State]) {
        let heading = pendulum.heading;
        let unit = heading / heading.norm_sqr();
        let held_rows = if self.hold == Hold::Tangents { 3 } else { 2 };
        let end_states = [&states[0], &states[states.len() - 1]];
        for (side, (end, state)) in self.target.ends().into_iter().zip(end_states).enumerate() {
            let (point, [along_x, along_y]) = placed(pendulum, state, 0);
            let along_angle =
                Step::from([0.0, 0.0, -unit.im, unit.re, state.angle[1], state.angle[2], state.angle[3]]);
            let rows = [
                ((point - end.point).re, along_x),
                ((point - end.point).im, along_y),
                (turn(end.tangent, heading * state.tangent), along_angle),
            ];
            for (row, (miss, gradient)) in rows.into_iter().enumerate().take(held_rows) {
                system.misses[3 * side + row] = miss;
                system.conditions.set_row(3 * side + row, &gradient.transpose());
            }
        }
    }

    /// Adds the penalties for breaching a stability option at one node.
    fn penalise(&self, system: &mut Linearised, heading: Complex, state: &State) {
        let rate = state.rate;
        let weight = PENALTY / self.target.nodes.len() as f64;
        let along_rate = Step::from([0.0, 0.0, 0.0, 0.0, rate[1], rate[2], rate[3]]);
        if let Some(side) = self.stability.side {
            let [start, end] = self.target.ends();
            let margin = SIDE_MARGIN * size(end.tangent - start.tangent);
            let breach = (side * rate.x - margin).min(0.0);
            system.add(if breach < 0.0 { weight } else { 0.0 }, breach, &(along_rate * side));
        }
        let aim = self.stability.most_curvature.map(|most| CURVATURE_MARGIN * most);
        if let Some(most) = aim.filter(|most| rate.x.abs() > most * size(heading)) {
            let along_length = Step::from([0.0, 0.0, heading.re, heading.im, 0.0, 0.0, 0.0]) / size(heading);
            let breach = rate.x.abs() - most * size(heading);
            system.add(weight, breach, &(along_rate * rate.x.signum() - along_length * most));
        }
    }
}
