//! Jacobi's functions in `f64`.

use std::f64::consts::PI;

use basis_elastica::elliptic::{Jacobi, amplitude, first_kind, quarter_period};
use proptest::prelude::*;

use crate::support::{assert_close, root, seeded};

fn budget(u: f64, k: f64) -> f64 {
    20.0 * f64::EPSILON * (u.abs() * k.max(1.0)).max(1.0)
}

#[test]
fn the_functions_match_mpmath() {
    let table = std::fs::read_to_string(root().join("tests/data/elliptic.csv")).unwrap();
    assert!(table.lines().count() > 70);
    for line in table.lines().skip(1) {
        let row: Vec<f64> = line.split(',').map(|cell| cell.parse().unwrap()).collect();
        let at = Jacobi::new(row[0], row[1]);
        assert_close(&[at.sn, at.cn, at.dn, at.epsilon], &row[2..], budget(row[0], row[1]));
    }
}

#[test]
fn moduli_at_and_next_to_one_keep_their_digits() {
    assert_close(&[Jacobi::new(50.0, 0.999_999_999_97).cn], &[0.145_048_808], 5e-10);
    assert_close(&[Jacobi::new(355.584_503_627_252, 1.0).cn / 7.458_340_731_199_857e-155], &[1.0], 1e-15);
}

#[test]
fn what_is_not_finite_gives_nan() {
    for (u, k) in [(f64::NAN, 0.5), (0.5, f64::NAN), (f64::INFINITY, 0.5), (0.5, f64::INFINITY)] {
        let at = Jacobi::new(u, k);
        assert!(
            [at.sn, at.cn, at.dn, at.epsilon, amplitude(u, k), first_kind(u, k)].iter().all(|x| x.is_nan())
        );
    }
    assert!(quarter_period(f64::NAN).is_nan());
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn periods_and_the_inverse_hold(u in -20.0..20.0, digits in 0.0..12.0_f64) {
        let k = 1.0 - 10.0_f64.powf(-digits);
        let (quarter, complement) = (quarter_period(k), ((1.0 - k) * (1.0 + k)).sqrt());
        assert_close(&[Jacobi::new(quarter, k).dn / complement], &[1.0], 1e-14);
        assert_close(&[amplitude(u + 2.0 * quarter, k)], &[amplitude(u, k) + PI], budget(u + 2.0 * quarter, k) + budget(u, k));
        assert_close(&[amplitude(first_kind(u, k), k)], &[u], budget(first_kind(u, k), k));
    }
}
