//! A fit as JSON, as a table for the workshop, and in a few lines.

use basis_core::ParametricCurve;
use basis_elastica::{Elastica, Fit, Segment};
use serde_json::{Value, json};

use super::Fitted;
use crate::output::{csv_line, number};

fn shape(segment: &Segment) -> Value {
    match *segment {
        Segment::Line { from, to } => json!({"kind": "line", "from": [from.x, from.y], "to": [to.x, to.y]}),
        Segment::Arc { center, radius, start_angle, sweep } => {
            json!({"kind": "arc", "center": [center.x, center.y], "radius": radius, "start_angle": start_angle, "sweep": sweep})
        }
        Segment::Elastica(Elastica { k, s0, ell, scale, phi, x0, y0 }) => {
            json!({"kind": "elastica", "k": k, "s0": s0, "ell": ell, "scale": scale, "phi": phi, "x0": x0, "y0": y0})
        }
        _ => unreachable!("the command is built with its own version of the library"),
    }
}

/// The position and the direction at the start, then at the end.
fn ends(segment: &Segment) -> [[f64; 3]; 2] {
    [0.0, 1.0].map(|t| {
        let (point, velocity) = (segment.eval(t), segment.derivative(1, t));
        [point.x, point.y, velocity.y.atan2(velocity.x)]
    })
}

fn piece(fit: &Fit) -> Value {
    let (segment, mut fields) = (&fit.segment, shape(&fit.segment));
    let [start, end] = ends(segment).map(|[x, y, angle]| json!({"point": [x, y], "angle": angle}));
    let figures = [
        ("length", json!(segment.length())),
        ("start", start),
        ("end", end),
        ("bending_energy", json!(segment.bending_energy())),
        ("max_curvature", json!(segment.max_curvature())),
        ("inflections", json!(segment.inflections())),
        ("distance", json!(fit.distance)),
        ("r4", json!(fit.r4)),
        ("converged", json!(fit.converged)),
        ("iterations", json!(fit.iterations)),
    ];
    figures.into_iter().for_each(|(name, value)| fields[name] = value);
    fields
}

fn distance<'p>(pieces: impl IntoIterator<Item = &'p Fit>) -> f64 {
    pieces.into_iter().map(|fit| fit.distance).fold(0.0, f64::max)
}

pub fn json(paths: &[Fitted]) -> String {
    let path = |path: &Fitted| {
        let guess = path.guess.map(|guess| json!({"segment": shape(&guess.segment), "r1": guess.r1, "r2": guess.r2, "r3": guess.r3, "r4": guess.r4}));
        let corners: Value = path.corners.iter().map(|corner| json!([corner.x, corner.y])).collect();
        let segments: Vec<String> = path.pieces.iter().map(|fit| piece(fit).to_string()).collect();
        let (distance, guess) = (json!(distance(&path.pieces)), json!(guess));
        format!(
            r#"{{"segments":[{}],"distance":{distance},"first_guess":{guess},"corners":{corners}}}"#,
            segments.join(",")
        )
    };
    // Written piece by piece, so that a large drawing is never held as one tree of values.
    format!("{{\"paths\": [\n{}\n]}}", paths.iter().map(path).collect::<Vec<_>>().join(",\n"))
}

pub fn workshop_table(paths: &[Fitted]) -> String {
    let mut table = String::from(
        "path,piece,kind,length,start_x,start_y,start_degrees,end_x,end_y,end_degrees,max_curvature,inflections,bending_energy,distance\n",
    );
    for (path, fitted) in paths.iter().enumerate() {
        for (index, Fit { segment, distance, .. }) in fitted.pieces.iter().enumerate() {
            let ends = ends(segment).into_iter().flat_map(|[x, y, angle]| [x, y, angle.to_degrees()]);
            let figures = [
                segment.max_curvature(),
                segment.inflections().len() as f64,
                segment.bending_energy(),
                *distance,
            ];
            let labels = [
                path.to_string(),
                index.to_string(),
                shape(segment)["kind"].as_str().unwrap_or_default().into(),
            ];
            table += &csv_line(
                labels
                    .into_iter()
                    .chain([segment.length()].into_iter().chain(ends).chain(figures).map(number)),
            );
        }
    }
    table
}

pub fn summary(paths: &[Fitted]) -> String {
    let pieces = || paths.iter().flat_map(|path| &path.pieces);
    let mut text = format!(
        "paths: {}\npieces: {}\nlargest distance: {:.3e}\n",
        paths.len(),
        pieces().count(),
        distance(pieces())
    );
    for (index, path) in paths.iter().enumerate() {
        if let (Some(guess), [fit]) = (path.guess, &path.pieces[..]) {
            text += &format!("path {index}: R4 {:.3e}, from a first guess of {:.3e}\n", fit.r4, guess.r4);
        }
    }
    match pieces().filter(|fit| !fit.converged).count() {
        0 => text,
        count => text + &format!("pieces on which the optimiser stopped short of a minimum: {count}\n"),
    }
}
