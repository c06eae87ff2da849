//! Which shapes of an SVG file are fitted, and where.

use std::f64::consts::PI;
use std::io::Write;

use serde_json::Value;
use usvg::tiny_skia_path::{PathSegment, Point};

use crate::elastica::lengths;
use crate::support::Folder;

const FIT: &str = "elastica in.svg --tolerance 0.001";

fn svg(root: &str, body: &str) -> String {
    let spaces = r#"xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink""#;
    format!("<svg {spaces} {root}>{body}</svg>")
}

fn drawing(root: &str, body: &str) -> Folder {
    Folder::with(&[("in.svg", &svg(root, body))])
}

/// The start and the end of each path.
fn ends(report: &Value) -> Vec<[f64; 4]> {
    let of_path = |path: &Value| {
        let pieces = path["segments"].as_array().unwrap();
        let [start, end] = [&pieces[0]["start"]["point"], &pieces[pieces.len() - 1]["end"]["point"]];
        [&start[0], &start[1], &end[0], &end[1]].map(|value| value.as_f64().unwrap())
    };
    report["paths"].as_array().unwrap().iter().map(of_path).collect()
}

fn ends_in_usvg(group: &usvg::Group, outer: usvg::Transform, found: &mut Vec<[f64; 4]>) {
    let transform = outer.pre_concat(group.transform());
    for node in group.children().iter().filter(|_| group.opacity().get() > 0.0) {
        match node {
            usvg::Node::Group(group) => ends_in_usvg(group, transform, found),
            usvg::Node::Path(path) if path.is_visible() => {
                let data = path.data().clone().transform(transform).unwrap();
                let Some(PathSegment::MoveTo(start)) = data.segments().next() else { panic!() };
                let end: Point = *data.points().last().unwrap();
                found.push([start.x, start.y, end.x, end.y].map(f64::from));
            }
            _ => {}
        }
    }
}

#[track_caller]
fn assert_near(found: &[[f64; 4]], expected: &[[f64; 4]], case: &str) {
    let is_near = found.as_flattened().iter().zip(expected.as_flattened()).all(|(a, b)| (a - b).abs() < 1e-3);
    assert!(found.len() == expected.len() && is_near, "{case}\n{found:?}\n{expected:?}");
}

