use basis_compiler::Spec;

use crate::support::{files, root};

/// A block fenced as `basis` must compile. One fenced as `basis,code` must fail with that code.
#[test]
#[ignore = "slow"]
fn every_spec_in_the_docs_does_what_the_docs_say() {
    let mut count = 0;
    for page in files("docs", "md").into_iter().chain([root().join("README.md")]) {
        let text = std::fs::read_to_string(&page).unwrap();
        for (fence, body) in text.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n')) {
            let compile = || Spec::new(&page.display().to_string(), body).compile();
            match fence.split_once(',').unwrap_or((fence, "")) {
                ("basis", "") => drop(compile().unwrap()),
                ("basis", code) => {
                    assert_eq!(compile().unwrap_err().diagnostics()[0].code().to_string(), code)
                }
                _ => {
                    assert!(
                        !body.contains("pub basis "),
                        "a spec in {} is not fenced as `basis`",
                        page.display()
                    );
                    continue;
                }
            }
            count += 1;
        }
    }
    assert!(count >= 7, "only {count} specs were found");
}

/// Their Rust runs as doc tests, which include these files.
#[test]
fn the_readme_and_the_tutorial_show_the_specs_that_their_rust_is_tested_with() {
    let read = |file: &str| std::fs::read_to_string(root().join(file)).unwrap().replace('\r', "");
    assert!(read("docs/tutorial.md").contains(&read("tests/jacobi.basis")));
    let (readme, spec) = (read("README.md"), read("tests/hyperbolic.basis"));
    assert!(readme.contains(&spec));
    let certificate = Spec::new("README", &spec).compile_one(None).unwrap().certificate().to_string();
    let shown = readme.split("```text\n").nth(1).unwrap().split("```").next().unwrap();
    assert!(
        shown.lines().count() > 5
            && shown.lines().all(|line| certificate.contains(line.trim_matches([' ', '…']))),
        "{certificate}"
    );
}
