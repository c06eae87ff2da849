//! `check`, `show`, `eval` and `expand`.

use serde_json::json;

use crate::support::Folder;

const SPEC: &str = "pub basis Line { space [1, t]; construct bernstein; }
pub basis Bent { param λ = 0 where -1 <= λ < 2; define { a(t) = t + λ * t * (1 - t); b(t) = 1 - a(t); } }";
const WRONG: &str = "pub basis Wrong {\n  space [1, snih(t)];\n  construct bernstein;\n}";

fn folder() -> Folder {
    Folder::with(&[("two.basis", SPEC), ("wrong.basis", WRONG)])
}

#[test]
fn check_prints_certificates() {
    assert!(
        folder()
            .output("check two.basis")
            .contains("Bent: a, b; -1 <= lambda < 2\n  well_defined        proved")
    );
    let bent = &folder().json("check two.basis --name Bent")["bases"][0];
    assert_eq!(bent["claims"][1], json!({"claim": "partition_of_unity", "grade": "proved"}));
    assert_eq!(bent["parameters"][0]["high"], json!({"value": 2.0, "open": true}));
}

#[test]
fn eval_prints_csv_and_json() {
    assert_eq!(
        folder().output("eval two.basis --name Line --samples 3"),
        "t,b0,b1\n0,1,0\n0.5,0.5,0.5\n1,0,1\n"
    );
    assert_eq!(
        folder().json("eval two.basis --name Bent --set λ=-1/2 --at 1/4 --order 2")["at"],
        json!([{"t": 0.25, "values": [1.0, -1.0]}])
    );
}

#[test]
fn the_extension_picks_the_format() {
    let folder = folder();
    for (file, start) in [("a.tex", "% Line"), ("a.json", "{"), ("a.TXT", "Line")] {
        folder.output(&format!("show two.basis --name Line -o {file}"));
        assert!(folder.read(file).starts_with(start));
    }
}

#[test]
fn expand_checks_a_stored_copy_and_never_stores_an_error() {
    let folder = folder();
    folder.output("expand two.basis -o out.rs");
    let code = folder.read("out.rs");
    assert_eq!(code, folder.output("expand two.basis"));
    folder.output("expand two.basis -o out.rs --check");
    folder.refuses("expand wrong.basis -o out.rs", 1, "error[unknown]");
    folder.write("two.basis", SPEC.replace("< 2", "< 3"));
    folder.refuses("expand two.basis -o out.rs --check", 1, "is out of date");
    assert_eq!(folder.read("out.rs"), code);
    folder.write("main.rs", "fn main() {}");
    folder.refuses("expand two.basis -o main.rs", 1, "was not made by");
}

#[test]
fn wrong_input_exits_1_and_wrong_usage_2() {
    for (arguments, status, phrase) in [
        ("check two.basis wrong.basis", 1, "wrong.basis:2:13"),
        ("check missing.basis", 1, "cannot read missing.basis"),
        ("eval two.basis", 1, "holds `Line` and `Bent`"),
        ("eval two.basis --name Bent --set lambda=2", 1, "outside its range, -1 <= lambda < 2"),
        ("eval two.basis --name Bent --set mu=1", 1, "no parameter `mu`"),
        ("eval two.basis --name Line --at 1.5", 1, "outside the domain"),
        ("eval two.basis --name Line -o no/folder.csv", 1, "cannot write"),
        ("eval two.basis --name Line --at NaN", 2, "not a number"),
        ("eval two.basis --name Line -o out.xls", 2, "csv, json"),
        ("expand two.basis --check", 2, "--output"),
    ] {
        folder().refuses(arguments, status, phrase);
    }
}

#[test]
fn set_replaces_a_constant() {
    let family = "pub basis Family { let n = 1; param l[i] = 0 where 0 <= l[i] <= 1 for i in 1..=n; space [t^i for i in 0..=n]; construct bernstein; }";
    let folder = Folder::with(&[("a.basis", family)]);
    assert_eq!(
        folder.output("eval a.basis --set n=2 --set l2=1 --at 0.5"),
        "t,b0,b1,b2\n0.5,0.25,0.5,0.25\n"
    );
    assert_eq!(folder.json("check a.basis --set n=3")["bases"][0]["parameters"][2]["name"], "l3");
    assert_eq!(folder.json("show a.basis --set n=2")["generators"][2], "t^2");
    folder.refuses("eval a.basis --set n=1.5", 1, "must be a whole number");
    folder.refuses("check a.basis --set m=2", 1, "no parameter `m`");
}
