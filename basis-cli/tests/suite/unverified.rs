//! `plot` and `eval` on a basis with a false claim.

use serde_json::json;

use crate::support::Folder;

/// `b` is negative somewhere if p > 1.
const BENT: &str = "basis Bent {
    param p = 0 where 0 <= p <= 3;
    define { a(t) = t + p * t * (1 - t); b(t) = 1 - a(t); }
    verify nonnegative;
}";

fn folder() -> Folder {
    Folder::with(&[("false.basis", BENT), ("true.basis", &BENT.replace("<= 3", "<= 1"))])
}

#[test]
fn a_false_claim_is_refused_with_a_word_on_the_flag() {
    for command in ["eval", "plot", "check"] {
        folder().refuses(
            &format!("{command} false.basis"),
            1,
            "with --unverified, `basis plot` and `basis eval`",
        );
    }
    folder().refuses("expand false.basis --unverified", 2, "unexpected argument");
}

#[test]
fn the_flag_changes_nothing_if_the_claims_hold() {
    let folder = folder();
    for command in ["eval true.basis --json", "plot true.basis", "eval Jacobi"] {
        let run = folder.run(&format!("{command} --unverified"));
        assert_eq!((run.out, run.err), (folder.output(command), String::new()));
    }
}

#[test]
fn eval_warns_and_shows_the_fault() {
    let folder = folder();
    let run = folder.run("eval false.basis --unverified");
    assert!(run.err.starts_with("warning[unverified]: the functions are not nonnegative"), "{}", run.err);
    assert!(run.err.contains("those at which a claim fails: p = 3"), "{}", run.err);
    let witness = &folder.json("eval false.basis --unverified")["unverified"]["witness"];
    let there = folder.json(&format!("eval false.basis --unverified --at {}", witness["t"]));
    assert_eq!(there["parameters"], witness["parameters"]);
    assert!(there["at"][0]["values"][1].as_f64().unwrap() < 0.0);
    let elsewhere = folder.json("eval false.basis --unverified --set p=1/2");
    assert_eq!(elsewhere["parameters"], json!({"p": 0.5}));
    assert_eq!(elsewhere["unverified"]["witness"], *witness);
}

#[test]
fn a_plot_marks_the_witness_in_every_panel() {
    let folder = folder();
    let t = folder.json("eval false.basis --unverified")["unverified"]["witness"]["t"].as_f64().unwrap();
    let picture = folder.output("plot false.basis --unverified --derivatives");
    assert!(
        picture.contains(">Bent (unverified), p = 3<")
            && picture.contains(">Unverified: a claim fails at t = ")
    );
    let line = format!("<polyline points=\"{},", ((72.0 + 520.0 * t) * 10.0).round() / 10.0);
    assert_eq!(picture.lines().filter(|mark| mark.starts_with(&line) && mark.contains("#c80028")).count(), 2);
}

#[test]
fn the_flag_excuses_no_other_mistake() {
    let folder = folder();
    for (spec, code) in [
        (BENT.replace("t + p", "1 / (t - 0.4) + p"), "error[undefined]"),
        (BENT.replace("t + p", "t + q"), "error[unknown]"),
        (format!("{BENT} basis {{"), "error[syntax]"),
    ] {
        folder.write("wrong.basis", spec);
        folder.refuses("eval wrong.basis --name Bent --unverified", 1, code);
        assert!(!folder.run("eval wrong.basis --name Bent").err.contains("--unverified"));
    }
}
