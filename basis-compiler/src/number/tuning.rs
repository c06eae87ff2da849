//! The tuned numbers of this stage, by the file that uses them.
//! Judge a change by `cargo bench -p basis-benches --bench work`.

pub(super) mod ball {
    /// Below this radius, sine and cosine are taken once at the midpoint, and not at both ends.
    pub(crate) const NARROW: f64 = 1e-32;
}

pub(super) mod model_arithmetic {
    /// A term of a quotient that is this many times the dividend shows that the series diverges. It is counted as error,
    /// before later ones overflow.
    pub(crate) const DIVERGENCE: f64 = 1e20;
    /// The d that the division aims for.
    pub(crate) const MISS: f64 = 1.0 / 64.0;
}

pub(super) mod model_functions {
    /// The step of a function's series is at least 2 to this power.
    pub(crate) const LEAST_STEP_EXPONENT: i32 = -12;
    /// A result need not be more exact than this fraction of the error that its argument brings.
    pub(crate) const ARGUMENT_FRACTION: f64 = 1.0 / 8.0;
    /// One term may be small by chance, so a series stops only if this fraction of the term before is small too.
    pub(crate) const PREVIOUS_FRACTION: f64 = 1e-3;
    /// The bits that each rough step has beyond its fraction.
    pub(crate) const GUARD_BITS: u32 = 8;
    /// A miss this many times its own error comes from too low a degree, and not from rounding.
    pub(crate) const TRUNCATED_MISS: f64 = 64.0;
}

pub(super) mod rootel {
    /// An error that is within this factor of the floor already is not worth an addition.
    pub(crate) const NEAR_FLOOR: f64 = 16.0;
    /// Extra bits, so that rounding in balls stays far below the terms that a model leaves out.
    pub(crate) const GUARD: u32 = 12;
}

pub(super) mod elementary {
    /// Very near is within 2^−24 of the interval's width, and within a few steps of `f64` at 1.
    pub(crate) const WIDTH_HALVINGS: u32 = 24;
    pub(crate) const MOST_SLACK: f64 = 1e-15;
}
