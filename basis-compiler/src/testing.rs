//! Helpers for this crate's own tests.

use proptest::test_runner::{Config, RngSeed};

use crate::common::limits::Work;
use crate::compiled::program::Program;
use crate::compiled::table::Table;
use crate::compiled::{Compiled, Form};
use crate::driver::pipeline::{Output, by_enclosure};
use crate::driver::program::{Bounded, Explicit};
use crate::driver::{self, setup};
use crate::enclose::region::Region;
use crate::enclose::{Enclosed, enclose};
use crate::expand::expand;
use crate::number::{Ball, Number, Precise};
use crate::problem::Problem;
use crate::regularise::Generators;
use crate::solve::{Ranges, Solver};
use crate::syntax::{ast, parse_file};

pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2026), failure_persistence: None, ..Config::default() }
}

/// Whether `enclosure` contains the midpoint of a far more precise `exact`.
pub(crate) fn contains(enclosure: &Ball, exact: &Ball) -> bool {
    !enclosure.is_known() || exact.centre().sub(&enclosure.centre()).to_f64().abs() <= enclosure.radius()
}

fn basis(statements: &str) -> ast::Basis {
    let (bases, errors) = parse_file(&format!("basis Test {{ {statements} }}"));
    let (basis, more) = expand(&bases[0]);
    assert_eq!([errors, more].concat(), []);
    basis
}

pub(crate) fn try_problem(statements: &str) -> Result<Problem, setup::Errors> {
    setup::problem(&basis(statements), Generators::Rescaled)
}

pub(crate) fn problem(statements: &str) -> Problem {
    try_problem(statements).unwrap_or_else(|errors| panic!("{errors:?}"))
}

pub(crate) fn with_solver(statements: &str, task: impl FnOnce(&Solver)) {
    let run = |solver: &Solver| {
        task(solver);
        Ok(())
    };
    setup::with_solver(&basis(statements), Generators::Rescaled, run).unwrap();
}

/// Hands `task` boxes that cover the whole range, with no obligation left to algebra.
pub(crate) fn with_enclosure(statements: &str, task: impl FnOnce(&Solver, &Region, Vec<Enclosed>)) {
    let mut problem = problem(statements);
    problem.obligations.iter_mut().for_each(|owed| owed.is_exact = false);
    setup::with_work(&problem, Work::for_table(), |solver| {
        let region = setup::region(solver, &Ranges::new(solver).unwrap());
        let enclosure = enclose(solver, &region).ok().expect(statements);
        assert!(enclosure.gaps.is_empty(), "{statements}");
        task(solver, &region, enclosure.boxes);
    });
}

pub(crate) fn compiled(statements: &str) -> Compiled {
    driver::compile(&basis(statements), |_| {}).unwrap()
}

/// The formulas as they are written, and their program if it keeps its promise.
pub(crate) fn as_program(statements: &str) -> Option<(Problem, Program)> {
    Explicit::new(&basis(statements))?.bounded(true).map(Bounded::into_parts)
}

pub(crate) fn table(statements: &str) -> Table {
    let Form::Table(table) = by_enclosure(&basis(statements), false, Output::Table).unwrap().form else {
        unreachable!()
    };
    table
}

/// Takes a problem through the stages from `solve` on.
pub(crate) fn verify(problem: &Problem) -> Result<(), setup::Errors> {
    let verify = |solver: &Solver| {
        driver::pipeline::verify(&basis(""), solver, &Ranges::new(solver)?, Output::Table).map(drop)
    };
    setup::with_work(problem, Work::new(1), verify)
}
