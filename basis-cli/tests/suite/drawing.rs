//! `plot`, `curve`, `surface` and `compare`.

use std::collections::BTreeMap;
use std::f64::consts::{FRAC_PI_2, PI};

use basis_core::nalgebra::Vector3;
use serde_json::json;

use crate::support::Folder;

/// Control points whose closed trigonometric spline is the unit circle.
fn circle() -> Folder {
    Folder::with(&[("p.csv", &format!("x,y\n{0},0\n0,{0}\n-{0},0\n0,-{0}\n", FRAC_PI_2))])
}

#[test]
fn a_closed_spline_is_measured_across_its_seam() {
    let report = circle().json("curve CtSpline p.csv --spline closed --at 0,4 --nearest 3,-1e-9");
    let near = |value: &serde_json::Value, expected: f64| (value.as_f64().unwrap() - expected).abs() < 1e-13;
    assert!(
        near(&report["length"], 2.0 * PI)
            && near(&report["nearest"]["distance"], 2.0)
            && report["nearest"]["t"].as_f64().unwrap() > 3.9
    );
    assert!(
        report["at"]
            .as_array()
            .unwrap()
            .iter()
            .all(|place| near(&place["curvature"], 1.0) && near(&place["tangent"][1], 1.0))
    );
    assert_eq!(report["continuity"], json!({"parametric": 2, "geometric": 2}));
    circle().refuses("curve CtSpline p.csv --spline closed --at 4.5", 1, "outside the curve's domain [0, 4]");
    circle().refuses("curve CtSpline p.csv --nearest 1,2,3", 2, "needs 2 coordinates");
    circle().refuses("curve Spiral p.csv", 1, "is not in the catalogue");
}

#[test]
fn a_csv_polyline_keeps_its_tolerance() {
    let folder = circle();
    folder.output("curve CtSpline p.csv --spline closed --tolerance 1e-3 -o out.csv");
    let rows: Vec<Vec<f64>> = folder
        .read("out.csv")
        .lines()
        .skip(1)
        .map(|row| row.split(',').map(|cell| cell.parse().unwrap()).collect())
        .collect();
    assert!(rows.len() < 150 && rows.iter().all(|row| (row[1].hypot(row[2]) - 1.0).abs() < 1e-14));
    assert!(rows.windows(2).all(|pair| 1.0 - ((pair[1][0] - pair[0][0]) * FRAC_PI_2 / 2.0).cos() <= 1e-3));
}

#[test]
fn joined_segments_share_their_ends() {
    let folder = Folder::with(&[("p.csv", "0,0\n1,0\n2,0\n3,0\n3,1\n3,2\n3,4\n")]);
    let report = folder.json("curve Cubic p.csv --spline joined --at 1");
    assert_eq!(
        (&report["at"][0]["point"], &report["at"][0]["tangent"]),
        (&json!([3.0, 0.0]), &json!([0.0, 1.0]))
    );
    assert!((report["length"].as_f64().unwrap() - 7.0).abs() < 1e-14);
    folder.refuses("curve CtSpline p.csv --spline joined", 1, "would have gaps");
}

#[test]
fn pictures_have_their_parts_and_keep_text_as_text() {
    let folder = circle();
    let plot = folder.output("plot Jacobi --sweep k=0,0.5 --derivatives 2");
    assert!(
        [">k = 0.5<", ">derivatives of order 2<", ">Jacobi, d = 2<", ">0.2<"]
            .iter()
            .all(|text| plot.contains(text))
    );
    folder.write("<b>&.csv", folder.read("p.csv"));
    folder.output("curve CtSpline p.csv --also <b>&.csv --polygon --comb -o out.svg -o out.png");
    assert!(
        folder.read("out.svg").contains(">&lt;b&gt;&amp;<")
            && folder.read("out.svg").matches("<circle").count() == 4
    );
    assert!(folder.bytes("out.png").unwrap().starts_with(b"\x89PNG"));
    assert!(plot.lines().nth(1).is_some_and(|line| line.starts_with("<rect") && line.contains("white")));
    folder.refuses("plot Jacobi --sweep k=0,0.9 -o bad.svg", 1, "outside its range");
    assert_eq!(folder.bytes("bad.svg"), None);
}

