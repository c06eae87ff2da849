//! The run time of the basis compiler: the [`Basis`] trait, its kernels, and geometry on top of it.
//!
//! Types that implement [`Basis`] come from a spec, through `basis-macros`, or ready-made from
//! `basis-catalog`. This crate is `no_std` with `alloc`; the default feature `std` lets it choose
//! vector instructions at run time.
#![no_std]

extern crate alloc;

mod basis;
mod certificate;
mod chain;
mod conic;
mod continuity;
mod curve;
mod error;
mod fit;
mod functions;
mod measure;
mod parameter;
mod parameter_map;
mod polynomials;
mod rational;
#[cfg(feature = "serde")]
mod record;
mod represent;
mod self_test;
mod spline;
mod surface;
mod table;

#[cfg(feature = "kurbo")]
pub use kurbo;
pub use nalgebra;

pub use basis::Basis;
pub use certificate::{Certificate, Claim, Grade};
pub use chain::Ends;
pub use conic::Conic;
pub use continuity::Continuity;
pub use curve::Curve;
pub use error::Error;
pub use functions::Functions;
pub use measure::{ArcLength, BoundingBox, Nearest, ParametricCurve};
pub use parameter::Parameter;
pub use rational::RationalCurve;
#[cfg(feature = "serde")]
pub use record::{CurveRecord, SplineRecord};
pub use spline::{Spline, SplineBuilder};
pub use surface::Surface;

/// What generated code is written in. Stored code depends on it, so it only ever grows.
#[doc(hidden)]
pub mod __v1 {
    pub use crate::__with_serde_v1 as with_serde;
    pub use crate::certificate::certificate;
    pub use crate::functions::{Shape, fixed};
    pub use crate::parameter::{exactly, parameter};
    pub use crate::polynomials::Piece;
    pub use crate::self_test::{assert_equations, assert_sum_to_one, assert_values};
    pub use crate::table::{Axis, Cell, Table};
    #[cfg(feature = "serde")]
    pub use {
        crate::parameter_map::enabled::{read_parameters, write_parameters},
        serde,
    };
}

/// What generated code needs beside [`__v1`] for the forms that format 1 lacks. It too only ever grows.
#[doc(hidden)]
pub mod __v2 {
    pub use crate::table::{Step, extended::Table};
}

/// What the compiler needs to bound this crate's rounding errors. It may change in any release.
#[doc(hidden)]
pub mod __compiler {
    pub use crate::certificate::{BUDGET, least_size};
    pub use crate::functions::{coefficients, pieces, shared_tails};
    pub use crate::polynomials::{STRAY, SharedTails, economise::monic_chebyshev, estrin};
    pub use crate::table::{END_SNAP, MOST_SHIFT, TRUNCATION};
}
