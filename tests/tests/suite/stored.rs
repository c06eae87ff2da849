//! The feature `serde`.

use basis_catalog::{CtSpline, HBezier2, Jacobi, Rope};
use basis_core::{CurveRecord, Ends, Spline, SplineRecord};
use basis_elastica::{Elastica, Segment};

use crate::support::{assert_stored_as, assert_unreadable, points};

#[test]
fn a_basis_is_stored_as_its_parameters() {
    assert_stored_as(&Jacobi::new(0.5, 1.0).unwrap(), r#"{"k":0.5,"d":1.0}"#);
    assert_stored_as(&Rope::default(), "{}");
    assert_unreadable::<Jacobi>(r#"{"d":1,"k":0.9}"#, "0.9");
    assert_unreadable::<Jacobi>(r#"{"k":0.5}"#, "`d` is missing");
    assert_unreadable::<Jacobi>(r#"{"k":0.5,"k":0.5}"#, "twice");
    assert_unreadable::<Rope>(r#"{"m":0.3}"#, "`m` is unknown");
}

#[test]
fn curves_and_splines_are_stored_with_their_basis() {
    let controls = points([(0.0, 0.0), (1.0, 2.0), (3.0, 0.5)]);
    let listed = r#""controls":[[0.0,0.0],[1.0,2.0],[3.0,0.5]]"#;
    let curve = CurveRecord::new(HBezier2::new(2.0).unwrap(), &controls).unwrap();
    assert_stored_as(&curve, &format!(r#"{{"basis":{{"alpha":2.0}},{listed}}}"#));
    assert_unreadable::<CurveRecord<Rope, 2>>(&format!(r#"{{"basis":{{}},{listed}}}"#), "control points");

    let builder = Spline::builder(&controls, Ends::Open).knots(&[0.0, 1.0, 5.0]);
    let text = format!(r#"{{"basis":{{}},{listed},"ends":"open","weights":null,"knots":[0.0,1.0,5.0]}}"#);
    assert_stored_as(&SplineRecord::new(CtSpline::default(), builder).unwrap(), &text);
    assert_unreadable::<SplineRecord<CtSpline, 2>>(&text.replace("5.0]", "0.5]"), "knot");
}

#[test]
fn segments_are_stored_as_the_command_writes_them() {
    let elastica = Elastica { k: 0.5, s0: 1.0, ell: -2.0, scale: 3.0, phi: 0.0, x0: 4.0, y0: 5.0 };
    let text = r#"{"kind":"elastica","k":0.5,"s0":1.0,"ell":-2.0,"scale":3.0,"phi":0.0,"x0":4.0,"y0":5.0}"#;
    assert_stored_as(&Segment::Elastica(elastica), text);
    assert_unreadable::<Elastica>(&text.replace("3.0", "-3.0"), "scale > 0");
    assert_unreadable::<Segment>(
        r#"{"kind":"arc","center":[0,0],"radius":0,"start_angle":0,"sweep":1}"#,
        "radius",
    );
}
