//! The cache must give what solving gives, and solve only what it has not seen.

use std::cell::RefCell;
use std::fs::{self, File};
use std::path::PathBuf;
use std::sync::Barrier;
use std::time::{Duration, SystemTime};

use tempfile::{TempDir, tempdir};

use super::{Cache, LEAST_ENTRY_BYTES};
use crate::api::error::Error;
use crate::api::spec::Spec;
use crate::common::diagnostic::{Code, Diagnostic, Location};
use crate::driver;
use crate::emit;
use crate::syntax::ast;

#[allow(dead_code)]
#[path = "../../../build.rs"]
mod build_script;

const LINE: &str = "pub basis Line { space [1, t]; construct bernstein; }";
const ARC: &str = "pub basis Arc { space [1, sin(t), cos(t)]; construct bernstein; }";
const CONTRADICTION: &str =
    "basis Wrong { space [1, t]; solve f { f(0) = 0; f(1) = 1; f(0.5) = 3; } waive partition_of_unity; }";
const NOTHING: [&str; 0] = [];

fn empty_cache() -> (TempDir, Cache) {
    let out_dir = tempdir().unwrap();
    let cache = Cache::inside(out_dir.path());
    (out_dir, cache)
}

fn entries(cache: &Cache) -> Vec<PathBuf> {
    cache.folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect()
}

/// The names of the bases that had to be solved. Code and errors must be those of a run without a cache.
#[track_caller]
fn solved_with_core(cache: &Cache, text: &str, core: &str) -> Vec<String> {
    let spec = Spec::new("test", text);
    let solve =
        |basis: &ast::Basis| driver::compile(basis, |_| {}).map(|compiled| emit::basis(&compiled, core));
    let names = RefCell::new(Vec::new());
    let (code, error) = spec.compile_each(|basis| {
        cache.recall_or(&spec, basis, core, || {
            names.borrow_mut().push(basis.name.text.clone());
            solve(basis)
        })
    });
    let (right_code, right_error) = spec.compile_each(solve);
    assert_eq!(code, right_code);
    assert_eq!(error.as_ref().map(Error::diagnostics), right_error.as_ref().map(Error::diagnostics));
    names.into_inner()
}

#[track_caller]
fn solved(cache: &Cache, text: &str) -> Vec<String> {
    solved_with_core(cache, text, emit::CORE)
}

#[test]
fn a_basis_is_solved_once_wherever_it_moves() {
    let (_out_dir, cache) = empty_cache();
    assert_eq!(solved(&cache, &format!("{LINE}\n{ARC}")), ["Line", "Arc"]);
    assert_eq!(solved(&cache, &format!("{LINE}\n{ARC}")), NOTHING);
    assert_eq!(solved(&cache, &format!("// Swapped.\n{ARC}\n\n{LINE} // The end.")), NOTHING);
}

#[test]
fn a_plain_comment_solves_nothing_again_but_moves_an_error() {
    let (_out_dir, cache) = empty_cache();
    solved(&cache, &format!("{ARC} {CONTRADICTION}"));
    let commented = format!("{ARC} {CONTRADICTION}").replace("; ", "; /* Why. */ // Because.\n    ");
    assert_eq!(solved(&cache, &commented), ["Wrong"]);
}

#[test]
fn the_cache_moves_with_the_target_folder() {
    let (target, built) = (tempdir().unwrap(), PathBuf::from("/gone/debug/build/basis-compiler-1/out"));
    let moved = target.path().join("debug/build/basis-compiler-1/out");
    fs::create_dir_all(&moved).unwrap();
    let arguments = ["thumbv7em/debug", "debug"]
        .map(|profile| format!("dependency={}/{profile}/deps", target.path().display()));
    assert_eq!(super::moved_out_dir(&built, arguments.into_iter().map(Into::into)), moved);
    assert_eq!(super::moved_out_dir(&built, std::iter::empty()), built);
}

#[test]
fn an_edit_solves_only_its_own_basis() {
    let (_out_dir, cache) = empty_cache();
    solved(&cache, &format!("{LINE} {ARC}"));
    for (old, new) in
        [("(t)", "(t / 2)"), ("pub", "pub(crate)"), ("pub", "/// Round.\npub"), ("}", "verify symmetric; }")]
    {
        let edited = ARC.replace(old, new);
        assert_eq!(solved(&cache, &format!("{LINE} {edited}")), ["Arc"], "{edited}");
        assert_eq!(solved(&cache, &format!("{edited} {LINE}")), NOTHING, "{edited}");
    }
}

#[test]
fn another_compiler_or_path_of_the_core_solves_again() {
    let (out_dir, cache) = empty_cache();
    solved(&cache, LINE);
    assert_eq!(solved_with_core(&cache, LINE, "::renamed"), ["Line"]);
    let other = Cache { compiler: "other", ..Cache::inside(out_dir.path()) };
    assert_eq!(solved(&other, LINE), ["Line"]);
}

