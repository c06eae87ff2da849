//! The tuned numbers of this stage, by the file that uses them.
//! Judge a change by `cargo bench -p basis-benches --bench work`.

pub(super) mod branches {
    /// A longer sum is merged into one term, since multiplying sums multiplies their lengths.
    pub(crate) const MOST_TERMS: usize = 64;
    /// How deep in a product a factor s is looked for.
    pub(crate) const DEEPEST_PRODUCT: usize = 6;
}

pub(super) mod exponentials {
    /// An exponent is large above this. Below it, enclosures do well enough with the formula as it is written.
    pub(crate) const LARGE: f64 = 64.0;
}

pub(super) mod kinks {
    /// A slack stays this many bits above the condition's error.
    pub(crate) const SPARE_BITS: i32 = 8;
}

pub(super) mod unfold {
    /// The range of an argument is enclosed in this many steps, which is tighter than in one.
    pub(crate) const STEPS: u32 = 16;
    /// It is widened by this fraction of its size, so that a break at its very end lies inside.
    pub(crate) const MARGIN: f64 = 1e-9;
}

pub(super) mod vanishing {
    /// The highest order of the Taylor series of each term's smooth factor.
    pub(crate) const HIGHEST_POWER: usize = 64;
}

pub(super) mod zeros {
    /// The highest order of a zero that can be found.
    pub(crate) const HIGHEST_ORDER: usize = 24;
}
