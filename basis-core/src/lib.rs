//! The run time of the basis compiler: the [`Basis`] trait, its kernels, and geometry on top of it.
//!
//! Types that implement [`Basis`] come from a spec, through `basis-macros`, or ready-made from
//! `basis-catalog`. This crate is `no_std` with `alloc`; the default feature `std` lets it choose
//! vector instructions at run time.
#![no_std]

// The code has a crate of its own so that the compiler can take it without geometry and vector code. A feature of this
// crate could not do that, since `default-features = false` must keep both.
#[doc(inline)]
pub use basis_runtime::*;
