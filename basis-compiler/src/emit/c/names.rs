//! A basis's name as that of a C type.

/// Keywords of C and C++, and the names that the header's functions give their arguments.
const KEYWORDS: &str = "\
alignas alignof and and_eq asm auto bitand bitor bool break case catch char class compl concept const consteval constexpr
constinit const_cast continue co_await co_return co_yield decltype default delete do double dynamic_cast else enum
explicit export extern false float for friend goto if inline int long main mutable namespace new noexcept not not_eq
nullptr operator or or_eq private protected public register reinterpret_cast requires restrict return short signed sizeof
static static_assert static_cast std struct switch template this thread_local throw true try typedef typeid typename
typeof union unsigned using virtual void volatile while xor xor_eq
b order parameters t values";

/// What the standard headers are likely to have declared. `math.h` also has its functions with `f` and `l` after them.
const LIBRARY: &str = "\
abs acos acosh asin asinh atan atan2 atanh cbrt ceil clock copysign cos cosh div drem erf erfc exit exp exp10 exp2 expm1
fabs fdim finite floor fma fmax fmin fmod fpclassify free frexp gamma hypot ilogb index isfinite isinf isnan isnormal j0
j1 jn ldexp lgamma linux llrint llround log log10 log1p log2 logb lrint lround modf nan nearbyint nextafter offsetof pow
rand random remainder remquo rint round scalb scalbn signbit signgam sin sincos sinh sqrt tan tanh tgamma time trunc unix
y0 y1 yn EOF FILE I INFINITY NAN NULL";

const MACRO_PREFIXES: [&str; 8] = ["basis1_", "BASIS1_", "DBL_", "FLT_", "FP_", "HUGE_", "LDBL_", "M_"];

/// The name itself, or with `_` after it if it is taken.
pub(super) fn type_name(name: &str) -> String {
    let is_in = |words: &str, name: &str| words.split_whitespace().any(|word| word == name);
    let is_taken = is_in(KEYWORDS, name)
        || is_in(LIBRARY, name)
        || name.strip_suffix(['f', 'l']).is_some_and(|stem| is_in(LIBRARY, stem))
        || name.ends_with("_t")
        || MACRO_PREFIXES.iter().any(|prefix| name.starts_with(prefix));
    if is_taken { format!("{name}_") } else { name.into() }
}
