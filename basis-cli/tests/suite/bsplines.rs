//! `basis bsplines`, and `basis curve` on knot vectors and through points.

use crate::support::Folder;

fn numbers(value: &serde_json::Value) -> Vec<f64> {
    serde_json::from_value(value.clone()).unwrap()
}

#[track_caller]
fn assert_close(found: &[f64], expected: &[f64]) {
    assert!(
        found.len() == expected.len() && found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-13),
        "{found:?}"
    );
}

/// The values of one group code among a DXF file's entities.
fn groups(text: &str, code: &str) -> Vec<f64> {
    let lines: Vec<&str> = text.split_once("ENTITIES").unwrap().1.lines().skip(1).collect();
    lines.chunks(2).filter(|pair| pair[0].trim() == code).map(|pair| pair[1].parse().unwrap()).collect()
}

#[test]
fn b_splines_come_from_the_catalogue_and_from_files() {
    let folder = Folder::with(&[(
        "own.basis",
        "pub basis Own { let n = 1; space [t^i for i in 0..=n]; construct bernstein; }",
    )]);
    // The knots 0, 0, 0, 1, 3, 3, 3, by the recurrence of Cox and de Boor.
    let report = folder
        .json("bsplines --spec own.basis --breaks 0,1,3 --span Own(n=2) --span Bernstein(degree=2) --at 1,3");
    assert_close(&numbers(&report["at"][0]["values"]), &[0.0, 2.0 / 3.0, 1.0 / 3.0, 0.0]);
    assert_close(&numbers(&report["at"][1]["values"]), &[0.0, 0.0, 0.0, 1.0]);
    assert_close(&numbers(&report["greville"]), &[0.0, 0.5, 2.0, 3.0]);
    // The first B-spline is (sinh(2 − 2t) − 2 + 2t)/(sinh 2 − 2).
    let slopes =
        folder.json("bsplines --breaks 0,1,3 --smooth 2 --span HBezier3(alpha=sinh(0)+2*h) --at 0 --order 1");
    assert_close(
        &numbers(&slopes["at"][0]["values"])[..1],
        &[2.0 * (1.0 - 2_f64.cosh()) / (2_f64.sinh() - 2.0)],
    );
    assert!(
        folder.output("bsplines --breaks 0.1,0.4,0.7 --span HBezier3(alpha=h*100/3) -o b.svg").is_empty()
    );
    assert!(folder.read("b.svg").contains("N4"));

    folder.refuses(
        "bsplines --breaks 0,2,1 --span HBezier3(alpha=h)",
        1,
        "span 1, from 2.0 to 1.0: its ends are out of order",
    );
    folder.refuses("bsplines --breaks 0,1,2 --span Cubic --smooth 4", 1, "span 0");
    folder.refuses(
        "bsplines --breaks 0,1,20 --span HBezier3(alpha=h)",
        1,
        "span 1, from 1.0 to 20.0: alpha = 19.0",
    );
    folder.refuses("bsplines --breaks 0,1 --span HBezier3(beta=h)", 1, "no parameter `beta`");
    folder.refuses("bsplines --breaks 0,1 --spec own.basis --span Other", 1, "no basis `Other`");
    folder.refuses("bsplines --breaks 0,1,2,3 --span Cubic --span Cubic", 2, "each of the 3 spans");
    folder.refuses("bsplines --breaks 0,1 --span Cubic --at 2", 1, "outside the domain");
}

#[test]
fn a_nurbs_curve_goes_to_dxf_with_its_own_numbers() {
    let folder =
        Folder::with(&[("p.csv", "x,y,weight\n0,0,1\n1e-13,2,0.7071067811865476\n3,3,2\n4,0,1\n5,1,1\n")]);
    folder.output("curve Cubic p.csv --knot-vector 0,0,0,0,1/3,2,2,2,2 -o a.dxf -o b.dxf");
    let text = folder.read("a.dxf");
    assert_eq!(text, folder.read("b.dxf"));
    assert_eq!(groups(&text, "40"), [0.0, 0.0, 0.0, 0.0, 1.0 / 3.0, 2.0, 2.0, 2.0, 2.0]);
    assert_eq!(groups(&text, "41"), [1.0, std::f64::consts::FRAC_1_SQRT_2, 2.0, 1.0, 1.0]);
    assert_eq!(groups(&text, "10"), [0.0, 1e-13, 3.0, 4.0, 5.0]);
    folder.refuses(
        "curve Cubic p.csv --knot-vector 0,0,0,0,2,2,2,2",
        1,
        "p.csv:6: the table has 5 points, but 8 knots need 4",
    );
}

#[test]
fn a_curve_passes_through_its_points() {
    let folder = Folder::with(&[
        ("line.csv", "0,0\n10,0\n10,0\n10.2,0\n10.4,0\n20,0"),
        ("step.csv", "0,0\n1,0\n2,0\n3,1\n4,1\n5,1"),
    ]);
    let command = "curve HBezier3 line.csv --through --spacing chord --set alpha=h/2 --at 10.2";
    assert!(folder.run(command).err.contains("count once: 1"));
    let report = folder.json(command);
    assert_close(&numbers(&report["at"][0]["point"]), &[10.2, 0.0]);
    assert_eq!(report["continuity"]["parametric"], 2);
    let top = |options: &str| {
        folder.json(&format!("curve Tension step.csv --through {options}"))["bounds"]["max"][1]
            .as_f64()
            .unwrap()
    };
    assert!(top("") > 1.05 && top("--keep-shape") < 1.000_02);
    folder.refuses("curve Cubic step.csv --through --keep-shape", 2, "tension");
    folder.refuses("curve Cubic step.csv --through --spline joined", 2, "open or closed");
}
