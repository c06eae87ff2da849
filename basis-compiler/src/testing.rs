//! Helpers for this crate's own tests.

use proptest::test_runner::{Config, RngSeed};

use crate::number::{Ball, Number};

pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2026), failure_persistence: None, ..Config::default() }
}

/// Whether `enclosure` contains the midpoint of a far more precise `exact`.
pub(crate) fn contains(enclosure: &Ball, exact: &Ball) -> bool {
    !enclosure.is_known() || exact.centre().sub(&enclosure.centre()).to_f64().abs() <= enclosure.radius()
}
