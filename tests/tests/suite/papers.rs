//! Miura et al. (2026), with its misprints corrected.

use basis_catalog::{Eck, Rope};
use basis_compiler::Spec;
use basis_core::nalgebra::{Point1, Point2};
use basis_core::{Basis, Curve, Error};
use serde_json::Value;

use crate::support::{assert_close, at, compile, grid, root};

fn derived(file: &str, name: &str, settings: &[(&str, &str)]) -> Value {
    let spec = Spec::read(root().join("specs").join(file)).unwrap();
    serde_json::from_str(&spec.derive(Some(name), settings, 20).unwrap().to_json()).unwrap()
}

fn numbers(list: &Value) -> Vec<f64> {
    list.as_array().unwrap().iter().map(|number| number.as_str().unwrap().parse().unwrap()).collect()
}

/// K(k) by the arithmetic-geometric mean.
fn quarter_period(k: f64) -> f64 {
    std::f64::consts::FRAC_PI_2
        / (0..9).fold((1.0, (1.0 - k * k).sqrt()), |(a, b): (f64, f64), _| ((a + b) / 2.0, (a * b).sqrt())).0
}

#[test]
fn the_solved_coefficients_are_equation_76() {
    for (k, d) in grid(6).flat_map(|k| grid(3).map(move |d| (0.75 * k, 0.5 + 1.5 * d))) {
        let q = quarter_period(k);
        let a = [q * q - d - q, d - q, d + q - d * q, d * q - d - q].map(|c| c / ((q - 2.0) * q));
        let b = [d, -d, d * (q - 1.0), d * (1.0 - q)].map(|c| c / ((q - 2.0) * q));
        let reversed = |row: [f64; 4]| [row[3], row[2], row[1], row[0]];
        let solved = derived("jacobi.basis", "Jacobi", &[("k", &k.to_string()), ("d", &d.to_string())]);
        for (function, expected) in
            solved["functions"].as_array().unwrap().iter().zip([a, b, reversed(b), reversed(a)])
        {
            assert_close(&numbers(&function["coefficients"]), &expected, 2e-13);
        }
    }
}

#[test]
fn the_constraint_matrices_are_equations_18_and_75() {
    let (q, s) = (quarter_period(0.3), 2.0_f64.sqrt());
    let cases = [
        (
            derived("jacobi.basis", "Jacobi", &[]),
            [[1.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0, 1.0], [-1.0, -q, 0.0, 1.0], [-1.0, 0.0, q, 1.0]],
        ),
        (
            derived("multiquadric.basis", "Eck", &[]),
            [[1.0, s, 1.0, 0.0], [0.0, 1.0, s, 1.0], [-1.0, 0.0, 1.0 / s, 1.0], [-1.0, -1.0 / s, 0.0, 1.0]],
        ),
    ];
    for (derivation, block) in cases {
        let mut expected: Vec<Vec<f64>> = block.iter().map(|row| [*row, [0.0; 4]].concat()).collect();
        expected.extend(block[..3].iter().map(|row| [[0.0; 4], *row].concat()));
        expected.extend([[0.0, 1.0, 1.0, 0.0].repeat(2), [1.0, 0.0, 0.0, 1.0].repeat(2)]);
        let rows = derivation["matrix"]["rows"].as_array().unwrap();
        assert_eq!((rows.len(), &derivation["matrix"]["rank"]), (9, &Value::from(8)));
        for (index, (row, expected)) in rows.iter().zip(expected).enumerate() {
            assert_close(&numbers(&row["entries"]), &expected, 1e-15);
            assert_eq!(row["redundant"], index == 8);
        }
    }
}

/// s, α and β of Eq. 5.
fn auxiliaries(c: f64) -> (f64, f64, f64) {
    let s = c.hypot(1.0);
    (s, c * s / (2.0 * c * c + 1.0 + c * s), s / (s + c))
}

#[test]
fn ecks_basis_is_the_corrected_equation_4() {
    for c in [0.1, 0.45, 1.0, 2.0] {
        let (s, alpha, beta) = auxiliaries(c);
        let inner = |t: f64| (s + c).powi(2) * beta / alpha * (t + c * c.hypot(1.0 - t) - s * c.hypot(t));
        let last = |t: f64| t - alpha * inner(t) + (alpha - 1.0) * inner(1.0 - t);
        for t in grid(20) {
            assert_close(
                &Eck::new(c).unwrap().eval(t),
                &[last(1.0 - t), inner(t), inner(1.0 - t), last(t)],
                1e-13,
            );
        }
    }
    assert_close(&Eck::default().eval(0.3)[1..2], &[0.470_747_946_1], 5e-11);
}

#[test]
fn ecks_control_points_are_equation_6() {
    let a = [0.7, -1.3, 2.1, 0.4];
    for c in [0.1, 1.0, 3.0] {
        let (s, alpha, _) = auxiliaries(c);
        let matrix = [
            [1.0, s, c, 0.0],
            [1.0 - alpha, s - alpha / s, c, alpha],
            [alpha, c, s - alpha / s, 1.0 - alpha],
            [0.0, c, s, 1.0],
        ];
        let expected = matrix.map(|row| row.iter().zip(a).map(|(m, a)| m * a).sum());
        let segment =
            |t: f64| Point1::new(a[0] * (1.0 - t) + a[1] * c.hypot(1.0 - t) + a[2] * c.hypot(t) + a[3] * t);
        let curve = Curve::represent(Eck::new(c).unwrap(), segment).unwrap();
        assert_close(&curve.controls().iter().map(|point| point.x).collect::<Vec<_>>(), &expected, 1e-14);
    }
}

#[test]
fn the_ropes_control_points_are_equation_79() {
    let sn = compile("let k = sqrt(0.3); define { f(t) = sn(ellipk(k) * t, k); } waive partition_of_unity;")
        .functions(&[])
        .unwrap();
    let rope = Curve::represent(Rope::default(), |t| Point2::new(t, at(&sn, 0, t)[0])).unwrap();
    let found: Vec<f64> = rope.controls().iter().flat_map(|point| [point.x, point.y]).collect();
    assert_close(&found, &[0.0, 0.0, 0.5, 0.856_945, 0.5, 1.0, 1.0, 1.0], 5e-7);
    assert_close(&found, &[0.0, 0.0, 0.5, quarter_period(0.3_f64.sqrt()) / 2.0, 0.5, 1.0, 1.0, 1.0], 1e-14);
}

#[test]
fn a_curve_outside_the_space_is_refused_with_its_residual() {
    // The best cubic for t⁴ on [0, 1] misses by 1/128, and least squares on Chebyshev points is close to it.
    let Err(Error::NotInSpace { residual, .. }) =
        Curve::represent(basis_catalog::Cubic::default(), |t| Point2::new(t, t.powi(4)))
    else {
        panic!()
    };
    assert_close(&[residual], &[1.0 / 128.0], 1e-4);
    assert!(Curve::represent(Rope::default(), |t| Point1::new(t + 1e-10 * t * t)).is_err());
    assert!(matches!(
        Curve::represent(Rope::default(), |t| Point1::new(1.0 / t)),
        Err(Error::NotFiniteAt { .. })
    ));
}
