use basis_compiler::Spec;

use crate::support::{files, root};

/// A block fenced as `basis` must compile. One fenced as `basis,code` must fail with that code.
#[test]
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
