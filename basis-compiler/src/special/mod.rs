//! The functions of the spec language. Each is one row of [`TABLE`].

mod bessel;
mod elliptic;
mod gamma;
mod hypergeometric;
mod jacobi;
mod laws;
mod power;

use crate::number::{Elementary, Interval, Number};
use hypergeometric::Hypergeometric;
use jacobi::Jacobi;
pub(crate) use laws::Sum;

/// A function of a variable `x`, and perhaps of constants `a`, `b` and `c`.
pub(crate) struct Function {
    pub name: &'static str,
    /// Those names, in the order in which a spec writes them.
    pub arguments: &'static [&'static str],
    pub kind: Kind,
}

pub(crate) enum Kind {
    /// Defined by other functions, in the spec language.
    Formula(&'static str),
    /// The resolver writes it out, in a way that depends on which of its arguments are whole numbers.
    Family,
    /// Has values of its own. Its series comes from [`Value::series`] where that gives one, and
    /// otherwise from `slope`, its derivative in the spec language.
    Primitive { value: Value, slope: Option<&'static str>, domain: &'static str },
}

#[derive(Clone, Copy)]
pub(crate) enum Value {
    Elementary(Elementary),
    Power,
    PowerLog,
    Bessel,
    Gamma,
    Hypergeometric(Hypergeometric),
    EllipticK,
    EllipticE,
    Jacobi(Jacobi),
}

const fn formula(name: &'static str, arguments: &'static [&'static str], text: &'static str) -> Function {
    Function { name, arguments, kind: Kind::Formula(text) }
}

const fn elementary(
    name: &'static str,
    value: Elementary,
    slope: &'static str,
    domain: &'static str,
) -> Function {
    Function {
        name,
        arguments: X,
        kind: Kind::Primitive { value: Value::Elementary(value), slope: Some(slope), domain },
    }
}

const fn special(
    name: &'static str,
    arguments: &'static [&'static str],
    value: Value,
    slope: Option<&'static str>,
    domain: &'static str,
) -> Function {
    Function { name, arguments, kind: Kind::Primitive { value, slope, domain } }
}

const fn family(name: &'static str, arguments: &'static [&'static str]) -> Function {
    Function { name, arguments, kind: Kind::Family }
}

const fn series(
    name: &'static str,
    arguments: &'static [&'static str],
    has_digamma: bool,
    domain: &'static str,
) -> Function {
    let value = Value::Hypergeometric(Hypergeometric { upper: arguments.len() - 2, has_digamma });
    special(name, arguments, value, None, domain)
}

/// The names that the rows give their arguments.
pub(crate) const ARGUMENTS: [&str; 4] = ["x", "a", "b", "c"];
const AX: &[&str] = &["a", "x"];
const X: &[&str] = &["x"];
const XA: &[&str] = &["x", "a"];

/// The name of the row behind `^` with an exponent that is not a whole number.
pub(crate) const POWER: &str = "__power";
/// The name of the row for xᵃ·(ln x)ᵇ with a whole b, which has a value at 0 although the product has none.
pub(crate) const POWER_LOG: &str = "__power_log";

/// The last column says what the argument must be; it is empty where only overflow can go wrong.
#[rustfmt::skip]
pub(crate) const TABLE: &[Function] = &[
    elementary("sqrt", Elementary::Sqrt, "sqrt(x) / (2 * x)", "not negative"),
    elementary("cbrt", Elementary::Cbrt, "cbrt(x) / (3 * x)", ""),
    elementary("exp", Elementary::Exp, "exp(x)", ""),
    elementary("ln", Elementary::Ln, "1 / x", "positive"),
    elementary("sin", Elementary::Sin, "cos(x)", ""),
    elementary("cos", Elementary::Cos, "-sin(x)", ""),
    formula("tan", X, "sin(x) / cos(x)"),
    elementary("sinh", Elementary::Sinh, "cosh(x)", ""),
    elementary("cosh", Elementary::Cosh, "sinh(x)", ""),
    elementary("tanh", Elementary::Tanh, "1 - tanh(x)^2", ""),
    formula("sech", X, "1 / cosh(x)"),
    elementary("asin", Elementary::Asin, "1 / sqrt(1 - x^2)", "between -1 and 1"),
    elementary("acos", Elementary::Acos, "-1 / sqrt(1 - x^2)", "between -1 and 1"),
    elementary("atan", Elementary::Atan, "1 / (1 + x^2)", ""),
    elementary("asinh", Elementary::Asinh, "1 / sqrt(1 + x^2)", ""),
    elementary("acosh", Elementary::Acosh, "1 / sqrt(x^2 - 1)", "at least 1"),
    elementary("atanh", Elementary::Atanh, "1 / (1 - x^2)", "strictly between -1 and 1"),
    elementary("erf", Elementary::Erf, "2 / sqrt(pi) * exp(-x^2)", ""),
    formula("erfc", X, "1 - erf(x)"),
    special(POWER, XA, Value::Power, Some("a * __power(x, a) / x"), "positive, or zero under a positive exponent"),
    special(POWER_LOG, &["x", "a", "b"], Value::PowerLog, Some("(a * __power_log(x, a, b) + b * __power_log(x, a, b - 1)) / x"), "not negative"),
    formula("abs", X, "if x >= 0 { x } else { -x }"),
    formula("min", XA, "if x <= a { x } else { a }"),
    formula("max", XA, "if x >= a { x } else { a }"),
    special("gamma", X, Value::Gamma, None, "at most 170 in size, and not 0 or a negative whole number"),
    family("floor", X),
    family("ceil", X),
    family("binomial", XA),
    family("legendre", AX),
    family("besselj", AX),
    family("bessely", AX),
    family("besseli", AX),
    family("besselk", AX),
    special("__besselj", AX, Value::Bessel, None, "at most 1000 in size"),
    series("__hyp0f1", AX, false, ""),
    series("__digamma_0f1", AX, true, ""),
    series("hyp1f1", &["a", "b", "x"], false, "at most 700 in size, and b not 0 or a negative whole number"),
    series("hyp2f1", &["a", "b", "c", "x"], false, "between -100 and 0.99, and c not 0 or a negative whole number"),
    formula("airy_ai", X, "__hyp0f1(2/3, x^3/9) / (cbrt(9) * gamma(2/3)) - x * __hyp0f1(4/3, x^3/9) / (cbrt(3) * gamma(1/3))"),
    formula("airy_bi", X, "sqrt(3) * (__hyp0f1(2/3, x^3/9) / (cbrt(9) * gamma(2/3)) + x * __hyp0f1(4/3, x^3/9) / (cbrt(3) * gamma(1/3)))"),
    special("ellipk", X, Value::EllipticK, Some("(ellipe(x) / (1 - x^2) - ellipk(x)) / x"), "a modulus k below 1"),
    special("ellipe", X, Value::EllipticE, Some("(ellipe(x) - ellipk(x)) / x"), "a modulus k of at most 1"),
    special("sn", XA, Value::Jacobi(Jacobi::Sn), Some("cn(x, a) * dn(x, a)"), ""),
    special("cn", XA, Value::Jacobi(Jacobi::Cn), Some("-(sn(x, a) * dn(x, a))"), ""),
    special("dn", XA, Value::Jacobi(Jacobi::Dn), Some("-a^2 * (sn(x, a) * cn(x, a))"), ""),
    special("am", XA, Value::Jacobi(Jacobi::Am), Some("dn(x, a)"), ""),
    special("jacobi_epsilon", XA, Value::Jacobi(Jacobi::Epsilon), Some("dn(x, a)^2"), ""),
    formula("ns", XA, "1 / sn(x, a)"),
    formula("nc", XA, "1 / cn(x, a)"),
    formula("nd", XA, "1 / dn(x, a)"),
    formula("sc", XA, "sn(x, a) / cn(x, a)"),
    formula("sd", XA, "sn(x, a) / dn(x, a)"),
    formula("cs", XA, "cn(x, a) / sn(x, a)"),
    formula("cd", XA, "cn(x, a) / dn(x, a)"),
    formula("ds", XA, "dn(x, a) / sn(x, a)"),
    formula("dc", XA, "dn(x, a) / cn(x, a)"),
];

pub(crate) fn find(name: &str) -> Option<usize> {
    TABLE.iter().position(|function| function.name == name)
}

/// The names that a spec may use.
pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    TABLE.iter().map(|function| function.name).filter(|name| !name.starts_with("__"))
}

