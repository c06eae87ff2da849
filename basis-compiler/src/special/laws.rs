//! What exact algebra knows of each function. The formulas are in the spec language.
//!
//! Each law holds wherever its left side has a value.

use super::{Function, Kind, POWER};

/// `x`, or the exponent `a` of a power, is the argument that the laws take apart. `b` is another value of it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Laws {
    /// The function at the sum of that argument and `b`.
    pub sum: Option<Sum>,
    /// The function by its value at the opposite of that argument.
    pub opposite: Option<&'static str>,
    /// Where an argument has a special value: its number among `x`, `a`, `b` and `c`, that value, and the function's.
    pub values: &'static [(usize, &'static str, &'static str)],
    /// A power of the function, in terms of others.
    pub power: Option<(u32, &'static str)>,
    /// The function that this one undoes.
    pub undoes: Option<&'static str>,
}

#[derive(Clone, Copy)]
pub(crate) struct Sum {
    pub formula: &'static str,
    /// Functions whose sums are written in one another's terms have the same name here.
    pub family: &'static str,
    /// The function at n·x is written by its value at x for n up to this.
    pub most_multiple: i64,
}

const fn sum(family: &'static str, most_multiple: i64, formula: &'static str) -> Option<Sum> {
    Some(Sum { formula, family, most_multiple })
}

const ZERO_AT_ZERO: &[(usize, &str, &str)] = &[(0, "0", "0")];

