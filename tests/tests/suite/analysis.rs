//! Derivatives by a parameter, integrals and Gram matrices, against closed forms.

use std::f64::consts::PI;

use basis_catalog::{Cubic, Jacobi, Tension};
use basis_compiler::Compiled;
use basis_core::{Basis, Bernstein, Error, SplineSpace, by_parameter};
use proptest::prelude::*;

use crate::support::{alone, assert_close, compile, grid, seeded};

/// The first function's derivative by the only parameter follows `expected` of the parameter and `t`.
#[track_caller]
fn assert_slopes(basis: &Compiled, values: &[f64], order: usize, expected: impl Fn(f64, f64) -> f64) {
    for &value in values {
        let [start, end] = basis.functions(&[value]).unwrap().domain();
        let ts: Vec<f64> = grid(20).map(|fraction| (start + fraction * (end - start)).min(end)).collect();
        let (mut found, make) = (vec![0.0; ts.len()], |value| basis.functions(&[value]));
        let estimate = by_parameter(&basis.parameters()[0], value, make, order, &ts, &mut found).unwrap();
        let wanted: Vec<f64> = ts.iter().map(|&t| expected(value, t)).collect();
        let size = wanted.iter().fold(1.0, |most, value| value.abs().max(most));
        assert_close(&found, &wanted, (1e-11 * size).min(estimate));
    }
}

#[test]
fn slopes_by_a_parameter_hold_up_to_the_ends_of_its_range() {
    let wave = compile(&format!("param a = 1 where 0 <= a <= 9; {}", alone("sin(a * t)")));
    assert_slopes(&wave, &[0.0, 1e-9, 4.5, 9.0], 0, |a, t| t * (a * t).cos());
    assert_slopes(&wave, &[0.0, 9.0], 2, |a, t| -2.0 * a * (a * t).sin() - a * a * t * (a * t).cos());
    let unbounded = compile(&format!("param n = 4 where n >= 1; {}", alone("cos(t / n)")));
    assert_slopes(&unbounded, &[1.0, 50.0, 1e9], 0, |n, t| t / (n * n) * (t / n).sin());
    let power = compile(&format!("param p = 2 where 2 <= p <= 6; {}", alone("t^p")));
    assert_slopes(&power, &[2.0, 3.3, 6.0], 0, |p, t| if t == 0.0 { 0.0 } else { t.powf(p) * t.ln() });
}

#[test]
fn slopes_by_a_parameter_hold_beside_a_moving_break_and_on_a_moving_domain() {
    let ramp = compile(&format!(
        "param c = 0.5 where 0.2 <= c <= 0.8; {}",
        alone("if t < c { (t - c)^2 } else { 0 }")
    ));
    assert_slopes(&ramp, &[0.2, 0.5, 0.5 + 1e-9, 0.55 - 1e-7, 0.8], 0, |c, t| 2.0 * (c - t).max(0.0));
    let arc = compile(&format!("param a = 1 where 1 <= a <= 3; domain [-a, 2 * a]; {}", alone("sin(t) * a")));
    assert_slopes(&arc, &[1.0, 2.2, 3.0], 0, |_, t| t.sin());
}

#[test]
fn narrow_peaks_of_a_formula_are_not_missed() {
    let of = |formula: &str| {
        compile(&format!("param p = 2 where 0.5 <= p <= 3; accuracy 1e-11; {}", alone(formula)))
    };
    let in_t = of("t^p + 0.001 * exp(-((t - 0.37) * 3000)^2)").functions(&[2.0]).unwrap();
    assert_close(&in_t.integrals(), &[1.0 / 3.0 + 0.001 * PI.sqrt() / 3000.0], 1e-13);
    let (in_p, mut slope) = (of("t^p * exp(-((p - 1.37) * 300)^2)"), [0.0]);
    by_parameter(&in_p.parameters()[0], 1.3706, |p| in_p.functions(&[p]), 0, &[1.0], &mut slope).unwrap();
    assert_close(&slope, &[-108.0 * (-0.0324_f64).exp()], 1e-8);
}