pub(crate) fn is_family(name: &str) -> bool {
    find(name).is_some_and(|row| matches!(TABLE[row].kind, Kind::Family))
}

/// Our name for a function that another system writes as `name`: `Sin`, `arctan`, `JacobiSN`, `log`.
pub(crate) fn respell(name: &str) -> Option<&'static str> {
    let name = name.to_lowercase().replace('_', "");
    let name = name
        .replace("arc", "a")
        .replace("elliptic", "ellip")
        .replace("hypergeometric", "hyp")
        .replace("legendrep", "legendre")
        .replace("log", "ln")
        .replace("amplitude", "am");
    names().find(|known| known.replace('_', "") == name || name.strip_prefix("jacobi") == Some(known))
}

impl Function {
    /// Whether it has a value at some argument where it has no derivative.
    pub(crate) fn has_branch_points(&self) -> bool {
        self.margin().is_some() || self.name == "cbrt"
    }

    /// Its derivative by its first constant, `a`, in the spec language.
    pub(crate) fn slope_in_constant(&self) -> Option<String> {
        // From F(am, k) = x. Unlike the usual form with E, this one is not 0/0 at k = 0.
        let amplitude = "(-a * dn(x, a) * integral(sd(s, a)^2, s, 0, x))";
        Some(match self.name {
            POWER => "__power_log(x, a, 1)".into(),
            POWER_LOG => "__power_log(x, a, b + 1)".into(),
            "am" => amplitude.into(),
            "sn" => format!("cn(x, a) * {amplitude}"),
            "cn" => format!("-sn(x, a) * {amplitude}"),
            "dn" => format!("-a * sn(x, a) * (sn(x, a) + a * cn(x, a) * {amplitude}) / dn(x, a)"),
            "jacobi_epsilon" => format!("dn(x, a) * {amplitude} - a * integral(sn(s, a)^2, s, 0, x)"),
            _ => return None,
        })
    }

