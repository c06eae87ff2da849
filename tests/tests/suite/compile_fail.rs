//! What `rustc` says of the macro's output.
//!
//! `rustc` is called on the crates that are already built. `trybuild` would build them all a second time.

use std::process::Command;
use std::sync::LazyLock;

use serde_json::Value;

use crate::support::{files, root};

/// The arguments that name the two crates. Cargo finds nothing to do here, and only lists what it has built.
static CRATES: LazyLock<Vec<String>> = LazyLock::new(|| {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["test", "--workspace", "--no-run", "--offline", "--message-format=json"]).current_dir(root());
    cargo.env("CARGO_TARGET_DIR", format!("{}/..", env!("CARGO_TARGET_TMPDIR")));
    let output = cargo.args((!cfg!(debug_assertions)).then_some("--release")).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let messages: Vec<Value> =
        serde_json::Deserializer::from_slice(&output.stdout).into_iter().map(Result::unwrap).collect();
    let arguments = |name: &str| {
        let is_library =
            |message: &&Value| message["target"]["name"] == name && message["profile"]["test"] == false;
        let file = messages.iter().find(is_library).unwrap()["filenames"][0].as_str().unwrap();
        let folder = std::path::Path::new(file).parent().unwrap();
        let folders = [folder.into(), folder.join("deps")].map(|folder| format!("-L{}", folder.display()));
        [format!("--extern={name}={file}")].into_iter().chain(folders)
    };
    arguments("basis_macros").chain(arguments("basis_core")).collect()
});

/// The messages for a file of `tests/compile_fail`, without the count at their end.
fn messages(name: &str, flags: &[&str]) -> String {
    let out = tempfile::tempdir().unwrap();
    let mut rustc = Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()));
    rustc.args(["--edition=2024", "--emit=metadata", "--color=never", &format!("compile_fail/{name}")]);
    let output = rustc.args(&*CRATES).args(flags).arg("--out-dir").arg(out.path()).output().unwrap();
    let text = String::from_utf8(output.stderr).unwrap();
    text.split("\nerror: aborting").next().unwrap().into()
}

/// Each file also uses its type, so a missing stub would show as further errors.
#[test]
fn each_mistake_gives_one_error_at_its_own_tokens() {
    for file in files("tests/compile_fail", "stderr") {
        let found = messages(&file.with_extension("rs").file_name().unwrap().to_string_lossy(), &[]);
        let expected = std::fs::read_to_string(&file).unwrap();
        assert!(found.lines().eq(expected.lines()), "{} should be:\n{found}", file.display());
    }
}

/// A lint points where "go to definition" lands.
#[test]
fn a_type_has_the_span_of_its_name_in_the_spec() {
    let found = messages("named.rs", &["--force-warn=non_camel_case_types"]);
    assert!(found.contains("--> compile_fail/named.rs:3:11") && !found.contains("error"), "{found}");
}
