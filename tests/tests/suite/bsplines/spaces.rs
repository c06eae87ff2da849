use basis_catalog::{
    CBezier2, Cubic, CubicSpline, HBezier1, HBezier3, Jacobi, RationalRaised3, RationalRaised4, Tension,
};
use basis_core::nalgebra::{DMatrix, DVector, Point1};
use basis_core::{BSpline, Bernstein, Error, ParametricCurve, SpanFault, SplineSpace};
use proptest::prelude::*;

use super::{Mixture, assert_says, cubic, scattered};
use crate::support::{assert_close, at, grid, seeded};

/// A curve's derivatives up to each join's smoothness, and at most 2, agree on its two sides.
#[track_caller]
fn assert_smooth<B: Clone>(space: &SplineSpace<B>, tolerance: f64) {
    let curve = BSpline::new(space.clone(), &scattered(space.dimension())).unwrap();
    let derivative = |span: usize, local: f64, order: i32| {
        let [from, to] = curve.segment_domain(span);
        curve.local_derivative(span, order as usize, local) / (to - from).powi(order)
    };
    for (span, &smoothness) in space.smoothness().iter().enumerate() {
        let next = (span + 1) % space.span_count();
        for order in 0..=smoothness.min(2) {
            let on_both = [span, next]
                .into_iter()
                .flat_map(|span| grid(3).map(move |local| derivative(span, local, order)));
            let size = on_both.map(|vector| vector.amax()).fold(1.0, f64::max);
            assert_close(
                derivative(span, 1.0, order).as_slice(),
                derivative(next, 0.0, order).as_slice(),
                tolerance * size,
            );
        }
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn b_splines_are_a_nonnegative_partition_of_unity(mixture in Mixture::any()) {
        let space = &mixture.space;
        for t in mixture.places() {
            let nonzero = space.eval(t);
            prop_assert!(nonzero.values().iter().all(|&value| value >= 0.0));
            assert_close(&[nonzero.values().iter().sum()], &[1.0], 1e-14);
            let ([from, to], span) = ([0, 1].map(|side| space.breaks()[nonzero.span() + side]), nonzero.span());
            let extracted = space.extraction(span) * DVector::from(at(space.basis(span), 0, (t - from) / (to - from)));
            assert_close(extracted.as_slice(), nonzero.values(), 1e-15);
            prop_assert!(nonzero.iter().map(|(index, _)| index).eq(space.indices(span)));
        }
    }

    #[test]
    fn joins_are_as_smooth_as_asked(mixture in Mixture::any()) {
        assert_smooth(&mixture.space, 1e-11);
    }

    #[test]
    fn greville_abscissae_make_t(mixture in Mixture::any().prop_filter("clamped", |mixture| !mixture.space.is_periodic())) {
        let abscissae: Vec<_> = mixture.space.greville().unwrap().into_iter().map(Point1::new).collect();
        let line = BSpline::new(mixture.space.clone(), &abscissae).unwrap();
        mixture.places().into_iter().for_each(|t| assert_close(&[line.eval(t).x], &[t], 1e-14));
    }
}

#[test]
fn uniform_cubics_have_the_textbook_numbers() {
    let ring = SplineSpace::periodic(&[0.0, 1.0, 2.0, 3.0, 4.0, 5.0], [Cubic::default()], &[2]).unwrap();
    let sixths = [1.0, 0.0, 0.0, 0.0, 4.0, 4.0, 2.0, 1.0, 1.0, 2.0, 4.0, 4.0, 0.0, 0.0, 0.0, 1.0];
    assert_close(
        (ring.extraction(4) * 6.0).as_slice(),
        DMatrix::from_row_slice(4, 4, &sixths).as_slice(),
        2e-15,
    );
    assert_eq!(ring.indices(4).collect::<Vec<_>>(), [4, 0, 1, 2]);
    assert_close(&ring.greville().unwrap(), &[-1.0, 0.0, 1.0, 2.0, 3.0], 1e-15);

    let clamped =
        SplineSpace::from_knots(&[0.0, 0.0, 0.0, 0.0, 3.0, 3.0, 9.0, 9.0, 9.0, 9.0], cubic).unwrap();
    assert_close(&clamped.greville().unwrap(), &[0.0, 1.0, 2.0, 5.0, 7.0, 9.0], 2e-15);
    assert_eq!((clamped.eval(-1.0).values()[0], clamped.eval(9.0).values()[3]), (1.0, 1.0));
    assert!(clamped.eval(f64::NAN).values().iter().all(|value| value.is_nan()));
}

#[test]
fn spaces_beyond_exponentials_join_as_far_as_their_ends_allow() {
    let breaks = [0.0, 0.001, 1.0, 2.5];
    assert_smooth(&SplineSpace::clamped(&breaks, [RationalRaised3::new(2.0).unwrap()], &[2]).unwrap(), 1e-12);
    assert_smooth(&SplineSpace::periodic(&breaks, [Jacobi::default()], &[1]).unwrap(), 1e-13);
    assert_smooth(&SplineSpace::periodic(&breaks, [Tension::new(1000.0).unwrap()], &[2]).unwrap(), 1e-12);
    // Without the constants, and as smooth as the degree: two B-splines in all.
    let bare = SplineSpace::clamped(&[0.0, 1.0, 2.0], [HBezier1::default()], &[1]).unwrap();
    assert_close(
        bare.eval(0.5).values(),
        &[1.5_f64.sinh() / 2_f64.sinh(), 0.5_f64.sinh() / 2_f64.sinh()],
        1e-15,
    );
    // A break that is as smooth as the degree is no break at all.
    let whole = SplineSpace::clamped(&breaks, [Cubic::default()], &[3]).unwrap();
    assert_close(whole.eval(1.25).values(), &[0.125, 0.375, 0.375, 0.125], 1e-15);
}

#[test]
fn bernstein_polynomials_of_every_degree_keep_the_error_bounds() {
    // By de Casteljau's scheme, which at these places rounds by far less than the bounds.
    fn exact(degree: usize, order: usize, t: f64) -> Vec<f64> {
        if degree == 0 {
            return vec![f64::from(order == 0)];
        }
        let lower = [&[0.0], &exact(degree - 1, order.saturating_sub(1), t)[..], &[0.0]].concat();
        let [before, own] = if order == 0 { [t, 1.0 - t] } else { [degree as f64, -(degree as f64)] };
        lower.windows(2).map(|pair| before * pair[0] + own * pair[1]).collect()
    }
    for (degree, (order, bound)) in
        (0..16).flat_map(|degree| [(0, 8.0), (1, 64.0), (2, 64.0)].map(|budget| (degree, budget)))
    {
        let (basis, size) = (
            Bernstein::new(degree).unwrap(),
            exact(degree, order, 0.0).into_iter().fold(1.0, |most, x| x.abs().max(most)),
        );
        grid(509).for_each(|t| {
            assert_close(&at(basis.as_ref(), order, t), &exact(degree, order, t), bound * f64::EPSILON * size)
        });
    }
    assert_says(Bernstein::new(16), "at most 15");
}

#[test]
fn each_mistake_names_its_span() {
    let cubics =
        |breaks: &[f64], smoothness: &[i32]| SplineSpace::clamped(breaks, [Cubic::default()], smoothness);
    assert!(matches!(
        cubics(&[0.0, 2.0, 1.0], &[2]),
        Err(Error::Span { span: 1, fault: SpanFault::Order, .. })
    ));
    assert_says(cubics(&[0.0, 1e-200], &[]), "span 0, from 0.0 to 1e-200: its length");
    assert_says(
        cubics(&[0.0, 1.0, 2.0, 3.0], &[2, 4]),
        "span 1, from 1.0 to 2.0: its degree allows a smoothness from -1 to 3",
    );
    assert_says(cubics(&[0.0, 1.0, 2.0], &[i32::MIN]), "span 0");
    assert_says(cubics(&[0.0, 1.0, 2.0], &[2, 2]), "expected 1 orders of smoothness");
    assert_says(cubics(&[0.0, f64::NAN], &[2]), "break 1 is not finite");
    assert_says(cubics(&[], &[2]), "at least 2 breaks");
    assert_says(
        SplineSpace::clamped(&[0.0, 1.0, 2.0], [CubicSpline::default()], &[0]),
        "only up to a smoothness of -1",
    );
    assert_says(
        SplineSpace::clamped(&[0.0, 1.0, 2.0], [Jacobi::default()], &[2]),
        "only up to a smoothness of 1",
    );

    let knots = |knots: &[f64]| SplineSpace::from_knots(knots, |from, to| HBezier3::new(to - from));
    assert_says(
        knots(&[0.0, 0.0, 0.0, 0.0, 2.0, 1.0, 3.0, 3.0, 3.0, 3.0]),
        "span 1, from 2.0 to 1.0: its ends are out of order",
    );
    assert_says(
        knots(&[0.0, 0.0, 0.0, 0.0, 1.0, 20.0, 20.0, 20.0, 20.0]),
        "span 1, from 1.0 to 20.0: alpha = 19.0 is outside",
    );
    assert_says(knots(&[0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 1.0]), "comes more than 4 times");
    assert_says(knots(&[0.0, 1.0, 2.0, 3.0, 3.0, 4.0, 5.0, 6.0]), "the domain is empty");
    assert_says(knots(&[0.0, 1.0, 2.0]), "at least 8 knots");

    // Joined so smoothly, these spans are one, and longer than a trigonometric space allows.
    let too_long = SplineSpace::clamped(&[0.0, 2.0, 4.0], [CBezier2::new(2.0).unwrap()], &[2]);
    assert!(
        matches!(too_long, Err(Error::Span { span: 0, fault: SpanFault::NoBSplines, .. })),
        "{too_long:?}"
    );
    // This space does not hold its derivatives, so the fourth come from differentiating its table.
    assert_says(
        SplineSpace::clamped(&[0.0, 1.0, 2.5], RationalRaised4::new(0.8), &[4]),
        "the B-splines here could be off by",
    );
    let arcs = SplineSpace::clamped(&[0.0, 1.0, 2.0], [CBezier2::default()], &[1]).unwrap();
    assert_says(arcs.greville(), "span 0, from 0.0 to 1.0: t is not a combination");
}
