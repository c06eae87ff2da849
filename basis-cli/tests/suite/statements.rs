//! A spec's own statements, in each output.

use serde_json::json;

use crate::support::Folder;

const STATEMENT: &str = "b(t) / 2 <= t where p <= 1";

fn folder() -> Folder {
    let spec = format!(
        "basis Said {{ param p = 0 where 0 <= p <= 3;
            define {{ a(t) = 1 - b(t); b(t) = t + p * t * (1 - t); }} verify {STATEMENT}; }}"
    );
    Folder::with(&[("true.basis", &spec), ("false.basis", &spec.replace("p <= 1", "p <= 2"))])
}

#[test]
fn every_output_lists_a_statement_as_it_was_written() {
    let folder = folder();
    assert!(folder.output("check true.basis").contains(STATEMENT));
    for file in ["said.rs", "said.h", "said.py"] {
        folder.output(&format!("expand true.basis -o {file}"));
        assert!(folder.read(file).contains(STATEMENT), "{file}");
    }
    let listed = json!({"claim": STATEMENT, "grade": "proved"}).to_string();
    assert!(folder.json("check true.basis").to_string().contains(&listed));
}

#[test]
fn a_false_statement_still_lets_one_look() {
    let folder = folder();
    folder.refuses("eval false.basis", 1, "error[unverified]");
    let witness = &folder.json("eval false.basis --unverified")["unverified"]["witness"];
    let [t, p] = [&witness["t"], &witness["parameters"]["p"]].map(|value| value.as_f64().unwrap());
    assert!(p <= 2.0 && p * (1.0 - t) > 1.0, "{witness}");
}