#[test]
fn the_hash_of_the_compiler_follows_its_sources_and_not_their_place() {
    let hash_with = |file: &str, text: &str| {
        let root = tempdir().unwrap();
        let source = root.path().join("src");
        fs::create_dir_all(source.join("emit")).unwrap();
        fs::write(source.join(file), text).unwrap();
        build_script::hash_of(&[source]).unwrap()
    };
    let original = hash_with("emit/mod.rs", "one");
    assert_eq!(hash_with("emit/mod.rs", "one"), original);
    assert_ne!(hash_with("emit/mod.rs", "two"), original);
    assert_ne!(hash_with("mod.rs", "one"), original);
}

#[test]
fn a_refusal_is_kept_and_its_places_move_with_the_basis() {
    let (_out_dir, cache) = empty_cache();
    let error = Spec::new("test", CONTRADICTION).compile().unwrap_err();
    assert!(!error.diagnostics()[0].labels.is_empty(), "{error}");
    assert_eq!(solved(&cache, CONTRADICTION), ["Wrong"]);
    assert_eq!(solved(&cache, &format!("{LINE}\n{CONTRADICTION}")), ["Line"]);
}

#[test]
fn an_error_that_points_before_its_basis_is_not_kept() {
    let (_out_dir, cache) = empty_cache();
    let spec = Spec::new("test", LINE);
    let refusal = Err(vec![Diagnostic::new(Code::Limit, Location::default(), "too much")]);
    assert_eq!(cache.recall_or(&spec, &spec.bases[0], emit::CORE, || refusal.clone()), refusal);
    assert_eq!(solved(&cache, LINE), ["Line"]);
}

#[test]
fn an_unclosed_basis_is_not_taken_for_one_that_starts_alike() {
    let (_out_dir, cache) = empty_cache();
    let unclosed = "basis Line { define { a(t) = 1 - t; b(t) = t; }";
    for text in [format!("{unclosed} }}"), unclosed.into(), format!("{unclosed} verify nonsense;")] {
        assert_eq!(solved(&cache, &text), ["Line"]);
    }
}

#[test]
fn a_damaged_entry_is_solved_again_and_replaced() {
    let (_out_dir, cache) = empty_cache();
    solved(&cache, ARC);
    let arc_entry = entries(&cache).remove(0);
    let of_another_basis = fs::read(&arc_entry).unwrap();
    fs::remove_file(arc_entry).unwrap();

    solved(&cache, LINE);
    let entry = entries(&cache).remove(0);
    let whole = fs::read(&entry).unwrap();
    let truncated = whole[..whole.len() - 1].to_vec();
    let mut flipped = whole.clone();
    flipped[whole.len() / 2] ^= 1;
    let not_text = vec![0xFF; whole.len()];
    for damaged in [Vec::new(), truncated, flipped, not_text, of_another_basis] {
        fs::write(&entry, damaged).unwrap();
        assert_eq!(solved(&cache, LINE), ["Line"]);
        assert_eq!(solved(&cache, LINE), NOTHING);
    }
}

#[test]
fn a_folder_that_cannot_be_written_only_costs_time() {
    let (_out_dir, cache) = empty_cache();
    fs::write(&cache.folder, "in the way").unwrap();
    assert_eq!(solved(&cache, LINE), ["Line"]);
    assert_eq!(solved(&cache, LINE), ["Line"]);
}

#[test]
fn a_target_folder_that_is_gone_is_not_made_again() {
    let (out_dir, cache) = empty_cache();
    fs::remove_dir(out_dir.path()).unwrap();
    assert_eq!(solved(&cache, LINE), ["Line"]);
    assert!(!out_dir.path().exists());
}

#[test]
fn builds_at_once_never_see_part_of_an_entry() {
    const BUILDS: usize = 4;
    const ROUNDS: usize = 25;
    let (_out_dir, cache) = empty_cache();
    let text = "0.5, ".repeat(100_000);
    let start = Barrier::new(BUILDS);
    let build = || {
        start.wait();
        for _ in 0..ROUNDS {
            cache.write("entry", &text).unwrap();
            cache.evict().unwrap();
            assert!(cache.read("entry").is_some_and(|read| read == text));
        }
    };
    std::thread::scope(|scope| {
        for _ in 0..BUILDS {
            scope.spawn(build);
        }
    });
    assert_eq!(entries(&cache).len(), 1);
}

#[test]
fn typing_fills_the_folder_no_further_than_its_capacity_and_spares_what_is_in_use() {
    const ROOM: usize = 3;
    let (_out_dir, mut cache) = empty_cache();
    cache.capacity_bytes = ROOM as u64 * LEAST_ENTRY_BYTES;
    solved(&cache, ARC);
    for end in 1..=2 * ROOM {
        // A file system's clock may be too coarse to tell the rounds apart.
        for entry in entries(&cache) {
            let file = File::options().write(true).open(entry).unwrap();
            let used: SystemTime = file.metadata().unwrap().modified().unwrap();
            file.set_modified(used - Duration::from_secs(60)).unwrap();
        }
        let edited = LINE.replace("space", &format!("domain [0, {end}]; space"));
        assert_eq!(solved(&cache, &format!("{ARC} {edited}")), ["Line"]);
    }
    assert_eq!(entries(&cache).len(), ROOM);
}
