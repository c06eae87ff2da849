use std::f64::consts::FRAC_1_SQRT_2;

use basis_catalog::{Cubic, WholeEllipse};
use basis_core::nalgebra::{Point3, Vector3};
use basis_core::{BSplineSurface, Bernstein, SplineSpace};
use proptest::prelude::*;

use super::{Mixture, assert_says, scattered};
use crate::support::{assert_close, grid, seeded};

/// Half a circle turned about its diameter.
fn sphere() -> BSplineSurface<Bernstein, Bernstein, 3> {
    let quadratic = || Bernstein::new(2);
    let meridian = SplineSpace::clamped(&[0.0, 1.0, 3.0], quadratic(), &[0]).unwrap();
    let equator = SplineSpace::periodic(&[0.0, 0.5, 1.0, 2.0, 3.0], quadratic(), &[0]).unwrap();
    let square = [
        (1.0, 0.0),
        (1.0, 1.0),
        (0.0, 1.0),
        (-1.0, 1.0),
        (-1.0, 0.0),
        (-1.0, -1.0),
        (0.0, -1.0),
        (1.0, -1.0),
    ];
    let net: Vec<_> = square[..5]
        .iter()
        .flat_map(|&(z, radius)| square.map(|(x, y)| Point3::new(radius * x, radius * y, z)))
        .collect();
    let weights: Vec<f64> = (0..40).map(|index| FRAC_1_SQRT_2.powi(index % 2 + index / 8 % 2)).collect();
    BSplineSurface::weighted(meridian, equator, &net, &weights).unwrap()
}

#[test]
fn a_nurbs_sphere_is_round_with_normals_at_its_poles() {
    let (sphere, ts) = (sphere(), grid(20).map(|fraction| 3.0 * fraction).collect::<Vec<_>>());
    let mut points = vec![Point3::origin(); ts.len() * ts.len()];
    sphere.eval_grid(&ts, &ts, &mut points);
    for (point, (u, v)) in points.iter().zip(ts.iter().flat_map(|&u| ts.iter().map(move |&v| (u, v)))) {
        assert_close(&[point.coords.norm(), (point - sphere.eval(u, v)).norm()], &[1.0, 0.0], 1e-14);
        assert_close(sphere.normal(u, v).unwrap().as_slice(), point.coords.as_slice(), 1e-12);
        // Derivatives of |point|² = 1.
        let at = |orders| sphere.derivative(orders, u, v);
        let mixed = at([1, 1]).dot(&point.coords) + at([1, 0]).dot(&at([0, 1]));
        assert_close(&[mixed, at([0, 2]).dot(&point.coords) + at([0, 1]).norm_squared()], &[0.0; 2], 1e-12);
    }
}

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn inserting_knots_and_splitting_change_no_point(u in Mixture::any(), v in Mixture::any(), is_weighted: bool) {
        let spots = scattered(u.space.dimension() * v.space.dimension());
        let (net, weights): (Vec<_>, Vec<_>) = spots.iter().map(|p| (Point3::from(Vector3::new(p.x, p.y, p.x * p.y)), 0.5 + p.y)).unzip();
        let (across, along) = (u.space.clone(), v.space.clone());
        let surface = if is_weighted { BSplineSurface::weighted(across, along, &net, &weights) } else { BSplineSurface::new(across, along, &net) }.unwrap();
        let (us, vs) = (u.places(), v.places());
        let finer = surface.insert_knots_u(&us[2..3], u.family()).unwrap().insert_knots_v(&vs[1..3], v.family()).unwrap();
        let [_, part] = finer.split_u(us[1], u.family()).unwrap();
        let [_, part] = part.split_v(vs[1], v.family()).unwrap();
        let (us, vs) = (&us[1..], &vs[1..]);
        let mut points = vec![Point3::origin(); us.len() * vs.len()];
        part.eval_grid(us, vs, &mut points);
        for (index, point) in points.iter().enumerate() {
            assert_close(point.coords.as_slice(), surface.eval(us[index / vs.len()], vs[index % vs.len()]).coords.as_slice(), 1e-13);
        }
    }
}

#[test]
fn weights_that_could_make_a_pole_are_refused() {
    let (cubic, net) = (SplineSpace::clamped(&[0.0, 1.0], [Cubic::default()], &[]).unwrap(), scattered(16));
    assert_says(BSplineSurface::new(cubic.clone(), cubic.clone(), &net[1..]), "expected 16 control points");
    assert_says(
        BSplineSurface::weighted(cubic.clone(), cubic.clone(), &net, &[1.0, 0.0].repeat(8)),
        "weight 1 is not above zero",
    );
    let signed = SplineSpace::clamped(&[0.0, 1.0], [WholeEllipse::default()], &[]).unwrap();
    assert_says(BSplineSurface::weighted(cubic, signed, &net, &[1.0; 16]), "`nonnegative`");
}
