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
    /// The weight of a penalty on shapes that the seven parameters cannot hold firmly.
    pub firmness: f64,
}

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
    let ((w, changes), shift) = (jet(state, order), f64::from(order == 0));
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

    /// Moves, turns and scales a shape into place, which takes no iteration. False if it is left as it was.
    pub(super) fn place(&self, pendulum: &mut Pendulum, states: &[State], must: bool) -> bool {
        let ([from, to], [first, last]) = (
            self.target.ends().map(|end| end.point),
            [0, states.len() - 1].map(|index| jet(&states[index], 0).0),
        );
        if self.hold != Hold::Nothing && size(to - from).min(size(last - first)) > 0.03 {
            pendulum.heading = (to - from) / (last - first);
            pendulum.middle = from - pendulum.heading * first;
        } else if self.hold == Hold::Nothing || must {
            let weighted = || self.target.nodes.iter().zip(states).enumerate();
            let (own, wanted) = (
                weighted().map(|(_, (node, state))| jet(state, 0).0 * node.weight).sum::<Complex>(),
                self.target.mean(|node| node.frame.point),
            );
            let (mut product, mut square) = (-own.conj() * wanted, -own.norm_sqr());
            for (order, (index, (node, state))) in
                (0..self.orders()).flat_map(|order| weighted().map(move |item| (order, item)))
            {
                let w = jet(state, order).0;
                product += w.conj() * self.wanted(index, order) * node.weight;
                square += w.norm_sqr() * node.weight;
            }
            pendulum.heading = product / square;
            pendulum.middle = wanted - pendulum.heading * own;
        } else {
            return false;
        }
        true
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
        let (mut system, heading) = (Linearised::default(), pendulum.heading);
        for (index, (node, state)) in self.target.nodes.iter().zip(states).enumerate() {
            for order in 0..self.orders() {
                let (value, [along_x, along_y]) = placed(pendulum, state, order);
                let residual = value - self.wanted(index, order);
                system.add(node.weight, residual.re, &along_x);
                system.add(node.weight, residual.im, &along_y);
            }
            self.penalise(&mut system, heading, state);
        }
        if let Some(excess) =
            (self.firmness > 0.0).then(|| pendulum.fragility()).filter(|excess| excess.x > 0.0)
        {
            system.add(
                self.firmness,
                excess.x,
                &Step::from([0.0, 0.0, 0.0, 0.0, excess[1], excess[2], excess[3]]),
            );
        }
        for (side, (end, state)) in self
            .target
            .ends()
            .into_iter()
            .zip([&states[0], &states[states.len() - 1]])
            .enumerate()
            .filter(|_| self.hold != Hold::Nothing)
        {
            let ((point, [along_x, along_y]), unit) =
                (placed(pendulum, state, 0), heading / heading.norm_sqr());
            let along_angle =
                Step::from([0.0, 0.0, -unit.im, unit.re, state.angle[1], state.angle[2], state.angle[3]]);
            let rows = [
                ((point - end.point).re, along_x),
                ((point - end.point).im, along_y),
                (turn(end.tangent, heading * state.tangent), along_angle),
            ];
            for (row, (miss, gradient)) in
                rows.into_iter().enumerate().take(if self.hold == Hold::Tangents { 3 } else { 2 })
            {
                system.misses[3 * side + row] = miss;
                system.conditions.set_row(3 * side + row, &gradient.transpose());
            }
        }
        system
    }

    /// The options are aimed at with a margin, since a penalty leaves a small breach and nodes miss the peaks.
    fn penalise(&self, system: &mut Linearised, heading: Complex, state: &State) {
        let (rate, weight) = (state.rate, PENALTY / self.target.nodes.len() as f64);
        let along_rate = Step::from([0.0, 0.0, 0.0, 0.0, rate[1], rate[2], rate[3]]);
        if let Some(side) = self.stability.side {
            let margin = 2e-3 * size(self.target.ends()[1].tangent - self.target.ends()[0].tangent);
            let breach = (side * rate.x - margin).min(0.0);
            system.add(if breach < 0.0 { weight } else { 0.0 }, breach, &(along_rate * side));
        }
        if let Some(most) = self
            .stability
            .most_curvature
            .map(|most| 0.99 * most)
            .filter(|most| rate.x.abs() > most * size(heading))
        {
            let along_length = Step::from([0.0, 0.0, heading.re, heading.im, 0.0, 0.0, 0.0]) / size(heading);
            system.add(
                weight,
                rate.x.abs() - most * size(heading),
                &(along_rate * rate.x.signum() - along_length * most),
            );
        }
    }
}