    /// What must not be negative for it to have a value, if its enclosures overlook that they reach past its domain.
    pub(crate) fn margin(&self) -> Option<&'static str> {
        match self.name {
            "asin" | "acos" => Some("1 - x^2"),
            "acosh" => Some("x - 1"),
            _ => self.is_root().then_some("x"),
        }
    }

    /// Whether it is a root or a real power, whose argument may reach zero but not pass it.
    pub(crate) fn is_root(&self) -> bool {
        matches!(
            self.kind,
            Kind::Primitive {
                value: Value::Elementary(Elementary::Sqrt) | Value::Power | Value::PowerLog,
                ..
            }
        )
    }
}

fn whole(constant: &impl Number) -> usize {
    constant.to_ball().to_f64() as usize
}

impl Value {
    /// The function at `x`.
    pub(crate) fn at<T: Number>(self, x: &T, constants: &[T::Precise]) -> T {
        match (self, constants) {
            _ if !x.is_known() || !constants.iter().all(Number::is_known) => x.unknown(),
            (Self::Elementary(function), _) => x.apply(function),
            (Self::EllipticK, _) => elliptic::complete(x, false),
            (Self::EllipticE, _) => elliptic::complete(x, true),
            (Self::PowerLog, [exponent, n]) => power::power_log(x, &T::from_precise(exponent), whole(n)),
            (Self::Gamma, _) => gamma::series(x, 0).swap_remove(0),
            (Self::Hypergeometric(function), _) => function.series(x, constants, 0).swap_remove(0),
            (Self::Power, [exponent]) => power::power(x, &T::from_precise(exponent)),
            (Self::Bessel, [order]) => bessel::value(x, order.to_ball().to_f64() as i32),
            (Self::Jacobi(which), [modulus]) => jacobi::value(which, x, modulus),
            (Self::Power | Self::PowerLog | Self::Bessel | Self::Jacobi(_), _) => {
                unreachable!("the resolver counts arguments")
            }
        }
    }

    /// The Taylor coefficients about `x` up to `order`, or `None` where they are to come from the row's `slope`.
    pub(crate) fn series<T: Number>(self, x: &T, constants: &[T::Precise], order: usize) -> Option<Vec<T>> {
        let small = |bounds: Interval| bounds.magnitude() <= elliptic::SERIES_REACH;
        match (self, constants) {
            (Self::Power, [exponent]) if x.bounds().low <= 0.0 => {
                Some(power::series_at_zero(x, exponent, 0, order))
            }
            (Self::PowerLog, [exponent, n]) if x.bounds().low <= 0.0 => {
                Some(power::series_at_zero(x, exponent, whole(n), order))
            }
            (Self::Bessel, [n]) => Some(bessel::series(x, n.to_ball().to_f64() as i32, order)),
            (Self::Gamma, _) => Some(gamma::series(x, order)),
            (Self::Hypergeometric(function), _) => Some(function.series(x, constants, order)),
            (Self::EllipticK, _) if small(x.bounds()) => Some(elliptic::series(x, order, false)),
            (Self::EllipticE, _) if small(x.bounds()) => Some(elliptic::series(x, order, true)),
            _ => None,
        }
    }

    /// A rough cost of one value, in multiply-adds, for the count of work.
    pub(crate) fn cost(self) -> usize {
        match self {
            Self::Elementary(_) => 30,
            Self::Power | Self::PowerLog | Self::Bessel => 80,
            Self::Gamma | Self::Hypergeometric(_) => 200,
            Self::EllipticK | Self::EllipticE | Self::Jacobi(_) => 400,
        }
    }
}
