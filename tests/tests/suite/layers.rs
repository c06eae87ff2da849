//! The run time's layers: kernel, basis and geometry.

use std::path::Path;

use crate::support::root;

/// The first name of every path from `crate::` in the code under `folder`.
fn roots_named_in(folder: &Path) -> Vec<String> {
    let mut names = Vec::new();
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            names.extend(roots_named_in(&path));
            continue;
        }
        let text = std::fs::read_to_string(path).unwrap();
        let code =
            text.lines().filter(|line| !line.trim_start().starts_with("//") && !line.contains("$crate"));
        let paths = code.flat_map(|line| line.split("crate::").skip(1));
        names.extend(paths.map(|rest| rest.split([':', ';']).next().unwrap().to_owned()));
    }
    names
}

#[test]
fn no_layer_names_a_higher_one() {
    for (layer, allowed) in [("kernel", &["kernel"][..]), ("basis", &["kernel", "basis"])] {
        let names = roots_named_in(&root().join("basis-core/src").join(layer));
        assert!(
            !names.is_empty() && names.iter().all(|name| allowed.contains(&name.as_str())),
            "{layer}: {names:?}"
        );
    }
}
