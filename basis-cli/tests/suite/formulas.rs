//! Formulas in the command, parameters that are fixed before compiling, and advice.

use crate::support::Folder;

#[test]
fn check_says_which_form_was_chosen() {
    let specs = "basis Root { define { a(t) = 1 - t^1.5; b(t) = t^1.5; } } basis Wave { define { a(t) = 1 - sin(t); b(t) = sin(t); } }";
    let folder = Folder::with(&[("two.basis", specs)]);
    let bases = &folder.json("check two.basis")["bases"];
    assert_eq!([&bases[0]["form"], &bases[1]["form"]], ["formula", "table"]);
    assert!(folder.output("check two.basis").contains("The code is a formula of 3 operations."));
    assert!(folder.output("expand two.basis").contains("t * math::sqrt(t)"));
}

#[test]
fn a_parameter_that_is_set_needs_no_table_for_its_range() {
    let spec = "basis Step { param c = 0.5 where 0 <= c <= 1; param s = 1 where 1 <= s <= 2;
        define { a(t) = 1 - b(t); b(t) = s * erf(max(t - c, 0)); } }";
    let folder = Folder::with(&[("step.basis", spec), ("points.csv", "0,0\n1,1\n")]);
    folder.refuses("eval step.basis", 1, "a break must be a constant");
    folder.refuses("eval step.basis --set c=0.25 --whole-ranges", 1, "a break must be a constant");
    folder.refuses("eval step.basis --set c=2", 1, "outside its range");
    let report = folder.json("eval step.basis --set c=0.25 --set s=2 --at 0.75");
    assert_eq!([&report["parameters"]["c"], &report["parameters"]["s"]], [0.25, 2.0]);
    // Abramowitz and Stegun's table 7.1 has erf(0.5).
    assert!((report["at"][0]["values"][1].as_f64().unwrap() - 2.0 * 0.520_499_877_8).abs() < 1e-9);
    folder.output("plot step.basis --set c=0.25 --sweep s=1,2");
    folder.output("curve step.basis points.csv --set c=0.25");
}

#[test]
fn a_refusal_is_printed_once_and_its_advice_follows() {
    let folder = Folder::with(&[(
        "steep.basis",
        "basis Steep { param p = 3 where 2 <= p <= 100; define { a(t) = (1 - t)^p; b(t) = 1 - a(t); } }",
    )]);
    let errors = folder.run("check steep.basis").err;
    assert_eq!(errors.matches("error[").count(), 1, "{errors}");
    assert!(errors.contains("works: `accuracy 1e-13;`"), "{errors}");
}
