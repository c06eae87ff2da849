basis_macros::basis! {
    pub basis Wrong {
        space [1, t]
        construct bernstein;
    }
}

fn main() {
    let _ = basis_core::Basis::eval(&Wrong::default(), 0.5)[0];
}