#[test]
fn the_same_shapes_are_drawn_in_the_same_places_as_by_usvg() {
    let roots = [
        r#"width="100" height="100""#,
        r#"width="3in" height="40mm" viewBox="-5 5 90 120" preserveAspectRatio="xMaxYMid slice" fill="none""#,
        r#"width="200" height="50" viewBox="0 0 100 100" preserveAspectRatio="none" visibility="hidden""#,
        r#"viewBox="10 20 80 40" style="fill: none; stroke: red""#,
    ];
    let bodies = [
        r##"<style>.a { display: none } g > .b { fill: none } #c { fill: red !important } path { stroke: none }</style>
            <path class="x a" d="M1 1 L2 3"/><g><path class="b" d="M2 1 L2 3"/><path class="b" id="c" style="fill:none" d="M3 1 L2 3"/></g>
            <path class="b" d="M4 1 L2 3"/>"##,
        r#"<g opacity="0"><path d="M1 1 L2 3"/></g><path fill="none" stroke="blue" stroke-width="0" d="M2 1 L2 3"/>
            <g visibility="hidden"><path visibility="visible" stroke="blue" d="M3 1 L2 3"/><path d="M4 1 L2 3"/></g>"#,
        r#"<switch><path systemLanguage="fr" d="M1 1 L2 3"/><path requiredExtensions="x" d="M2 1 L2 3"/>
            <path systemLanguage="de, en-GB" d="M3 1 L2 3"/><path d="M4 1 L2 3"/></switch>"#,
        r##"<symbol id="s" viewBox="0 0 10 20" preserveAspectRatio="xMinYMax"><path d="M1 1 L9 18"/></symbol>
            <use href="#s" x="5" y="6" width="40" height="30" transform="rotate(10)" fill="blue"/><use xlink:href="#s"/><use href="#none"/>"##,
        r##"<svg x="10%" y="4" width="50%" height="20" viewBox="2 2 5 5"><line x1="50%" x2="4" y2="1mm" stroke="red"/></svg>
            <g font-size="10"><line x1="2em" y2="3" stroke="red" transform="skewX(20) scale(2)" transform-origin="50% 10"/></g>"##,
        r##"<defs><path id="p" d="M0 0 A1 2 30 1 0 10 5"/></defs><g fill="none" stroke="none"><use href="#p"/><use href="#p" y="9" fill="red"/></g>"##,
    ];
    for (root, body) in roots.iter().flat_map(|root| bodies.map(|body| (root, body))) {
        let text = svg(
            root,
            &format!(r#"<path d="M7 7 L9 8" stroke="red" fill="red" visibility="visible"/>{body}"#),
        );
        let (tree, mut expected) =
            (usvg::Tree::from_str(&text, &Default::default(), &Default::default()).unwrap(), Vec::new());
        ends_in_usvg(tree.root(), usvg::Transform::identity(), &mut expected);
        assert_near(
            &ends(&Folder::with(&[("in.svg", &text)]).json(&format!("{FIT} --units px"))),
            &expected,
            &text,
        );
    }
}

/// Each is the segment from (0, 0) to (6, 8) by the specifications, where `usvg` falls short of them.
#[test]
fn spellings_that_browsers_accept_are_read() {
    let hidden = r#"<circle class="h" r="5"/><path d="M0 0 L6 8"/>"#;
    for body in [
        format!("<style>.h {{ font: 9px/2 serif; --a: {{;}}; DISPLAY : None ! IMPORTANT }} circle.h {{ display: inline }}</style>{hidden}"),
        format!("<style>/* }} */ @font-face {{ src: url(a;b) }} @media screen {{ a:not(b), .h {{ opacity: 0% }} }}</style>{hidden}"),
        format!("<style>.h {{ fill: RGBA(0, 0, 0, 0) }}</style><style media='print'>path {{ display: none }}</style>{hidden}"),
        format!("<!--{}--><switch><desc/><path d='M0 0 L6 8'/></switch>", "<br>".repeat(300)),
        r##"<defs><svg id="a" transform="scale(2)"><path d="M0 0 L3 4"/></svg></defs><use xlink:href="#b" href="#a"/>"##.into(),
        r#"<path d="M0 -1 L4 -4" style="transform: Rotate(0.25turn) scale(200%) translateY(1px)"/>"#.into(),
        r#"<line xmlns:e="urn:editor" e:x2="1" x2="6" y2="8" fill="url(#lost) red"/><rect width="1" height="1" fill="url(#lost)"/>"#.into(),
    ] {
        assert_near(&ends(&drawing("", &body).json(FIT)), &[[0.0, 0.0, 6.0, 8.0]], &body);
    }
    let turned = drawing(
        r#"width="20" height="20" viewBox="0 0 10 10" transform="rotate(180)""#,
        "<path d='M10 10 L4 2'/>",
    );
    assert_near(&ends(&turned.json(FIT)), &[[0.0, 0.0, 6.0, 8.0]], "the root turns about its centre");
}

#[test]
fn an_arc_has_its_length_at_any_radius() {
    for (data, length) in [
        ("M0 0 A1e-5 1e-5 0 0 1 10 0", 5.0 * PI),
        ("M0 0 A1e-200 1e-200 0 1 0 10 0", 5.0 * PI),
        ("M0 0 A10 10 0 1 1 10 0", 50.0 * PI / 3.0),
        ("M0 0 A1e30 1e30 0 0 1 10 0", 10.0),
        ("M0 0 A0 3 0 0 1 10 0", 10.0),
    ] {
        let found = lengths(&drawing("", &format!("<path d='{data}'/>")).json(FIT));
        assert!((found[0] - length).abs() < 1e-9, "{data}: {found:?}");
    }
}

#[test]
fn what_is_not_applied_is_counted() {
    let folder = drawing(
        r#"viewBox="0 0 9 9""#,
        r##"<style>path:nth-child(2) { display: none }</style><path d="M0 0 H9 V9" fill="none"/>
        <path d="M0 0 H20" clip-path="url(#c)" marker-end="url(#m)" transform="scale(2)" style="transform-box: fill-box"/>
        <svg width="2" height="2"><path d="M0 0 H3"/></svg><use href="other.svg#a"/>"##,
    );
    let notes = folder.run(FIT).err;
    for phrase in [
        "style rules",
        "--keep-unpainted",
        "clippings",
        "markers",
        "transform-box",
        "past the page",
        "inner viewport",
        "not in this file",
    ] {
        assert!(
            notes.lines().any(|note| note.contains(phrase) && note.ends_with(": 1")),
            "{phrase}\n{notes}"
        );
    }
    assert_eq!(lengths(&folder.json(FIT)), [40.0, 3.0]);
    assert_eq!(lengths(&folder.json(&format!("{FIT} --keep-unpainted"))), [18.0, 40.0, 3.0]);
}

#[test]
fn units_give_the_true_size_and_are_offered() {
    let folder = drawing(r#"width="2in" viewBox="0 0 400 100""#, r#"<path d="M0 0 H200"/>"#);
    for (units, length) in [("in", 1.0), ("mm", 25.4), ("px", 96.0)] {
        assert!((lengths(&folder.json(&format!("{FIT} --units {units}")))[0] - length).abs() < 1e-12);
    }
    assert!(folder.run(FIT).err.contains("each of its units is 0.127 mm"));
}

#[test]
fn a_zipped_drawing_with_entities_is_read() {
    let text =
        format!(r#"<!DOCTYPE svg [<!ENTITY a "6 8"><!ENTITY b "L&a;">]>{}"#, svg("", "<path d='M0 0 &b;'/>"));
    let mut zipped = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    zipped.write_all(text.as_bytes()).unwrap();
    let (folder, zipped) = (Folder::with(&[]), zipped.finish().unwrap());
    folder.write("in.svgz", &zipped);
    assert!((lengths(&folder.json("elastica in.svgz --single"))[0] - 10.0).abs() < 1e-12);
    folder.write("in.svgz", &zipped[..zipped.len() / 2]);
    folder.refuses("elastica in.svgz --single", 1, "cannot unzip in.svgz");
}
