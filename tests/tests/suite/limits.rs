//! Beyond the stated limits there is a refusal, and never an overflow of the stack.

use basis_compiler::Code::Limit;

use crate::support::{assert_refused, compile};

fn function(body: &str) -> String {
    format!("define {{ a(t) = {body}; b(t) = 1 - a(t); }}")
}

#[test]
fn deep_nesting_is_refused() {
    for (open, close) in [("(", ")"), ("-", ""), ("sin(", ")"), ("t^", "")] {
        assert_refused(
            &function(&format!("{}t{}", open.repeat(5000), close.repeat(5000))),
            Limit,
            &["at most 64 deep"],
        );
    }
    let integrals: String =
        (1..20).map(|n| format!("let f{n}(x) = integral(f{}(s), s, 0, x);", n - 1)).collect();
    assert_refused(
        &format!("let f0(x) = x; {integrals} {}", function("f19(t)")),
        Limit,
        &["more than 6 deep"],
    );
}

#[test]
fn long_flat_input_needs_no_stack() {
    compile(&function(&format!("({}t) / 5001", "t + ".repeat(5000))));
    let chain: String = (1..5000).map(|n| format!("let c{n} = c{} / 2 + pi;", n - 1)).collect();
    compile(&format!("let c0 = 1; {chain} {}", function("t / c4999")));
}

#[test]
fn huge_numbers_are_refused() {
    assert_refused(&function("9^9^9^9"), Limit, &["exponent"]);
    assert_refused(&function("1e999999999999"), Limit, &["exponent of at most 300"]);
    assert_refused(&function("exp(exp(exp(9))) * t"), Limit, &["too large"]);
    assert_refused(&format!("domain [0, 1e100]; {}", function("t")), Limit, &["too large or too short"]);
    let squares: String = (1..200).map(|n| format!("let c{n} = c{0} * c{0};", n - 1)).collect();
    assert_refused(&format!("let c0 = 3; {squares} {}", function("c199")), Limit, &["too large"]);
}

#[test]
fn chains_that_double_are_refused() {
    let chain: String = (1..100).map(|n| format!("let f{n}(x) = f{0}(f{0}(x));", n - 1)).collect();
    assert_refused(
        &format!("let f0(x) = sin(x); {chain} {}", function("f99(t)")),
        Limit,
        &["more than 20000 operations"],
    );
}

#[test]
#[ignore = "slow"]
fn endless_work_is_refused() {
    assert_refused(&function("sin(1e9 * t)"), Limit, &["work limit", "oscillates"]);
    assert_refused(&function("integral(sin(1e9 * s), s, 0, t)"), Limit, &["work limit"]);
}

#[test]
#[ignore = "slow"]
fn the_work_limit_names_the_place_where_the_work_went() {
    assert_refused(&function("1 / ((t - 0.3)^2 + 1e-60)"), Limit, &["pole at or beside t = 0.3", ":1:34"]);
    assert_refused(&function("erf(t^0.05)"), Limit, &["branch point at or beside t = 0"]);
    assert_refused(
        &function("integral(sqrt(1 + s * t - s), s, 0, 1)"),
        Limit,
        &["branch point in an integrand"],
    );
}

#[test]
fn sizes_are_limited() {
    let powers: Vec<String> = (0..17).map(|n| format!("t^{n}")).collect();
    assert_refused(&format!("space [{}]; construct bernstein;", powers.join(", ")), Limit, &["at most 16"]);
    assert_refused(&(function("t") + "integrate 15;"), Limit, &["at most 16"]);
    assert_refused("space [1]; solve f { D(f, 1000000)(0) = 0; }", Limit, &["at most 32"]);
    assert_refused(&" ".repeat(300_000), Limit, &["256 KiB"]);
}

#[test]
#[ignore = "slow"]
fn a_table_that_would_be_too_large_is_refused_with_advice() {
    let parameters: String =
        ["a1", "a2", "a3", "a4"].map(|name| format!("param {name} = 1 where 0 <= {name} <= 9;")).concat();
    assert_refused(
        &(parameters + &function("sin(a1 * t) * sin(a2 * t) * sin(a3 * t) * sin(a4 * t)")),
        Limit,
        &["400000 numbers", "narrow the ranges"],
    );
}