#[test]
fn a_closed_surface_is_watertight_in_both_formats() {
    let ring = [(1, 0), (0, 1), (-1, 0), (0, -1)];
    let rows: String = [(0, 0), (2, 0), (2, 2), (0, 2)]
        .iter()
        .flat_map(|(r, z)| ring.map(|(x, y)| format!("{},{},{z}\n", r * x, r * y)))
        .collect();
    let folder = Folder::with(&[("net.csv", &rows)]);
    folder.output(
        "surface Cubic net.csv --spec2 CtSpline --spline plain,closed --samples 5 -o out.obj -o out.stl",
    );
    let (obj, mut edges) = (folder.read("out.obj"), BTreeMap::new());
    let faces: Vec<Vec<&str>> = obj
        .lines()
        .filter_map(|line| line.strip_prefix("f "))
        .map(|face| face.split(' ').collect())
        .collect();
    faces.iter().for_each(|face| {
        (0..3).for_each(|corner| *edges.entry((face[corner], face[(corner + 1) % 3])).or_insert(0) += 1)
    });
    assert!(edges.iter().all(|(&(a, b), &count)| count == 1 && edges.contains_key(&(b, a))));
    assert_eq!(
        obj.matches("\nvn ").count() + faces.len() - edges.len() / 2,
        2,
        "Euler's formula for a sphere"
    );
    assert_eq!(folder.bytes("out.stl").unwrap().len(), 84 + 50 * faces.len());
    folder.refuses(
        "surface CtSpline net.csv --columns 5 -o out.obj",
        1,
        "net.csv:16: the table ends after 16 points",
    );
}

#[test]
fn compare_tells_same_shapes_from_close_ones() {
    let same = circle().json("compare HBezier2 RationalQuadratic --set alpha=2 --set2 w=cosh(1)");
    assert_eq!(
        (&same["same_shape"], &same["bases"][0]["conic"]["kind"]),
        (&json!(true), &json!("hyperbolic"))
    );
    assert!(
        circle()
            .output("compare HBezier3 RationalRaised3 --set alpha=0.5 --set2 w=cosh(1/4)")
            .contains("differ: they are up to 6.58e-4 apart")
    );
    circle().refuses("compare Cubic Trig2", 1, "no control polygon serves both");
}

#[test]
fn each_side_of_a_sharp_seam_has_its_own_normal() {
    // A drop-shaped tube, whose cubic leaves the seam along (1, 1) and returns along (-1, 1).
    let ring = [(0, 0), (3, 3), (3, -3), (0, 0)];
    let rows: String = (0..4).flat_map(|z| ring.map(|(x, y)| format!("{x},{y},{z}\n"))).collect();
    let folder = Folder::with(&[("net.csv", &rows)]);
    folder.output("surface Cubic net.csv --samples 32 -o out.obj");
    let obj = folder.read("out.obj");
    let vectors = |kind: &str| -> Vec<Vector3<f64>> {
        let parse = |line: &str| Vector3::from_iterator(line.split(' ').map(|value| value.parse().unwrap()));
        obj.lines().filter_map(|line| line.strip_prefix(kind)).map(parse).collect()
    };
    let (vertices, normals) = (vectors("v "), vectors("vn "));
    assert_eq!((vertices.len(), normals.len()), (33 * 32, 33 * 33));
    for face in obj.lines().filter_map(|line| line.strip_prefix("f ")) {
        let index = |text: &str| text.parse::<usize>().unwrap() - 1;
        let corners: Vec<_> = face.split(' ').filter_map(|corner| corner.split_once("//")).collect();
        let [a, b, c] = [0, 1, 2].map(|corner| vertices[index(corners[corner].0)]);
        let flat = (b - a).cross(&(c - a)).normalize();
        assert!(corners.iter().all(|(_, normal)| normals[index(normal)].dot(&flat) > 0.95), "{face}");
    }
}

#[test]
fn stl_far_from_the_origin_is_noted_or_refused() {
    let net = |north: f64| {
        let rows: String =
            (0..16).map(|i| format!("{},{},0\n", i / 4, north + f64::from(i % 4) * 1.1)).collect();
        Folder::with(&[("net.csv", &rows)])
    };
    let command = "surface Cubic net.csv -o out.stl";
    assert_eq!(net(0.0).run(command).err, "");
    assert!(net(5e3).run(command).err.starts_with("note: STL's 32-bit numbers move vertices"));
    net(5e6).refuses(command, 1, "nearer to the origin");
}
