//! The tuned numbers of this stage, by the file that uses them.
//! Judge a change by `cargo bench -p basis-benches --bench work`.

pub(super) mod pieces {
    /// A quotient counts as near its zero within this many radii of its argument.
    pub(crate) const NEAR_ZERO_RADII: f64 = 16.0;
}

pub(super) mod quadrature {
    /// The m of a rule grows by one for this many bits of precision, up to a limit.
    pub(crate) const BITS_PER_ORDER: usize = 3;
    pub(crate) const MOST_RULE_ORDER: usize = 160;
    /// A panel's error may spoil this many of the last bits, and no panel aims for more bits than the second.
    pub(crate) const SPOILED_BITS: i32 = 12;
    pub(crate) const MOST_PANEL_BITS: u32 = 600;
    /// A panel's tolerance is relative to the integrand, whose size counts as no more than this.
    pub(crate) const LARGEST_SIZE: f64 = 1e30;
    /// An integrand with no enclosure on a panel of this half-width is taken to be singular there.
    pub(crate) const SINGULAR_HALF: f64 = 1e-12;
    /// The second is tried only if the first gives no enclosure.
    pub(crate) const PANELS: [usize; 2] = [4, 32];
}

pub(super) mod trajectory {
    /// An argument counts as fixed if the parameters move it by less than this, or than this multiple of its error.
    pub(crate) const LEAST_MOTION: f64 = 1e-20;
    pub(crate) const ROUNDING_MULTIPLE: f64 = 4.0;
    /// A step's series has one order for this many bits of precision, up to a limit.
    pub(crate) const BITS_PER_ORDER: usize = 3;
    pub(crate) const MOST_ORDER: usize = 200;
    /// A step's remainder may spoil this many of the last bits.
    pub(crate) const SPOILED_BITS: i32 = 10;
}
