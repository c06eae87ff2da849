//! What `expand` refuses. `scripts/check_standalone.py` runs the code that it writes.

use crate::support::Folder;

const TWO: &str =
    "pub basis Arc { param a = 1 where 0 <= a <= 2; space [1, sin(a * t), cos(a * t)]; construct bernstein; }
pub basis Arc_COUNT { define { a(t) = 1e60 * t; } waive partition_of_unity; }";

#[test]
fn a_table_needs_its_parameters_set_even_at_a_degenerate_value() {
    let folder = Folder::with(&[("two.basis", TWO)]);
    folder.refuses("expand two.basis --name Arc --standalone", 1, "`--set a=1`");
    assert!(
        folder.output("expand two.basis --name Arc --standalone --set a=0").contains("written for a = 0.")
    );
    assert!(
        folder.output("expand two.basis --name Arc --standalone --set a=1/2").contains("for `a = 1 / 2`.")
    );
    folder.refuses("expand two.basis --name Arc --standalone --set a=3", 1, "outside its range");
}

#[test]
fn f32_refuses_a_range_a_number_or_a_jump_that_it_cannot_hold() {
    for (range, formula) in [
        ("1.000000015 where 1.00000001 <= p <= 1.00000002", "t * p / (1 + t * (p - 1))"),
        ("0.5 where 0.25 <= p <= 0.75", "if t < p - 1 { 1e39 * t } else { t^p }"),
        ("1.001 where 1.0005 <= p <= 1.0015", "if exp(t / 500) < p { 0 } else { 1 }"),
    ] {
        let spec = format!(
            "basis A {{ param p = {range}; accuracy 1e-11; define {{ g(t) = {formula}; f(t) = 1 - g(t); }} }}"
        );
        Folder::with(&[("a.basis", &spec)]).refuses(
            "expand a.basis --standalone --f32",
            1,
            "can be proved in `f32`",
        );
    }
}

#[test]
fn what_a_target_cannot_hold_is_refused() {
    let folder = Folder::with(&[("two.basis", TWO)]);
    folder.refuses("expand two.basis --name Arc_COUNT --standalone --f32", 1, "can be proved in `f32`");
    folder.refuses("expand two.basis -o Arc.m", 2, "pick it with --name");
    folder.refuses("expand Cubic -o cubic.m", 2, "name that Cubic.m");
    folder.refuses("expand Cubic --standalone -o cubic.h", 2, "a flag asks for rs");
    assert!(folder.bytes("cubic.m").is_none());
    folder.output("expand two.basis -o two.h");
    assert!(folder.read("two.h").contains("} Arc_COUNT_;"));
}
