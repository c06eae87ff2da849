use std::path::{Path, PathBuf};

use basis_compiler::{Code, Compiled, Spec};
use basis_core::Functions;
use basis_core::nalgebra::Point2;
use proptest::test_runner::{Config, RngSeed};
use serde::{Serialize, de::DeserializeOwned};

pub fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

/// The files of a folder of the project that have this extension, in order. There must be some.
pub fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(root().join(folder)).unwrap().map(|entry| entry.unwrap().path());
    let mut paths: Vec<PathBuf> =
        entries.filter(|path| path.extension().is_some_and(|found| found == extension)).collect();
    paths.sort();
    assert!(!paths.is_empty());
    paths
}

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2026), failure_persistence: None, ..Config::default() }
}

pub fn spec(statements: &str) -> Spec {
    Spec::new("test.basis", &format!("pub basis Test {{ {statements} }}"))
}

#[track_caller]
pub fn compile(statements: &str) -> Compiled {
    spec(statements).compile_one(None).unwrap()
}

/// The statements give exactly one error, with this code, whose text holds each of `phrases`.
#[track_caller]
pub fn assert_refused(statements: &str, code: Code, phrases: &[&str]) {
    let error = spec(statements).compile().unwrap_err();
    let codes: Vec<Code> = error.diagnostics().iter().map(basis_compiler::Diagnostic::code).collect();
    assert_eq!(codes, [code], "{error}");
    // The snippet repeats the spec, so only the title and the help count.
    let text = error.to_string();
    let said: String = text
        .lines()
        .filter(|line| line.starts_with("error") || line.contains("= help") || line.contains("-->"))
        .collect();
    phrases.iter().for_each(|phrase| assert!(said.contains(phrase), "no `{phrase}` in:\n{text}"));
}

pub fn at(functions: &Functions, order: usize, t: f64) -> Vec<f64> {
    let mut values = vec![0.0; functions.count()];
    functions.derivative(order, t, &mut values);
    values
}

/// `count + 1` evenly spaced values from 0 to 1.
pub fn grid(count: u32) -> impl Iterator<Item = f64> + Clone {
    (0..=count).map(move |index| f64::from(index) / f64::from(count))
}

pub fn points<const N: usize>(pairs: [(f64, f64); N]) -> [Point2<f64>; N] {
    pairs.map(|(x, y)| Point2::new(x, y))
}

#[track_caller]
pub fn assert_close(found: &[f64], expected: &[f64], tolerance: f64) {
    let is_close =
        found.len() == expected.len() && found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(is_close, "{found:?} is not within {tolerance:e} of {expected:?}");
}

/// The Jacobi spec's space and equations, with `extra` in the place of the end slope.
pub fn jacobi_with(head: &str, extra: &str, tail: &str) -> String {
    format!(
        "{head} let K = ellipk(k); space [1 - t, sn(K * (1 - t), k), sn(K * t, k), t];
        solve h0, h1, h2, h3 {{
            h0(0) = 1; h0(1) = 0; D(h0)(1) = 0; h1(0) = 0; h1(1) = 0; D(h1)(1) = 0; {extra}
            h2(t) = h1(1 - t); h3(t) = h0(1 - t); h0(t) + h1(t) + h2(t) + h3(t) = 1;
        }} {tail}"
    )
}

/// The curve follows `expected` to 1e-13 over its whole domain.
#[track_caller]
pub fn assert_traces<const D: usize>(
    curve: &impl basis_core::ParametricCurve<D>,
    expected: impl Fn(f64) -> [f64; D],
) {
    let [start, end] = curve.domain();
    for t in grid(97).map(|fraction| start + fraction * (end - start)) {
        assert_close(curve.eval(t).coords.as_slice(), &expected(t), 1e-13);
    }
}

/// The first function of a basis that need not sum to 1.
pub fn alone(formula: &str) -> String {
    format!("define {{ f(t) = {formula}; }} waive partition_of_unity;")
}

/// The first function follows `expected` to a few units in the last place, over its whole domain.
#[track_caller]
pub fn assert_follows(functions: &Functions, expected: impl Fn(f64) -> f64) {
    let [start, end] = functions.domain();
    for t in grid(64).map(|fraction| start + fraction * (end - start)) {
        assert_close(
            &at(functions, 0, t)[..1],
            &[expected(t)],
            16.0 * f64::EPSILON * expected(t).abs().max(1.0),
        );
    }
}

#[track_caller]
pub fn assert_stored_as<T: Serialize + DeserializeOwned + PartialEq + std::fmt::Debug>(
    value: &T,
    text: &str,
) {
    assert_eq!(serde_json::to_string(value).unwrap(), text);
    assert_eq!(&serde_json::from_str::<T>(text).unwrap(), value);
}

#[track_caller]
pub fn assert_unreadable<T: DeserializeOwned + std::fmt::Debug>(text: &str, phrase: &str) {
    let error = serde_json::from_str::<T>(text).unwrap_err().to_string();
    assert!(error.contains(phrase), "{error}");
}

pub fn is_all_proved(certificate: &basis_core::Certificate) -> bool {
    let named = certificate.claims.iter().map(|&(_, grade)| grade);
    named
        .chain(certificate.statements.iter().map(|statement| statement.grade))
        .all(|grade| grade == basis_core::Grade::Proved)
}
