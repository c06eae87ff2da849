use crate::support::Folder;

#[test]
fn eval_differentiates_by_a_parameter() {
    let folder = Folder::with(&[]);
    let report = folder.json("eval RationalQuadratic --set w=4 --by w --at 0.5");
    // The middle function is w / (1 + w) there.
    let error = (report["at"][0]["values"][1].as_f64().unwrap() - 0.04).abs();
    assert!(error <= report["estimated_error"].as_f64().unwrap().min(1e-12));
    assert!(folder.run("eval Jacobi --by d").err.contains("measured, and not proved"));
    folder.refuses("eval Jacobi --by m", 1, "no parameter `m`; it has k, d");
}

#[test]
fn gram_prints_a_matrix_or_says_that_it_diverges() {
    let folder = Folder::with(&[("root.basis", "basis Root { define { a(t) = t^1.5; b(t) = 1 - a(t); } }")]);
    let report = folder.json("gram root.basis --orders 0,1");
    let numbers = [&report["matrix"][0][0], &report["matrix"][0][1], &report["integrals"][0]];
    assert!(
        numbers
            .iter()
            .zip([0.5, -0.5, 0.4])
            .all(|(found, wanted)| (found.as_f64().unwrap() - wanted).abs() < 1e-14)
    );
    folder.refuses("gram root.basis --orders 2,2", 1, "unbounded at t = 0");
    folder.refuses("gram Cubic --orders 2", 2, "two whole numbers");
    let hats = folder.json("bsplines --breaks 0,1,3 --span Bernstein(degree=1) --gram 1,1");
    assert!((hats["entries"][3][2].as_f64().unwrap() - 1.5).abs() < 1e-14, "{hats}");
}
