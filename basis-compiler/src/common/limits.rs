//! The stated limits, and the meter that enforces the one on work.

use std::cell::Cell;
use std::rc::Rc;

pub(crate) const FILE_BYTES: usize = 256 * 1024;
pub(crate) const BASES: usize = 64;
pub(crate) const ERRORS: usize = 50;
pub(crate) const NESTING: usize = 64;
/// Integrals, differential equations and derivatives inside one another.
pub(crate) const CALCULUS_NESTING: u8 = 6;
pub(crate) const OPERATIONS: usize = 20_000;
/// The values that one `for` may take.
pub(crate) const REPEATS: i64 = 1024;
/// The parts of expressions that expanding one basis may visit.
pub(crate) const EXPANSION: usize = 200_000;
/// Expressions and calls inside one another, while a recursion is expanded.
pub(crate) const EXPANSION_DEPTH: usize = 256;
pub(crate) const FUNCTIONS: usize = 16;
/// Beyond the first limit, the functions must be affine in the parameters together.
pub(crate) const PARAMETERS: usize = 6;
pub(crate) const AFFINE_PARAMETERS: usize = 32;
/// The parts that breaks may cut a domain into.
pub(crate) const SEGMENTS: usize = 64;
pub(crate) const EQUATIONS: usize = 512;
/// Relations, and claims under `where`.
pub(crate) const STATEMENTS: usize = 256;
/// The functions whose total positivity can be claimed. Their Wronskians take 2ⁿ minors.
pub(crate) const TOTALLY_POSITIVE: usize = 8;
pub(crate) const DERIVATIVE_ORDER: usize = 32;
pub(crate) const EXPONENT: u64 = 1024;
pub(crate) const LITERAL_DIGITS: usize = 300;
/// The operations in the closed form of one function.
pub(crate) const CLOSED_FORM: usize = 2000;
/// The widest `accuracy`.
pub(crate) const LEAST_ACCURACY: f64 = 1e-3;
pub(crate) const DIGITS: usize = 200;
/// The working precisions, in bits, in the order in which they are tried.
pub(crate) const PRECISIONS: [u32; 5] = [127, 191, 319, 511, 959];
pub(crate) const PIECES: usize = 512;
pub(crate) const TABLE_NUMBERS: usize = 400_000;

/// Counts operations rather than time, so that a spec compiles or fails alike on every machine.
///
/// One unit is about one high-precision multiply-add. A clone counts on the same meter.
#[derive(Clone)]
pub(crate) struct Work {
    allowance: u64,
    left: Rc<Cell<u64>>,
}

thread_local! {
    static SPENT: Cell<u64> = const { Cell::new(0) };
}

/// The work that this thread has counted so far, on all the meters that it is done with. The benchmark reads it.
#[must_use]
pub fn work_spent() -> u64 {
    SPENT.get()
}

impl Drop for Work {
    fn drop(&mut self) {
        if Rc::strong_count(&self.left) == 1 {
            SPENT.set(SPENT.get().saturating_add(self.allowance - self.left()));
        }
    }
}

/// The work limit was reached.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Exhausted;

impl Work {
    /// The allowance for a basis with this many nonlinear parameters.
    pub(crate) fn new(nonlinear_parameters: usize) -> Self {
        Self::of([25_000_000, 60_000_000, 200_000_000][nonlinear_parameters.min(2)])
    }

    /// The allowance for enclosing a basis over its ranges. A spec that demands a proof may wait longer for it.
    ///
    /// A basis is hard if it has any parameter, or a branch point that takes hundreds of patches.
    pub(crate) fn for_proof(nonlinear_parameters: usize, is_hard: bool, is_demanded: bool) -> Self {
        let units = Self::new(nonlinear_parameters.max(usize::from(is_hard))).allowance;
        Self::of(if is_demanded && is_hard { 10 * units } else { units })
    }

    /// The allowance for bounding a table's error, or for proofs at its nodes. The limits on the table bound that work.
    pub(crate) fn for_table() -> Self {
        Self::of(4_000_000_000)
    }

    /// The allowance for a table that is only worth having if it comes quickly. Its proof gets no more either.
    pub(crate) fn hurried() -> Self {
        Self::of(8_000_000)
    }

    pub(crate) fn is_hurried(&self) -> bool {
        self.allowance == Self::hurried().allowance
    }

    pub(crate) fn allowance(&self) -> u64 {
        self.allowance
    }

    pub(crate) fn of(units: u64) -> Self {
        Self { allowance: units, left: Rc::new(Cell::new(units)) }
    }

    pub(crate) fn spend(&self, units: usize) {
        self.left.set(self.left.get().saturating_sub(units as u64));
    }

    pub(crate) fn left(&self) -> u64 {
        self.left.get()
    }

    pub(crate) fn check(&self) -> Result<(), Exhausted> {
        if self.left.get() == 0 { Err(Exhausted) } else { Ok(()) }
    }
}
