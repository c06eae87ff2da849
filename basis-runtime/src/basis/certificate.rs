use alloc::borrow::Cow;
use alloc::string::{String, ToString};
use core::fmt::{self, Write};

/// The promised error bounds for each order of derivative, in units of ε·M.
pub const BUDGET: [f64; 3] = [8.0, 64.0, 64.0];

/// The least that M can be for one order of derivative. A derivative's natural size on a short domain is large.
pub fn least_size([start, end]: [f64; 2], order: usize) -> f64 {
    (0..order).fold(1.0, |size, _| size / (end - start)).max(1.0)
}

/// How firmly the compiler established a claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Grade {
    /// The proof could not be finished. The claim is proved in `t` at every node of the table, and
    /// [`Certificate::remarks`] says over which part of the range the proof does hold.
    Checked,
    /// Shown by outward-rounded enclosures, to within 1e-24 of the functions' size nearby, on the whole
    /// domain and for every parameter in range.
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
    /// Function `i` mirrors function `N - 1 - i`, except where one of them jumps.
    Symmetric,
    /// `t` is a combination of the functions.
    LinearPrecision,
    /// The `f64` code stays within [`Certificate::error_bounds`].
    Accuracy,
    /// The functions are linearly independent.
    Independent,
    /// No matrix of the functions' values at rising `t` has a negative minor, so curves diminish variation.
    TotallyPositive,
}

/// A claim in the spec's own words: a relation, or a named claim that holds only under a `where`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Statement {
    /// As in `D(b1)(t) >= 0 where t <= 1 / 2`.
    pub text: Cow<'static, str>,
    /// How firmly it holds, wherever its conditions do.
    pub grade: Grade,
}

#[allow(missing_docs)]
pub const fn statement(text: &'static str, grade: Grade) -> Statement {
    Statement { text: Cow::Borrowed(text), grade }
}

/// What the compiler established about a basis. Every generated type has one, as `CERTIFICATE`.
///
/// It prints as a short table.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Certificate {
    /// Each claim that holds, with its grade.
    pub claims: Cow<'static, [(Claim, Grade)]>,
    /// The spec's other claims, in the order in which it makes them.
    pub statements: Cow<'static, [Statement]>,
    /// Bounds on the error of values, first and second derivatives, rounding included.
    ///
    /// The unit is ε·M, where ε = 2⁻⁵² and M is the largest magnitude of that order r, but at least
    /// 1 and at least 1/Lʳ on a domain of length L.
    pub error_bounds: [f64; 3],
    /// What the grades alone would hide: where a proof stops and why, and any assumption beside a degenerate end.
    pub remarks: Cow<'static, str>,
}

#[allow(missing_docs)]
pub const fn certificate(
    claims: &'static [(Claim, Grade)],
    error_bounds: [f64; 3],
    remarks: &'static str,
) -> Certificate {
    certificate_with_statements(claims, &[], error_bounds, remarks)
}

#[allow(missing_docs)]
pub const fn certificate_with_statements(
    claims: &'static [(Claim, Grade)],
    statements: &'static [Statement],
    error_bounds: [f64; 3],
    remarks: &'static str,
) -> Certificate {
    let (claims, statements) = (Cow::Borrowed(claims), Cow::Borrowed(statements));
    Certificate { claims, statements, error_bounds, remarks: Cow::Borrowed(remarks) }
}

impl Certificate {
    /// The grade of `claim`, or `None` if the spec does not make it, or makes it only under a `where`.
    #[must_use]
    pub fn grade(&self, claim: Claim) -> Option<Grade> {
        self.claims.iter().find(|(made, _)| *made == claim).map(|&(_, grade)| grade)
    }

    /// The text and grade of everything that holds: the named claims, and then the statements.
    pub fn entries(&self) -> impl Iterator<Item = (String, Grade)> {
        let named = self.claims.iter().map(|(claim, grade)| (claim.to_string(), *grade));
        named.chain(self.statements.iter().map(|statement| (statement.text.to_string(), statement.grade)))
    }
}

/// The entries as lines of plain text, with the grades in one column.
pub fn grade_table(certificate: &Certificate, indent: &str) -> String {
    /// The length of the longest claim's name.
    const NARROWEST: usize = 18;
    /// A longer text has a line to itself, so that it does not push every grade far from its claim.
    const WIDEST: usize = 60;
    let lengths = certificate.entries().map(|(text, _)| text.chars().count());
    let width = lengths.filter(|&length| length <= WIDEST).fold(NARROWEST, usize::max);
    let mut table = String::new();
    for (mut text, grade) in certificate.entries() {
        if text.chars().count() > width {
            _ = writeln!(table, "{indent}{}", core::mem::take(&mut text));
        }
        _ = writeln!(table, "{indent}{text:<width$}  {grade}");
    }
    table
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
            Self::Independent => "independent",
            Self::TotallyPositive => "totally_positive",
        })
    }
}

impl fmt::Display for Certificate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&grade_table(self, "  "))?;
        let [values, first, second] = self.error_bounds;
        write!(f, "  error at most {values} / {first} / {second} ε·M (values / first / second derivatives)")?;
        self.remarks.lines().try_for_each(|remark| write!(f, "\n  {remark}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn statements_follow_the_claims_with_all_grades_in_one_column() {
        const STATEMENTS: &[Statement] = &[
            statement("b0(t) + b1(t) + b2(t) + b3(t) + b4(t) + b5(t) + b6(t) + b7(t) = 1", Grade::Checked),
            statement("b1(t) >= λ where t <= 1", Grade::Proved),
        ];
        let certificate =
            certificate_with_statements(&[(Claim::Symmetric, Grade::Proved)], STATEMENTS, [1.0; 3], "");
        let lines = [
            "  symmetric                proved",
            "  b0(t) + b1(t) + b2(t) + b3(t) + b4(t) + b5(t) + b6(t) + b7(t) = 1",
            "                           checked",
            "  b1(t) >= λ where t <= 1  proved",
            "  error at most 1 / 1 / 1 ε·M (values / first / second derivatives)",
        ];
        assert_eq!(certificate.to_string(), lines.join("\n"));
    }
}
