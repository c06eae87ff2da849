//! `basis elastica`.

use std::f64::consts::PI;

use serde_json::Value;

use crate::support::Folder;

fn drawing(body: &str) -> Folder {
    let head = r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink">"#;
    Folder::with(&[("in.svg", &format!("{head}\n{body}\n</svg>"))])
}

pub fn lengths(report: &Value) -> Vec<f64> {
    let total = |path: &Value| {
        path["segments"].as_array().unwrap().iter().map(|piece| piece["length"].as_f64().unwrap()).sum()
    };
    report["paths"].as_array().unwrap().iter().map(total).collect()
}

#[test]
fn shapes_arcs_transforms_and_references_have_their_true_lengths() {
    let folder = drawing(
        r##"<defs><line id="rule" x2="3" y2="4"/></defs>
        <circle cx="9" r="2"/>
        <g transform="rotate(30) scale(2)"><rect width="6" height="4" rx="1"/></g>
        <path d="M0 0a5 5 0 0110 0m1 1h3v4z"/>
        <use xlink:href="#rule" x="7" transform="scale(3)"/>
        <ellipse rx="1" ry="2" transform="matrix(2 0 0 1 5 5)"/>
        <polyline points="0,0 1,0 1,1" display="none"/>"##,
    );
    let found = lengths(&folder.json("elastica in.svg --tolerance 1e-5"));
    let expected = [4.0 * PI, 24.0 + 4.0 * PI, 5.0 * PI, 12.0, 15.0, 4.0 * PI];
    assert!(found.len() == 6 && found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-4), "{found:?}");
}

#[test]
fn what_is_left_out_is_said() {
    let run = drawing(r#"<text>A</text><image href="a.png"/><line x2="1"/>"#).run("elastica in.svg --single");
    assert!(
        run.status == Some(0) && ["text", "image", "left out"].iter().all(|word| run.err.contains(word)),
        "{}",
        run.err
    );
    drawing("").refuses("elastica in.svg --single", 1, "nothing to fit");
    drawing(r#"<path d="M1 1 L1 1"/>"#).refuses("elastica in.svg --tolerance 0.1", 1, "nothing to fit");
}

#[test]
fn a_broken_drawing_is_refused_at_its_line_and_writes_nothing() {
    for body in [
        r#"<path d="M0 0 L1 1 L2"/>"#,
        r#"<path d="M0 0 L1 1" transform="spin(3)"/>"#,
        r#"<circle r="wide"/>"#,
        r##"<g id="a"><use href="#a"/></g>"##,
        r#"<path d=M/>"#,
    ] {
        let folder = drawing(body);
        folder.refuses("elastica in.svg --tolerance 0.1 -o out.dxf", 1, "in.svg:2");
        assert!(folder.bytes("out.dxf").is_none());
    }
}

#[test]
fn the_workshop_table_gives_each_strips_length_and_ends() {
    let folder = drawing(r#"<path d="M0 0 H4 A2 2 0 0 0 4 -4 V-9"/>"#);
    folder.output("elastica in.svg --tolerance 0.001 -o out.csv -o out.svg");
    let table = folder.read("out.csv");
    let rows: Vec<Vec<&str>> = table.lines().skip(1).map(|line| line.split(',').collect()).collect();
    assert_eq!(rows.iter().map(|row| row[2]).collect::<Vec<_>>(), ["line", "arc", "line"]);
    let arc = rows[1][3..9].iter().map(|cell| cell.parse::<f64>().unwrap());
    assert!(arc.zip([2.0 * PI, 4.0, 0.0, 0.0, 4.0, -4.0]).all(|(a, b)| (a - b).abs() < 1e-7), "{table}");
    assert!(folder.read("out.svg").contains("<path"));
}

#[test]
fn a_table_of_points_is_fitted() {
    let rows = (0..=60).map(|i| f64::from(i) / 20.0).map(|a| format!("{},{}", 5.0 * a.cos(), 5.0 * a.sin()));
    let folder = Folder::with(&[("in.csv", &rows.collect::<Vec<_>>().join("\n"))]);
    assert!((lengths(&folder.json("elastica in.csv --single --ends points"))[0] - 15.0).abs() < 1e-3);
    folder.refuses("elastica in.csv", 2, "--tolerance");
}

#[test]
fn a_rounded_rectangle_keeps_its_exact_lines_and_arcs() {
    let report = drawing(r#"<rect x="10" y="95" width="50" height="20" rx="5"/>"#)
        .json("elastica in.svg --tolerance 0.05");
    let kinds: Vec<&Value> =
        report["paths"][0]["segments"].as_array().unwrap().iter().map(|piece| &piece["kind"]).collect();
    assert_eq!(kinds, ["line", "arc"].repeat(4));
}

#[test]
fn the_commands_own_picture_of_a_curve_is_one_path() {
    let folder = Folder::with(&[("in.csv", "0,0\n1,2\n3,2\n4,0")]);
    folder.output("curve Rope in.csv -o out.svg -o out.dxf");
    assert_eq!(lengths(&folder.json("elastica out.svg --tolerance 0.5")).len(), 1);
    folder.refuses("elastica out.dxf --single", 1, "DXF is written but not read");
    folder.refuses("elastica out.svg --single -o ./out.svg", 2, "is an input");
    folder.refuses("curve Rope in.csv -o in.csv", 2, "is an input");
}

#[test]
fn the_corners_of_a_table_are_listed() {
    let folder = Folder::with(&[("in.csv", "x,y\n0,0\n4,0\n4,3\n0,0\n")]);
    let command = "elastica in.csv --tolerance 0.01";
    assert!(
        folder.run(command).err.contains("corners are made at line 2 (0, 0), line 3 (4, 0), line 4 (4, 3)")
    );
    assert_eq!(folder.json(command)["paths"][0]["corners"].as_array().unwrap().len(), 3);
}
