//! Places that a table must pass through.
//!
//! Samples at nodes can miss a narrow feature. The enclosure cannot, so its boxes and patches are small wherever
//! there is one, and their centres show it.

use basis_runtime::__compiler::{coefficients, least_size};
use basis_runtime::Functions;

use super::NODE_BITS;
use super::tuning::checkpoint::MARGIN;
use crate::enclose::Enclosed;
use crate::number::Ball;
use crate::solve::{Point, Solver};

/// Values of `t`, each with every function's Taylor coefficients there up to order 2.
pub(super) type Marks = Vec<(f64, Vec<[f64; 3]>)>;

pub(crate) struct Checkpoint {
    pub(super) values: Vec<f64>,
    pub(super) marks: Marks,
}

impl Checkpoint {
    /// At the `f64`s nearest the centre of the box.
    pub(crate) fn new(solver: &Solver, enclosed: &Enclosed) -> Self {
        let values: Vec<f64> = enclosed.sides.iter().map(|side| side.centre().to_f64()).collect();
        let usable = enclosed.patches.iter().filter(|patch| patch.has_derivatives());
        let marks = usable.map(|patch| {
            let jet =
                |function| patch.jet_at_centre(function, &enclosed.sides, &values, &solver.machine.work);
            (patch.side.centre().to_f64(), (0..solver.problem.functions.len()).map(jet).collect())
        });
        Self { marks: marks.collect(), values }
    }

    pub(super) fn point(&self) -> Point {
        self.values.iter().map(|&value| Ball::new(value, NODE_BITS)).collect()
    }

    /// Whether the functions that a table gives for these parameters pass through the marks.
    pub(super) fn is_met_by(&self, functions: &Functions, budget: [f64; 3]) -> bool {
        let factorial = |order: usize| order.max(1) as f64;
        let (mut found, mut slopes) = (vec![0.0; functions.count()], vec![0.0; functions.count()]);
        let sizes = [0, 1, 2].map(|order| {
            let marks =
                self.marks.iter().flat_map(|(_, jets)| jets).map(|jet| jet[order].abs() * factorial(order));
            // A function that is steep only beside an end has its largest derivatives at that end, where no mark is.
            let at_ends =
                coefficients(functions, order)[..2 * functions.count()].iter().map(|value| value.abs());
            marks.chain(at_ends).fold(least_size(functions.domain(), order), f64::max)
        });
        self.marks.iter().all(|(t, jets)| {
            (0..3).all(|order| {
                functions.derivative(order, *t, &mut found);
                functions.derivative(order + 1, *t, &mut slopes);
                (0..jets.len()).all(|function| {
                    let allowed =
                        MARGIN * f64::EPSILON * (budget[order] * sizes[order] + (t * slopes[function]).abs());
                    (found[function] - jets[function][order] * factorial(order)).abs() <= allowed
                })
            })
        })
    }
}