impl Function {
    #[rustfmt::skip]
    pub(crate) fn laws(&self) -> Laws {
        let none = Laws::default();
        let odd = |opposite| Laws { opposite: Some(opposite), values: ZERO_AT_ZERO, ..none };
        match self.name {
            "sqrt" => Laws { power: Some((2, "x")), values: ZERO_AT_ZERO, ..none },
            "cbrt" => Laws { power: Some((3, "x")), values: &[(0, "0", "0"), (0, "1", "1")], ..odd("-cbrt(-x)") },
            "exp" => Laws {
                sum: sum("exp", 256, "exp(x) * exp(b)"), opposite: Some("1 / exp(-x)"),
                values: &[(0, "0", "1")], undoes: Some("ln"), ..none
            },
            "ln" => Laws { values: &[(0, "1", "0")], undoes: Some("exp"), ..none },
            "sin" => Laws {
                sum: sum("sin", 12, "sin(x) * cos(b) + cos(x) * sin(b)"), undoes: Some("asin"),
                values: &[(0, "0", "0"), (0, "pi", "0"), (0, "pi / 2", "1"), (0, "pi / 3", "sqrt(3) / 2"), (0, "pi / 4", "sqrt(2) / 2"), (0, "pi / 6", "1 / 2")],
                ..odd("-sin(-x)")
            },
            "cos" => Laws {
                sum: sum("sin", 12, "cos(x) * cos(b) - sin(x) * sin(b)"), opposite: Some("cos(-x)"), undoes: Some("acos"),
                values: &[(0, "0", "1"), (0, "pi", "-1"), (0, "pi / 2", "0"), (0, "pi / 3", "1 / 2"), (0, "pi / 4", "sqrt(2) / 2"), (0, "pi / 6", "sqrt(3) / 2")],
                power: Some((2, "1 - sin(x)^2")),
            },
            "sinh" => Laws {
                sum: sum("sinh", 12, "sinh(x) * cosh(b) + cosh(x) * sinh(b)"), undoes: Some("asinh"), ..odd("-sinh(-x)")
            },
            "cosh" => Laws {
                sum: sum("sinh", 12, "cosh(x) * cosh(b) + sinh(x) * sinh(b)"), opposite: Some("cosh(-x)"), undoes: Some("acosh"),
                values: &[(0, "0", "1")], power: Some((2, "1 + sinh(x)^2")),
            },
            "asin" => Laws { values: &[(0, "0", "0"), (0, "1 / 2", "pi / 6"), (0, "1", "pi / 2")], ..odd("-asin(-x)") },
            "acos" => Laws {
                opposite: Some("pi - acos(-x)"), values: &[(0, "0", "pi / 2"), (0, "1 / 2", "pi / 3"), (0, "1", "0")], ..none
            },
            "atan" => Laws { values: &[(0, "0", "0"), (0, "1", "pi / 4")], ..odd("-atan(-x)") },
            "asinh" => odd("-asinh(-x)"),
            "acosh" => Laws { values: &[(0, "1", "0")], ..none },
            "atanh" => odd("-atanh(-x)"),
            "erf" => odd("-erf(-x)"),
            POWER => Laws {
                sum: sum(POWER, 256, "__power(x, a) * __power(x, b)"), opposite: Some("1 / __power(x, -a)"),
                values: &[(0, "1", "1"), (1, "0", "1"), (1, "1", "x"), (1, "1 / 2", "sqrt(x)"), (1, "1 / 3", "cbrt(x)")], ..none
            },
            "gamma" => Laws { values: &[(0, "1 / 2", "sqrt(pi)"), (0, "1", "1"), (0, "2", "1")], ..none },
            "__besselj" => Laws { values: &[(1, "-1", "-__besselj(1, x)"), (0, "0", "__power(x, a)")], ..none },
            "__hyp0f1" | "hyp1f1" | "hyp2f1" => Laws { values: &[(0, "0", "1")], ..none },
            "ellipk" => Laws { opposite: Some("ellipk(-x)"), values: &[(0, "0", "pi / 2")], ..none },
            "ellipe" => Laws { opposite: Some("ellipe(-x)"), values: &[(0, "0", "pi / 2"), (0, "1", "1")], ..none },
            "sn" => Laws {
                sum: sum("sn", 2, "(sn(x, a) * cn(b, a) * dn(b, a) + sn(b, a) * cn(x, a) * dn(x, a)) / (1 - (a * sn(x, a) * sn(b, a))^2)"),
                values: &[(0, "0", "0"), (1, "0", "sin(x)"), (1, "1", "tanh(x)"), (0, "ellipk(a)", "1")],
                ..odd("-sn(-x, a)")
            },
            "cn" => Laws {
                sum: sum("sn", 2, "(cn(x, a) * cn(b, a) - sn(x, a) * dn(x, a) * sn(b, a) * dn(b, a)) / (1 - (a * sn(x, a) * sn(b, a))^2)"),
                values: &[(0, "0", "1"), (1, "0", "cos(x)"), (1, "1", "sech(x)"), (0, "ellipk(a)", "0")],
                opposite: Some("cn(-x, a)"), power: Some((2, "1 - sn(x, a)^2")), ..none
            },
            "dn" => Laws {
                sum: sum("sn", 2, "(dn(x, a) * dn(b, a) - a^2 * sn(x, a) * cn(x, a) * sn(b, a) * cn(b, a)) / (1 - (a * sn(x, a) * sn(b, a))^2)"),
                values: &[(0, "0", "1"), (1, "0", "1"), (1, "1", "sech(x)"), (0, "ellipk(a)", "sqrt(1 - a^2)")],
                opposite: Some("dn(-x, a)"), power: Some((2, "1 - (a * sn(x, a))^2")), ..none
            },
            "am" => Laws { values: &[(0, "0", "0"), (1, "0", "x"), (0, "ellipk(a)", "pi / 2")], ..odd("-am(-x, a)") },
            "jacobi_epsilon" => Laws {
                values: &[(0, "0", "0"), (1, "0", "x"), (0, "ellipk(a)", "ellipe(a)")], ..odd("-jacobi_epsilon(-x, a)")
            },
            _ => none,
        }
    }

    /// The function in terms of others. Exponentials and hyperbolic functions become whichever of the two are wanted.
    pub(crate) fn alias(&self, wants_hyperbolic: bool) -> Option<&'static str> {
        match (self.name, wants_hyperbolic) {
            ("tanh", _) => Some("sinh(x) / cosh(x)"),
            ("exp", true) => Some("cosh(x) + sinh(x)"),
            ("sinh", false) => Some("(exp(x) - exp(-x)) / 2"),
            ("cosh", false) => Some("(exp(x) + exp(-x)) / 2"),
            _ => None,
        }
    }

    /// Its derivative by `x`, also where the evaluator has a series instead.
    pub(crate) fn exact_slope(&self) -> Option<&'static str> {
        match (self.name, &self.kind) {
            // This form has a value at 0.
            (POWER, _) => Some("a * __power(x, a - 1)"),
            ("__besselj", _) => Some("(__besselj(a - 1, x) - __besselj(a + 1, x)) / 2"),
            ("__hyp0f1", _) => Some("__hyp0f1(a + 1, x) / a"),
            ("hyp1f1", _) => Some("a / b * hyp1f1(a + 1, b + 1, x)"),
            ("hyp2f1", _) => Some("a * b / c * hyp2f1(a + 1, b + 1, c + 1, x)"),
            (_, Kind::Primitive { slope, .. }) => *slope,
            _ => None,
        }
    }
}
