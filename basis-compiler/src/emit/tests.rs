//! A spec's own statements in each language.

use basis_runtime::__v3::statement;
use basis_runtime::{Claim, Grade};

use super::{CORE, basis, c, python};
use crate::compiled::{Compiled, Formula, StatedRelation};
use crate::testing::compiled;

const AWKWARD: &str = r#"b[i](t) */ /* <λ> | { 1 } \n """ ??/"#;

fn line() -> Compiled {
    compiled("space [1, t]; construct bernstein;")
}

fn with_awkward_statement() -> Compiled {
    let mut line = line();
    line.certificate.statements = vec![statement(AWKWARD, Grade::Checked)].into();
    line
}

#[track_caller]
fn assert_has(code: &str, part: &str) {
    assert!(code.contains(part), "{part} is not in\n{code}");
}

#[test]
fn a_statement_stays_text_in_every_language() {
    let bases = [with_awkward_statement()];
    let rust = basis(&bases[0], CORE);
    assert_has(&rust, r#"/// | `b[i](t) */ /* <λ> \| { 1 } \n """ ??/` | checked |"#);
    assert_has(&rust, r#"statement("b[i](t) */ /* <λ> | { 1 } \\n \"\"\" ??/", rt::Grade::Checked)"#);
    assert_has(&c::header(&bases), r#" *     b[i](t) * / / * <λ> | { 1 } \n """ ?? /  checked"#);
    assert_has(&python::module(&bases), r#"    b[i](t) */ /* <λ> | { 1 } \\n \"\"\" ??/  checked"#);
}

#[test]
fn format_3_is_used_only_where_it_is_needed() {
    let mut line = line();
    assert!(!basis(&line, CORE).contains("__v3"));
    line.certificate.claims.to_mut().push((Claim::TotallyPositive, Grade::Proved));
    assert_has(&basis(&line, CORE), "__v3::certificate(");
}

#[test]
fn a_relation_keeps_the_brackets_that_it_needs() {
    let value = |function| Formula::Function { function, order: 1, t: 0.5 };
    let operation = |left, sign, right| Formula::Operation(sign, Box::new([left, right]));
    let product = operation(operation(value(0), '+', value(1)), '*', Formula::Number(-2.0));
    let excess = operation(product, '-', operation(value(0), '-', value(1)));
    let mut line = line();
    line.expectations[0].relations = vec![StatedRelation { text: "x".into(), is_equation: false, excess }];
    assert_has(
        &basis(&line, CORE),
        "nonnegative(\"x\", (value(0, 1, 0.5) + value(1, 1, 0.5)) * v3::number(-2.0) - (value(0, 1, 0.5) - value(1, 1, 0.5)));",
    );
}
