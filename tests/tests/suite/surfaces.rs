use std::f64::consts::FRAC_PI_2;

use basis_catalog::{CtSpline, Cubic, HBezier4, Trig2};
use basis_core::nalgebra::Point3;
use basis_core::{Ends, Error, Surface};

use crate::support::{assert_close, grid};

fn net(rows: usize, columns: usize, point: impl Fn(usize, usize) -> [f64; 3]) -> Vec<Point3<f64>> {
    (0..rows * columns).map(|index| point(index / columns, index % columns).into()).collect()
}

#[test]
fn an_octant_of_the_sphere_has_its_normal_even_at_the_pole() {
    let arc = [(1.0, 0.0), (1.0, 1.0), (0.0, 1.0)];
    let octant = Surface::patch(
        Trig2::default(),
        Trig2::default(),
        &net(3, 3, |i, j| [arc[i].0 * arc[j].0, arc[i].1 * arc[j].0, arc[j].1]),
    )
    .unwrap();
    for (u, v) in grid(5).flat_map(|u| grid(5).map(move |v| (u, v))) {
        let ((east, north), point) = ((FRAC_PI_2 * u, FRAC_PI_2 * v), octant.eval(u, v));
        assert_close(
            point.coords.as_slice(),
            &[east.cos() * north.cos(), east.sin() * north.cos(), north.sin()],
            1e-14,
        );
        assert_close(octant.normal(u, v).unwrap().as_slice(), point.coords.as_slice(), 1e-13);
        let twist = [east.sin() * north.sin(), -east.cos() * north.sin(), 0.0]
            .map(|value| value * FRAC_PI_2 * FRAC_PI_2);
        assert_close(octant.derivative([1, 1], u, v).as_slice(), &twist, 1e-13);
    }
}

#[test]
fn a_closed_spline_surface_is_a_torus() {
    let ring = |index: usize| (FRAC_PI_2 * index as f64).sin_cos();
    let controls = net(4, 4, |i, j| {
        let radius = FRAC_PI_2 * (3.0 + FRAC_PI_2 * ring(j).1);
        [radius * ring(i).1, radius * ring(i).0, FRAC_PI_2 * ring(j).0]
    });
    let torus = Surface::spline(
        (CtSpline::default(), Ends::Closed),
        (CtSpline::default(), Ends::Closed),
        &controls,
        4,
    )
    .unwrap();
    let stretched = torus.clone().with_knots(&[0.0, 2.0, 4.0, 6.0, 8.0], &[0.0, 1.0, 2.0, 3.0, 4.0]).unwrap();
    for (u, v) in grid(7).flat_map(|u| grid(9).map(move |v| (4.0 * u, 4.0 * v))) {
        let ((s, c), (up, out)) = ((FRAC_PI_2 * u).sin_cos(), (FRAC_PI_2 * v).sin_cos());
        assert_close(torus.eval(u, v).coords.as_slice(), &[(3.0 + out) * c, (3.0 + out) * s, up], 1e-13);
        assert_close(torus.normal(u, v).unwrap().as_slice(), &[out * c, out * s, up], 1e-13);
        assert_close(
            (stretched.derivative([1, 0], 2.0 * u, v) * 2.0).as_slice(),
            torus.derivative([1, 0], u, v).as_slice(),
            1e-13,
        );
    }
}

#[test]
fn a_grid_holds_the_same_points() {
    let controls = net(6, 5, |i, j| [i as f64, j as f64, ((i * i + 3 * j) % 7) as f64]);
    let surface =
        Surface::spline((CtSpline::default(), Ends::Open), (HBezier4::default(), Ends::Plain), &controls, 5)
            .unwrap();
    let (us, vs, mut points) = ([4.9, 0.0, 2.3, 7.0], [0.5, 1.0, 0.1], [Point3::origin(); 12]);
    surface.eval_grid(&us, &vs, &mut points);
    points.iter().enumerate().for_each(|(index, point)| {
        assert!((point - surface.eval(us[index / 3], vs[index % 3])).norm() < 1e-14)
    });
    assert!(
        (surface.eval(0.0, 0.0) - controls[0]).norm() < 1e-15
            && (surface.eval(5.0, 1.0) - controls[29]).norm() < 1e-14
    );
}

#[test]
fn degenerate_and_wrong_nets_are_told() {
    let line =
        Surface::patch(Cubic::default(), Cubic::default(), &net(4, 4, |i, j| [(i + j) as f64, 0.0, 0.0]))
            .unwrap();
    assert_eq!(line.normal(0.3, 0.3), None);
    assert!(matches!(
        Surface::patch(Cubic::default(), Trig2::default(), &net(4, 4, |_, _| [0.0; 3])),
        Err(Error::WrongCount { expected: 12, .. })
    ));
    let plain = |columns| {
        Surface::spline(
            (Cubic::default(), Ends::Plain),
            (Cubic::default(), Ends::Plain),
            &net(5, 4, |_, _| [0.0; 3]),
            columns,
        )
    };
    assert_eq!(plain(4), Err(Error::Discontinuous));
    assert!(plain(0).is_err());
}
