basis_macros::basis! {
    basis First { space [1, t]; construct bernstein; }
    basis Straight_line { space [1, t]; construct bernstein; }
}

fn main() {}
