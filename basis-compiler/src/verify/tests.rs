//! The prover must be able to fail.

use basis_core::__compiler::{pieces, shared_tails};
use proptest::prelude::*;

use super::accuracy::Truth;
use super::certify::is_within_budget;
use super::{Ranges, claims, model, verify};
use crate::number::{Ball, Number};
use crate::testing::{contains, seeded, with_solver};

const SPACE: &str = "space [1, t, exp(-9 * t), sin(t)]; construct bernstein;";

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn a_perturbed_coefficient_is_noticed(share in 0.0..1.0) {
        with_solver(SPACE, |solver| {
            let mut table = verify(solver, &Ranges::new(solver).unwrap()).ok().unwrap().approximation;
            let evaluator = solver.solve(&[], 1e-30).ok().unwrap().evaluator;
            let truth = Truth::new(solver.problem, &evaluator, &table.collapse(&[])).ok().unwrap();
            assert!(is_within_budget(truth.bounds(&table.collapse(&[]))));
            let coefficients = &mut table.cells[0].coefficients;
            // The second derivatives at the ends are the only numbers for which 1e-14 is within the budget.
            let index = 12 + (share * (coefficients.len() - 24) as f64) as usize;
            coefficients[index] += 1e-14;
            assert!(!is_within_budget(truth.bounds(&table.collapse(&[]))), "coefficient {index}");
        });
    }

    #[test]
    fn a_shallow_dip_is_found(place in 0.01..0.99_f64, narrowness in 2..7) {
        let dip = format!("(t - {place})^2 * 1e-9 - 1e-14 * exp(-(1e{narrowness} * (t - {place}))^2)");
        with_solver(&format!("define {{ a(t) = {dip}; b(t) = 1 - a(t); }} verify nonnegative;"), |solver| {
            let (_, witnesses) = claims::prove(solver.problem, &solver.solve(&[], 1e-30).ok().unwrap().evaluator).ok().unwrap();
            assert_eq!(witnesses.len(), 1);
            assert!((witnesses[0].t - place).abs() < 0.004 && (-1.01e-14..0.0).contains(&witnesses[0].value));
        });
    }

    #[test]
    fn taylor_models_enclose_the_functions(xs in prop::collection::vec(-1.0..=1.0, 4), digits in 3..25) {
        with_solver(SPACE, |solver| {
            let [rough, exact] = [1e-30, 1e-100].map(|goal| solver.solve(&[], goal).ok().unwrap().evaluator);
            let (functions, tolerance) = (&solver.problem.functions, 0.1_f64.powi(digits));
            for model in model::cover(&rough, functions, &rough.number(0.0), &rough.number(1.0), 1.0, &[tolerance]).ok().unwrap() {
                for &x in &xs {
                    let t = model.centre.with_bits(exact.bits).add(&model.half.with_bits(exact.bits).times(x));
                    for (function, value) in exact.values(functions, &t).iter().enumerate() {
                        assert!(model.error(function, 0) <= tolerance * 1.01);
                        assert!(contains(&Ball::new(x, 127).horner(&model.series[function]).widen(model.error(function, 0)), value));
                    }
                }
            }
        });
    }
}

#[test]
fn a_perturbed_table_is_noticed_over_a_linear_range() {
    with_solver("param p = 0 where -1 <= p <= 1; define { a(t) = p * sin(t); b(t) = 1 - a(t); }", |solver| {
        let ranges = Ranges::new(solver).unwrap();
        let (mut table, anchors) =
            (verify(solver, &ranges).ok().unwrap().approximation, super::anchors::Anchors::default());
        let holds = |table: &_| {
            is_within_budget(
                super::certify::certify(solver, &ranges, &anchors, table).ok().unwrap().everywhere.unwrap(),
            )
        };
        assert!(holds(&table));
        let middle = table.cells[0].coefficients.len() / 2;
        table.cells[0].coefficients[middle] += 1e-14;
        assert!(!holds(&table));
    });
}

#[test]
fn reference_values_stay_sharp_where_the_formulas_cancel() {
    with_solver("space [1, t, sinh(44.5 * t), cosh(44.5 * t)]; construct bernstein;", |solver| {
        for (t, orders) in super::reference_values(solver, &[], 10).ok().unwrap() {
            assert!(orders[0].iter().all(|value| value.radius() < 1e-18), "t = {t}");
        }
    });
}

#[test]
fn a_cell_of_one_piece_is_accurate_to_its_edges() {
    let statements = "param c = 1 where 0.25 <= c <= 4; space [1 - t, sqrt(c^2 + (1 - t)^2), sqrt(c^2 + t^2), t]; construct bernstein;";
    with_solver(statements, |solver| {
        let table = verify(solver, &Ranges::new(solver).unwrap()).ok().unwrap().approximation;
        assert!(
            shared_tails(&table.collapse(&[1.0]), 0).is_some() && pieces(&table.collapse(&[0.25])).len() > 1
        );
        for [low, high] in table.cells.iter().map(|cell| cell.axes[0].range) {
            for c in [low.next_up(), 0.9 * low + 0.1 * high, high.next_down()] {
                let (functions, solution) =
                    (table.collapse(&[c]), solver.solve(&[Ball::new(c, 127)], 1e-30).ok().unwrap());
                let bounds = Truth::new(solver.problem, &solution.evaluator, &functions)
                    .ok()
                    .unwrap()
                    .bounds(&functions);
                assert!(is_within_budget(bounds), "c = {c}: {bounds:?}");
            }
        }
    });
}
