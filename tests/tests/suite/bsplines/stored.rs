use basis_catalog::HBezier2;
use basis_core::{BSpline, BSplineSurface, Bernstein, SplineSpace};

use crate::support::{assert_stored_as, assert_unreadable, points};

#[test]
fn spaces_curves_and_surfaces_are_stored_with_their_bases() {
    let space =
        SplineSpace::from_knots(&[-1.0, 0.0, 0.0, 2.0, 2.0, 2.0], |from, to| HBezier2::new(to - from))
            .unwrap();
    let unclamped = r#"{"breaks":[-1.0,0.0,2.0],"bases":[{"alpha":1.0},{"alpha":2.0}],"smoothness":[0],"periodic":false,"margins":[1,0]}"#;
    assert_stored_as(&space, unclamped);
    assert_unreadable::<SplineSpace<HBezier2>>(&unclamped.replace("[0]", "[3]"), "span 0");
    assert_unreadable::<SplineSpace<HBezier2>>(&unclamped.replace("[1,0]", "[1,1]"), "margins");

    let controls = points([(0.0, 0.0), (1.0, 2.0), (3.0, 0.5)]);
    let listed = r#""controls":[[0.0,0.0],[1.0,2.0],[3.0,0.5]]"#;
    let text = format!(r#"{{"space":{unclamped},{listed},"weights":[1.0,2.0,1.0]}}"#);
    assert_stored_as(&BSpline::weighted(space.clone(), &controls, &[1.0, 2.0, 1.0]).unwrap(), &text);
    assert_unreadable::<BSpline<HBezier2, 2>>(&text.replace("2.0,1.0]", "-9.0,1.0]"), "denominator");

    let point = SplineSpace::periodic(&[0.0, 1.0], Bernstein::new(1), &[0]).unwrap();
    let ring =
        r#"{"breaks":[0.0,1.0],"bases":[{"degree":1}],"smoothness":[0],"periodic":true,"margins":[0,0]}"#;
    let text = format!(r#"{{"u":{ring},"v":{unclamped},{listed},"weights":null}}"#);
    assert_stored_as(&BSplineSurface::new(point, space, &controls).unwrap(), &text);
    assert_unreadable::<BSplineSurface<Bernstein, HBezier2, 2>>(
        &text.replace(":1}", ":2}"),
        "expected 6 control points",
    );
    assert_unreadable::<Bernstein>(r#"{"degree":99}"#, "at most 15");
}

#[test]
fn a_b_spline_that_is_zero_on_the_domain_is_stored_in_its_margin() {
    let space = SplineSpace::from_knots(&[-1.0, 0.0, 0.0, 1.0, 1.0], |_, _| Bernstein::new(1)).unwrap();
    let text = r#"{"breaks":[-1.0,0.0,1.0],"bases":[{"degree":1}],"smoothness":[-1],"periodic":false,"margins":[16777217,0]}"#;
    assert_stored_as(&space, text);
    assert_unreadable::<SplineSpace<Bernstein>>(&text.replace("[-1]", "[0]"), "idle");
}
