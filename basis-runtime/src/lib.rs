//! The inside of `basis-core`, which exports all of it. Depend on that crate.
#![no_std]
#![cfg_attr(
    not(feature = "full"),
    allow(dead_code, reason = "much of the lower layers serves geometry alone")
)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

#[cfg(feature = "full")]
mod analysis;
mod basis;
#[cfg(feature = "full")]
mod geometry;
mod kernel;

#[cfg(feature = "kurbo")]
pub use kurbo;
#[cfg(feature = "full")]
pub use nalgebra;

pub use basis::{
    Basis, Bernstein, Certificate, Claim, Error, Functions, Grade, Parameter, SpanFault, Statement,
};
#[cfg(feature = "full")]
pub use {analysis::by_parameter, geometry::*};

/// What generated code is written in. Stored code depends on it, so it only ever grows.
#[doc(hidden)]
pub mod __v1 {
    pub use crate::__with_serde_v1 as with_serde;
    pub use crate::basis::certificate::certificate;
    pub use crate::basis::functions::fixed;
    pub use crate::basis::self_test::{assert_equations, assert_sum_to_one, assert_values};
    pub use crate::basis::{error::exactly, parameter::parameter, table::Table};
    pub use crate::kernel::polynomials::{Piece, Shape};
    pub use crate::kernel::table::{Axis, Cell};
    #[cfg(feature = "serde")]
    pub use {
        crate::basis::parameter_map::enabled::{read_parameters, write_parameters},
        serde,
    };
}

/// What generated code needs beside [`__v1`] for the forms that format 1 lacks. It too only ever grows.
#[doc(hidden)]
pub mod __v2 {
    pub use crate::basis::table::ExtendedTable as Table;
    pub use crate::kernel::table::Step;
}

/// What generated code needs beside those for a spec's own statements. It too only ever grows.
#[doc(hidden)]
pub mod __v3 {
    pub use crate::basis::certificate::{certificate_with_statements as certificate, statement};
    pub use crate::basis::relation_test::{Estimate, assert_nonnegative, assert_zero, number, values};
}

/// What generated code needs beside those for formulas, for `accuracy` and for polynomials. It too only ever grows.
#[doc(hidden)]
pub mod __v4 {
    pub use crate::basis::formula::{check, derivative, fixed, prepared};
    pub use crate::basis::functions::{Facts, with_facts};
    pub use crate::kernel::formula::number::{Number, math};
    pub use crate::kernel::formula::stored::{Formula, bits, constants};
    pub use crate::kernel::formula::{Constants, Outline};
}

/// Shared with `basis-elastica`. It may change in any release.
#[cfg(feature = "full")]
#[doc(hidden)]
pub mod __elastica {
    pub use crate::geometry::measure::summit;
}

/// What the compiler needs to bound this crate's rounding errors. It may change in any release.
#[doc(hidden)]
pub mod __compiler {
    pub use crate::basis::certificate::{BUDGET, grade_table, least_size};
    #[cfg(target_has_atomic = "ptr")]
    pub use crate::basis::formula::interpreted;
    pub use crate::basis::functions::{coefficients, is_table, pieces, shape, shared_tails};
    pub use crate::basis::parameter::allowed;
    pub use crate::kernel::formula::{Code, Jet, MOST_CONSTANTS, number::Call};
    pub use crate::kernel::polynomials::{STRAY, SharedTails, economise::monic_chebyshev, estrin};
    pub use crate::kernel::table::{END_SNAP, MOST_SHIFT, TRUNCATION};
}
