use basis_catalog::ENTRIES;
use basis_compiler::{Spec, expand};

use crate::support::{files, root};

#[test]
#[ignore = "slow"]
fn the_generated_code_is_fresh_and_small() {
    let (mut names, mut size) = (Vec::new(), 0);
    for spec in files("specs", "basis") {
        let bases = Spec::read(&spec).unwrap().compile().unwrap();
        let path =
            root().join("basis-catalog/src/generated").join(spec.with_extension("rs").file_name().unwrap());
        let stored = std::fs::read_to_string(&path).unwrap();
        assert!(
            stored.lines().eq(expand(&bases).lines()),
            "{} is stale; run scripts/regenerate-catalog",
            path.display()
        );
        names.extend(bases.iter().map(|basis| basis.name().to_owned()));
        size += stored.len();
    }
    assert_eq!(names, ENTRIES.iter().map(|entry| entry.name).collect::<Vec<_>>());
    assert_eq!(files("specs", "basis").len(), files("basis-catalog/src/generated", "rs").len());
    let texts = files("specs", "basis").into_iter().map(|path| std::fs::read_to_string(path).unwrap());
    assert!(texts.collect::<String>() == basis_catalog::__SPECS, "run scripts/regenerate-catalog");
    assert!(size < 3_000_000, "the catalogue has {size} bytes of generated code");
}

#[test]
fn the_docs_list_every_entry() {
    let page = std::fs::read_to_string(root().join("docs/catalogue.md")).unwrap();
    for entry in ENTRIES {
        let row =
            page.lines().find(|line| line.starts_with(&format!("| `{}` |", entry.name))).expect(entry.name);
        assert!(row.contains(&format!("| {} |", entry.function_names.len())), "{row}");
    }
}
