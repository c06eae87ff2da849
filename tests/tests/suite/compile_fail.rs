/// Each file also uses its type, so a missing stub would show as further errors.
#[test]
fn each_mistake_gives_one_error_at_its_own_tokens() {
    trybuild::TestCases::new().compile_fail("compile_fail/*.rs");
}
