//! The layers of the run time, and the stages of the compiler.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use crate::support::root;

fn sources(path: &Path) -> Vec<PathBuf> {
    if !path.is_dir() {
        return vec![path.into()];
    }
    let entries = std::fs::read_dir(path).unwrap().flat_map(|entry| sources(&entry.unwrap().path()));
    entries.filter(|path| path.extension().is_some_and(|extension| extension == "rs")).collect()
}

/// The first name of every path from `prefix` in a file, outside its comments and tests.
fn names_after(prefix: &str, file: &Path) -> BTreeSet<String> {
    if file.iter().any(|part| part.to_string_lossy().ends_with("tests.rs"))
        || file.parent().unwrap().ends_with("tests")
    {
        return BTreeSet::new();
    }
    let text = std::fs::read_to_string(file).unwrap();
    let lines = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
    let code: String =
        lines.filter(|line| !line.trim_start().starts_with("//") && !line.contains("$crate")).collect();
    let first_name =
        |path: &str| path.trim().chars().take_while(|c| c.is_alphanumeric() || *c == '_').collect();
    let names = |rest: &str| match rest.strip_prefix('{') {
        Some(group) => group.split('}').next().unwrap().split(',').map(first_name).collect(),
        None => vec![first_name(rest)],
    };
    code.split(prefix).skip(1).flat_map(names).filter(|name: &String| !name.is_empty()).collect()
}

/// Each folder of `source` names only itself and those before it in `layers`.
fn assert_in_order(source: &Path, layers: &[&str]) {
    let mut count = 0;
    for (index, layer) in layers.iter().enumerate() {
        for file in sources(&source.join(layer)) {
            for name in names_after("crate::", &file) {
                assert!(layers[..=index].contains(&name.as_str()), "{} names `{name}`", file.display());
                count += 1;
            }
        }
    }
    assert!(count > layers.len());
}

#[test]
fn no_layer_of_the_run_time_names_a_higher_one() {
    assert_in_order(&root().join("basis-runtime/src"), &["kernel", "basis", "analysis"]);
}

#[test]
fn no_module_of_the_compiler_names_one_that_lib_rs_lists_after_it() {
    let source = root().join("basis-compiler/src");
    let text = std::fs::read_to_string(source.join("lib.rs")).unwrap();
    let modules = text.lines().filter_map(|line| line.strip_prefix("mod ")?.strip_suffix(';'));
    assert_in_order(&source, &modules.filter(|&name| name != "testing").collect::<Vec<_>>());
}

#[test]
fn no_files_of_a_stage_need_each_other() {
    for stage in ["regularise", "enclose", "prove", "driver"] {
        let files = sources(&root().join("basis-compiler/src").join(stage));
        let stem = |file: &PathBuf| file.file_stem().unwrap().to_string_lossy().into_owned();
        let mut needs: BTreeMap<_, _> =
            files.iter().map(|file| (stem(file), names_after("super::", file))).collect();
        // What `mod.rs` declares is no file, so a file that needs it is never taken out.
        let mut free = BTreeSet::new();
        while let Some(file) =
            needs.iter().find(|(_, needed)| needed.is_subset(&free)).map(|(file, _)| file.clone())
        {
            needs.remove(&file);
            free.insert(file);
        }
        assert!(needs.is_empty(), "{stage}: {needs:?}");
    }
}
