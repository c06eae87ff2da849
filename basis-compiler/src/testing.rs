//! Helpers for this crate's own tests.

use proptest::test_runner::{Config, RngSeed};

use crate::number::{Ball, Number, Precise};
use crate::problem::Problem;
use crate::resolve::resolve;
use crate::solve::Solver;
use crate::syntax::{ast, parse_file};

pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2026), failure_persistence: None, ..Config::default() }
}

/// Whether `enclosure` contains the midpoint of a far more precise `exact`.
pub(crate) fn contains(enclosure: &Ball, exact: &Ball) -> bool {
    !enclosure.is_known() || exact.centre().sub(&enclosure.centre()).to_f64().abs() <= enclosure.radius()
}

fn basis(statements: &str) -> ast::Basis {
    let (mut bases, errors) = parse_file(&format!("basis Test {{ {statements} }}"));
    assert_eq!(errors, []);
    bases.remove(0)
}

pub(crate) fn problem(statements: &str) -> Problem {
    resolve(&basis(statements)).unwrap_or_else(|errors| panic!("{errors:?}"))
}

pub(crate) fn with_solver(statements: &str, task: impl FnOnce(&Solver)) {
    let run = |solver: &Solver| {
        task(solver);
        Ok(())
    };
    crate::driver::with_solver(&basis(statements), run).unwrap();
}
