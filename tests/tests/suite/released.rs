//! What users stored with a release keeps working. The stored code brings its own tests, too.

use basis_compiler::Spec;
use basis_core::{Basis, Functions};

use crate::support::{assert_close, at, grid, root};

mod v1 {
    include!("../../released/v1.rs");
}

mod v2 {
    include!("../../released/v2.rs");
}

#[allow(clippy::items_after_test_module, reason = "the file is as it was released")]
mod v3 {
    include!("../../released/v3.rs");
}

mod v4 {
    include!("../../released/v4.rs");
}

/// Stored types, each with the parameters that it was given.
type Stored = Vec<(&'static str, Vec<f64>, Functions)>;

fn format_1() -> Stored {
    let table = |c: f64| ("StoredTable", vec![c], v1::StoredTable::new(c).unwrap().functions().clone());
    vec![
        ("StoredFixed", vec![], v1::StoredFixed.functions().clone()),
        ("StoredLinear", vec![0.3], v1::StoredLinear::new(0.3).unwrap().functions().clone()),
        table(0.55),
        table(3.0),
    ]
}

fn format_2() -> Stored {
    let members = [0.3, -1.0, 0.7, 0.0, 1.0, -0.2, 0.9];
    vec![
        ("StoredUnbounded", vec![37.0], v2::StoredUnbounded::new(37.0).unwrap().functions().clone()),
        ("StoredMoving", vec![0.7], v2::StoredMoving::new(0.7).unwrap().functions().clone()),
        ("StoredGroup", members.into(), v2::StoredGroup::new(members).unwrap().functions().clone()),
        ("StoredRough", vec![0.6], v2::StoredRough::new(0.6).unwrap().functions().clone()),
    ]
}

fn format_3() -> Stored {
    vec![("StoredStatements", vec![0.7], v3::StoredStatements::new(0.7).unwrap().functions().clone())]
}

fn format_4() -> Stored {
    vec![
        ("StoredFormula", vec![2.7, 0.4], v4::StoredFormula::new(2.7, 0.4).unwrap().functions().clone()),
        ("StoredRoot", vec![], v4::StoredRoot.functions().clone()),
    ]
}

#[test]
fn a_stored_spec_still_gives_the_functions_of_its_stored_code() {
    for (file, stored) in [
        ("v1.basis", format_1()),
        ("v2.basis", format_2()),
        ("v3.basis", format_3()),
        ("v4.basis", format_4()),
    ] {
        let spec = Spec::read(root().join("tests/released").join(file)).unwrap();
        for (name, values, old) in stored {
            let new = spec.compile_one(Some(name)).unwrap().functions(&values).unwrap();
            places(&old).for_each(|t| assert_close(&at(&new, 0, t), &at(&old, 0, t), 16.0 * f64::EPSILON));
        }
    }
}

/// Points of [0, 1], moved to a domain that starts beyond it.
fn places(functions: &Functions) -> impl Iterator<Item = f64> {
    let start = functions.domain()[0].max(0.0);
    grid(50).map(move |t| start + t)
}

/// A stored certificate holds for the operations that were analysed when it was made. If a digest
/// moves, they have changed, and stored code needs the old ones kept for it.
#[test]
fn stored_code_gives_the_bits_that_were_certified() {
    let digest = |stored: Stored| {
        let mut digest: u64 = 0;
        for (.., functions) in stored {
            for value in
                places(&functions).flat_map(|t| [0, 1, 2].map(|order| at(&functions, order, t))).flatten()
            {
                digest = (digest.rotate_left(5) ^ value.to_bits()).wrapping_mul(0x100_0000_01B3);
            }
        }
        digest
    };
    assert_eq!([format_1(), format_2()].map(digest), [9_302_077_475_610_026_331, 8_546_759_901_285_027_323]);
    assert_eq!(digest(format_4()), 12_683_914_903_786_664_476);
}
