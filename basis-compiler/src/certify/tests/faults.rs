use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use crate::certify::{at_point, over_boxes};
use crate::compiled::table::Table;
use crate::enclose::Enclosed;
use crate::enclose::region::Region;
use crate::solve::Solver;
use crate::testing::{seeded, table, with_enclosure};

fn is_certified(solver: &Solver, region: &Region, boxes: &[Enclosed], table: &Table) -> bool {
    if region.sides.is_empty() {
        return at_point(solver, table, &[], &boxes[0], [false; 2]).bounds.keep(&table.promise);
    }
    over_boxes(solver, region, table, boxes, [false; 2]).iter().all(|part| part.bounds.keep(&table.promise))
}

fn wave(fault: &str) -> String {
    format!("param p = 1 where 1 <= p <= 2; define {{ a(t) = sin(p * t) / 2 + {fault}; b(t) = 1 - a(t); }}")
}

/// Whether the table of the plain wave is certified for the wave with this fault.
fn passes(fault: &str) -> bool {
    let (table, mut passes) = (table(&wave("0")), false);
    with_enclosure(&wave(fault), |solver, region, boxes| {
        passes = is_certified(solver, region, &boxes, &table)
    });
    passes
}

#[test]
fn a_fault_far_below_the_last_digit_passes() {
    assert!(passes("1e-20 * exp(-((p - 1.3) / 0.001)^2)"));
}

proptest! {
    #![proptest_config(seeded(4))]

    #[test]
    fn a_fault_that_is_narrow_in_t_is_caught(place in 0.01..0.99_f64, digits in 2..5) {
        let fault = format!("1e-14 * exp(-((t - {place}) * 1e{digits})^2)");
        prop_assert!(!passes(&fault));
    }

    #[test]
    fn a_fault_that_is_narrow_in_a_parameter_is_caught(place in 1.01..1.99_f64, digits in 2..5) {
        let fault = format!("1e-14 * exp(-((p - {place}) * 1e{digits})^2)");
        prop_assert!(!passes(&fault));
    }
}

#[test]
fn one_changed_coefficient_of_a_table_is_caught() {
    for statements in [
        "space [1, t, exp(-9 * t), sin(t)]; construct bernstein;",
        "param p = 0 where -1 <= p <= 1; define { a(t) = p * sin(t); b(t) = 1 - a(t); }",
        "param a = 1 where 0 <= a <= 2; space [1, sinh(a * t), cosh(a * t)]; construct bernstein;",
    ] {
        let table = table(statements);
        with_enclosure(statements, |solver, region, boxes| {
            assert!(is_certified(solver, region, &boxes, &table));
            let is_caught = |[cell, coefficient]: [prop::sample::Index; 2]| {
                let mut changed = table.with_cells(table.cells.clone());
                // The second derivatives at the ends may be off by about 1e-12, and no other number by as much.
                *coefficient.get_mut(&mut cell.get_mut(&mut changed.cells).coefficients) += 3e-12;
                prop_assert!(!is_certified(solver, region, &boxes, &changed));
                Ok(())
            };
            TestRunner::new(seeded(32)).run(&any::<[prop::sample::Index; 2]>(), is_caught).unwrap();
        });
    }
}
