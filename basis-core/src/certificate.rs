use alloc::borrow::Cow;
use core::fmt;

/// The promised error bounds for each order of derivative, in units of ε·M.
pub const BUDGET: [f64; 3] = [8.0, 64.0, 64.0];

/// How firmly the compiler established a claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Grade {
    /// Found to hold by numerical tests that fall short of a proof.
    Checked,
    /// Shown by outward-rounded enclosures, to within 1e-24, on the whole domain and for every
    /// parameter in range.
    Proved,
}

/// A statement about a basis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Claim {
    /// The functions are defined on the whole domain; where the spec gives equations, they have
    /// one solution, and it meets all of them.
    WellDefined,
    /// The functions sum to 1.
    PartitionOfUnity,
    /// No function is negative.
    Nonnegative,
    /// Function `i` mirrors function `N - 1 - i`.
    Symmetric,
    /// `t` is a combination of the functions.
    LinearPrecision,
    /// The `f64` code stays within [`Certificate::error_bounds`].
    Accuracy,
}

/// What the compiler established about a basis. Every generated type has one, as `CERTIFICATE`.
///
/// It prints as a short table.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Certificate {
    /// Each claim that holds, with its grade.
    pub claims: Cow<'static, [(Claim, Grade)]>,
    /// Bounds on the error of values, first and second derivatives, rounding included.
    ///
    /// The unit is ε·M, where ε = 2⁻⁵² and M is the largest magnitude of that order, or 1 if that
    /// is larger.
    pub error_bounds: [f64; 3],
    /// For a basis with checked claims: where they are proved, and what stood in a proof's way.
    pub remarks: Cow<'static, str>,
}

#[allow(missing_docs)]
pub const fn certificate(
    claims: &'static [(Claim, Grade)],
    error_bounds: [f64; 3],
    remarks: &'static str,
) -> Certificate {
    Certificate { claims: Cow::Borrowed(claims), error_bounds, remarks: Cow::Borrowed(remarks) }
}

impl Certificate {
    /// The grade of `claim`, or `None` if the spec does not make it.
    #[must_use]
    pub fn grade(&self, claim: Claim) -> Option<Grade> {
        self.claims.iter().find(|(made, _)| *made == claim).map(|&(_, grade)| grade)
    }
}

impl fmt::Display for Grade {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Checked => "checked",
            Self::Proved => "proved",
        })
    }
}

impl fmt::Display for Claim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::WellDefined => "well_defined",
            Self::PartitionOfUnity => "partition_of_unity",
            Self::Nonnegative => "nonnegative",
            Self::Symmetric => "symmetric",
            Self::LinearPrecision => "linear_precision",
            Self::Accuracy => "accuracy",
        })
    }
}

impl fmt::Display for Certificate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (claim, grade) in self.claims.iter() {
            writeln!(f, "  {claim:<20}{grade}")?;
        }
        let [values, first, second] = self.error_bounds;
        write!(f, "  error at most {values} / {first} / {second} ε·M (values / first / second derivatives)")?;
        self.remarks.lines().try_for_each(|remark| write!(f, "\n  {remark}"))
    }
}
