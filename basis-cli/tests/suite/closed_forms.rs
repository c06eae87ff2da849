//! `basis show --symbolic`.

use crate::support::Folder;

/// The values of a spec's functions at a few `t`.
fn values(folder: &Folder, spec: &str, settings: &str) -> Vec<f64> {
    let table = folder.output(&format!("eval {spec} --samples 5 {settings}"));
    table.lines().skip(1).flat_map(|line| line.split(',')).map(|cell| cell.parse().unwrap()).collect()
}

#[test]
fn the_output_is_a_spec_of_the_same_functions() {
    let specs = [
        "param a = 1 where 1 <= a <= 2; space [1, t, sinh(a * t), cosh(a * t)]; construct bernstein;",
        "param a = 1 where 1 <= a <= 2; domain [0, a]; space [1, sin(t), cos(t)]; construct bernstein;",
        "param a = 1 where 1 <= a <= 2; space [1, t, exp(a * t), exp(-a * t)]; construct bspline;",
        "param a = 1 where 1 <= a <= 2; space [1, exp(a * t)]; construct bernstein; integrate 2;",
    ];
    for statements in specs {
        let folder = Folder::with(&[("given.basis", &format!("pub basis B {{ {statements} }}"))]);
        let derived = folder.output("show given.basis --symbolic");
        assert!(derived.contains("define") && !derived.contains("construct"), "{derived}");
        folder.write("derived.basis", &derived);
        let [given, derived] =
            ["given.basis", "derived.basis"].map(|spec| values(&folder, spec, "--set a=1.5"));
        assert_eq!(given.len(), derived.len());
        assert!(given.iter().zip(&derived).all(|(a, b)| (a - b).abs() < 4e-15), "{statements}");
    }
}

#[test]
fn the_tutorial_shows_the_output_for_jacobi() {
    let derived = Folder::with(&[]).output("show Jacobi --symbolic");
    let tutorial = include_str!("../../../docs/tutorial.md");
    let formulas: Vec<&str> =
        derived.lines().filter(|line| line.contains("(t) =") || line.contains("let ")).collect();
    assert!(formulas.len() == 5 && formulas.iter().all(|line| tutorial.contains(line)), "{derived}");
}

#[test]
fn json_and_latex_have_the_formulas_and_where_they_divide_by_zero() {
    let arc = "basis Arc { param a = 1 where 0 <= a <= 2; space [1, sin(a * t), cos(a * t)]; construct bernstein; }";
    let folder = Folder::with(&[("arc.basis", arc)]);
    let json = folder.json("show arc.basis --symbolic");
    assert_eq!(json["functions"].as_array().unwrap().len(), 3);
    assert_eq!(json["spec"].as_str().unwrap().trim(), folder.output("show arc.basis --symbolic").trim());
    let mut zeros =
        json["denominators"].as_array().unwrap().iter().flat_map(|own| own["zeros"].as_array().unwrap());
    assert!(zeros.any(|zero| zero["value"] == 0.0 && zero["in_range"] == true), "{json:#}");
    let latex = folder.output("show arc.basis --symbolic --latex");
    assert!(
        latex.contains("\\begin{eqnarray*}") && latex.contains("\\frac") && latex.contains("\\cos"),
        "{latex}"
    );
    folder.output("plot arc.basis -o arc.html");
    let page = folder.read("arc.html");
    assert!(page.contains("construct bernstein;") && page.contains("b0(t) = "));
}

#[test]
fn a_basis_without_a_closed_form_is_told_why() {
    let spec = "basis B { space [1, exp(t^2)]; construct bernstein; integrate 1; }";
    Folder::with(&[("b.basis", spec)]).refuses("show b.basis --symbolic", 1, "no closed form");
}