#[test]
fn a_slope_at_jacobis_default_and_wrong_requests() {
    // h1 is in proportion to d, whose default is the end of its range.
    let (slope, mut found) = (&Jacobi::PARAMETERS[1], [0.0; 4]);
    let mut at = |d: f64, t: f64| {
        by_parameter(slope, d, |d| Jacobi::new(0.3, d), 0, &[t], &mut found).map(|_| found[1])
    };
    assert_close(&[at(2.0, 0.4).unwrap()], &[Jacobi::default().eval(0.4)[1] / 2.0], 1e-12);
    assert!(matches!(at(2.1, 0.4), Err(Error::ParameterOutOfRange { .. })));
    assert!(matches!(at(2.0, f64::NAN), Err(Error::OutsideDomain { .. })));
}

#[test]
fn gram_matrices_match_closed_forms() {
    let mass = [20.0, 10.0, 4.0, 1.0, 10.0, 12.0, 9.0, 4.0, 4.0, 9.0, 12.0, 10.0, 1.0, 4.0, 10.0, 20.0];
    assert_close(
        Cubic::default().functions().gram(0, 0).unwrap().as_slice(),
        &mass.map(|x| x / 140.0),
        1e-15,
    );
    let of = |formula: &str| compile(&alone(formula)).functions(&[]).unwrap();
    assert_close(&[of("exp(-500 * t)").gram(2, 1).unwrap()[0] / 500.0_f64.powi(2)], &[-0.5], 1e-13);
    assert_close(
        &[of("abs(t - 0.3)").gram(1, 1).unwrap()[0], of("sin(pi * t)").integrals()[0]],
        &[1.0, 2.0 / PI],
        1e-14,
    );
    let root = of("t^1.5");
    assert_close(
        &[root.integrals()[0], root.gram(1, 1).unwrap()[0], root.gram(1, 2).unwrap()[0]],
        &[0.4, 1.125, 1.125],
        1e-12,
    );
    assert!(matches!(root.gram(2, 2), Err(Error::Unbounded { t: 0.0, .. })));
}

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn a_spline_space_integrates_by_parts(
        lengths in prop::collection::vec(0.05..2.0, 1..9),
        tension in 0.0..100.0,
        is_periodic: bool,
    ) {
        let breaks: Vec<f64> = (0..=lengths.len()).map(|count| lengths[..count].iter().sum()).collect();
        let bases = lengths.iter().map(|length| Tension::new(tension * length).unwrap());
        let space = if is_periodic { SplineSpace::periodic(&breaks, bases, &[1]) } else { SplineSpace::clamped(&breaks, bases, &[1]) };
        let space = space.unwrap();
        let [mass, stiffness, mixed] = [[0, 0], [1, 1], [0, 2]].map(|[r, s]| space.gram(r, s).unwrap());
        prop_assert!(mass.entries().all(|(i, j, value)| mass.get(i, j) == value));
        prop_assert_eq!(mass.entries().count(), mass.to_dense().iter().filter(|&&value| value != 0.0).count());
        assert_close(mass.to_dense().column_sum().as_slice(), &space.integrals(), 1e-13);
        // ∫ u'v' + uv'' is uv' between the ends.
        let mut sum = stiffness.to_dense() + mixed.to_dense();
        for (t, sign) in space.domain().into_iter().zip([1.0, -1.0]) {
            for (i, u) in space.eval(t).iter() {
                space.derivative(1, t).iter().for_each(|(j, slope)| sum[(i, j)] += sign * u * slope);
            }
        }
        prop_assert!(sum.amax() <= 1e-12 * stiffness.to_dense().amax());
    }
}

#[test]
fn a_b_splines_integral_is_its_support_over_its_order() {
    let knots = [0.0, 0.0, 0.0, 0.0, 1e-6, 1.0, 1.0, 7.0, 7.0, 7.0, 7.0];
    let space = SplineSpace::from_knots(&knots, |_, _| Bernstein::new(3)).unwrap();
    let supports: Vec<f64> = knots.windows(5).map(|own| (own[4] - own[0]) / 4.0).collect();
    assert_close(&space.integrals(), &supports, 1e-14);
}
