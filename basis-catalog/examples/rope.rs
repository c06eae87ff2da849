//! Declares the Jacobi elliptic basis, finds the control points of a rotating rope, and draws it.

use std::fmt::Write;

use basis_core::{Basis, Curve, nalgebra::Point2};

basis_macros::basis! {
    /// Jacobi elliptic blending functions for k² = 0.3 (Miura et al. 2026).
    pub basis Rope {
        let k = sqrt(0.3);
        let K = ellipk(k);

        space [1 - t, sn(K * (1 - t), k), sn(K * t, k), t];
        solve h0, h1, h2, h3 {
            h0(0) = 1;  h0(1) = 0;  D(h0)(1) = 0;  D(h0)(0) = -2;
            h1(0) = 0;  h1(1) = 0;  D(h1)(1) = 0;
            h2(t) = h1(1 - t);
            h3(t) = h0(1 - t);
            h0(t) + h1(t) + h2(t) + h3(t) = 1;
        }
        verify nonnegative, symmetric, linear_precision;
    }

    /// The shape of half a rotating rope. Any function can be compiled like this.
    pub basis Shape {
        let k = sqrt(0.3);
        define { height(t) = sn(ellipk(k) * t, k); }
        waive partition_of_unity;
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("Rope\n{}\n", Rope::CERTIFICATE);

    let rope = Curve::represent(Rope::default(), |t| Point2::new(t, Shape::default().eval(t)[0]))?;
    for (index, point) in rope.controls().iter().enumerate() {
        // Adding zero turns a rounded −0 into 0.
        let [x, y] = [point.x, point.y].map(|value| (value * 1e6).round() / 1e6 + 0.0);
        println!("q{index} = ({x}, {y})");
    }

    let ts: Vec<f64> = (0..=100).map(|index| f64::from(index) / 100.0).collect();
    let mut points = vec![Point2::origin(); ts.len()];
    rope.eval_many(&ts, &mut points);
    std::fs::write("rope.svg", picture(&points, rope.controls())?)?;
    println!("\nwrote rope.svg");
    Ok(())
}

fn picture(curve: &[Point2<f64>], controls: &[Point2<f64>]) -> Result<String, std::fmt::Error> {
    let place = |point: &Point2<f64>| (30.0 + 400.0 * point.x, 430.0 - 400.0 * point.y);
    let line = |points: &[Point2<f64>]| {
        points.iter().map(place).map(|(x, y)| format!("{x:.2},{y:.2}")).collect::<Vec<_>>().join(" ")
    };
    let mut svg =
        String::from(r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 460 460" fill="none">"#);
    writeln!(svg, r#"<rect width="460" height="460" fill="white"/>"#)?;
    writeln!(svg, r#"<polyline points="{}" stroke="gray" stroke-dasharray="5"/>"#, line(controls))?;
    writeln!(svg, r#"<polyline points="{}" stroke="steelblue" stroke-width="3"/>"#, line(curve))?;
    for (x, y) in controls.iter().map(place) {
        writeln!(svg, r#"<circle cx="{x:.2}" cy="{y:.2}" r="5" fill="chocolate"/>"#)?;
    }
    Ok(svg + "</svg>\n")
}
