//! The shape uniqueness theorem (Miura et al. 2025 and 2026).

use std::f64::consts::{FRAC_1_SQRT_2, PI};

use basis_catalog::{
    CBezier2, Cubic, ExtendedTrig2, HBezier2, HBezier3, JacobiQuadratic, JacobiSymmetric, RationalQuadratic,
    RationalRaised3, Trig2, Trig3,
};
use basis_core::{Conic, Curve, Error, Functions, ParametricCurve};

use crate::support::{assert_close, assert_traces, compile, points};

#[track_caller]
fn assert_conic(basis: impl AsRef<Functions>, weight: f64) {
    let (conic, controls) = (Conic::of(&basis).unwrap(), points([(0.0, 0.0), (1.0, 2.0), (3.0, 0.0)]));
    assert_close(&[conic.weight()], &[weight], 1e-13 * weight.max(1.0));
    let rational = conic.to_rational(controls).unwrap();
    assert_traces(&Curve::from_slice(basis, &controls).unwrap(), |t| {
        rational.eval(conic.parameter(t)).into()
    });
}

#[test]
fn every_equivalent_weight_is_the_papers() {
    assert_conic(Trig2::default(), FRAC_1_SQRT_2);
    for p in [1e-6, 0.5, 0.9] {
        assert_conic(JacobiQuadratic::new(p).unwrap(), FRAC_1_SQRT_2);
        assert_conic(HBezier2::new(10.0 * p).unwrap(), f64::midpoint(1.0, (10.0 * p).cosh()).sqrt());
        assert_conic(ExtendedTrig2::new(2.0 * p).unwrap(), (PI * p / 2.0).cos());
        assert_conic(CBezier2::new(3.0 * p).unwrap(), f64::midpoint(1.0, (3.0 * p).cos()).sqrt());
        assert_conic(RationalQuadratic::new(0.25 + 4.0 * p).unwrap(), 0.25 + 4.0 * p);
    }
    assert_close(&[Conic::of(ExtendedTrig2::new(2.0).unwrap()).unwrap().weight()], &[0.0], 1e-14);
}

#[test]
fn a_spline_segment_is_referred_to_its_own_ends() {
    assert_conic(
        compile("space [1, sin(t), cos(t)]; construct bspline;").functions(&[]).unwrap(),
        0.5_f64.cos(),
    );
}

#[test]
fn other_bases_are_not_conics() {
    let symmetric = JacobiSymmetric::default();
    assert!(matches!(Conic::of(&symmetric), Err(Error::NotConic { .. })));
    assert!(Conic::of(Cubic::default()).is_err() && Conic::of(JacobiSymmetric::new(0.01).unwrap()).is_err());
    // Eq. 58.
    let ratio = |t: f64| {
        let [u, v, w] = basis_core::Basis::eval(&symmetric, t);
        v * v / (u * w)
    };
    assert_close(&[ratio(0.1), ratio(0.5)], &[2.288_553_805, 2.368_699_562], 1e-9);
}

#[test]
fn the_raised_curves_are_close_but_not_the_same() {
    let polygon = points([(0.0, 0.0), (1.0, 1.0), (2.0, 0.0), (3.0, 1.0)]);
    let raised = |weight: f64| Curve::new(RationalRaised3::new(weight).unwrap(), polygon);
    let gap = |alpha: f64| {
        Curve::new(HBezier3::new(alpha).unwrap(), polygon).distance_to(&raised((alpha / 2.0).cosh()))
    };
    assert_close(
        &[
            gap(0.5) * 1e4,
            gap(4.0) * 1e2,
            Curve::new(Trig3::default(), polygon).distance_to(&raised(FRAC_1_SQRT_2)) * 1e3,
        ],
        &[6.6, 3.7, 6.6],
        0.05,
    );
    assert!(gap(0.0) < 1e-14);
}
