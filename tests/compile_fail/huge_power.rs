basis_macros::basis! {
    pub basis Wrong {
        define {
            a(t) = 9^9^9^9;
        }
    }
}

fn main() {
    let _ = basis_core::Basis::eval(&Wrong::default(), 0.5)[0];
}
