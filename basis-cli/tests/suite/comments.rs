//! The note on comments that `basis!` would read differently.

use crate::support::Folder;

/// A spec with `before` on its first line, and `inside` on its third.
fn folder(before: &str, inside: &str) -> Folder {
    let head = "basis Line { param w = 0 where 0 <= w <= 1; space [1, t]; construct bernstein;";
    Folder::with(&[
        ("a.basis", &format!("{before}\n{head}\n{inside}\n}}")),
        ("line.csv", "x,y\n0,0\n1,2\n"),
        ("net.csv", "x,y,z\n0,0,0\n1,0,0\n\n0,1,0\n1,1,1\n"),
    ])
}

const AMBIGUOUS: &str = "  /* /* */ verify symmetric; // */";

#[test]
fn every_command_gives_the_note_once_and_the_same_result() {
    let note = "note: a.basis:3:3: this comment ends at its first `*/`, at 3:9; \
        inside `basis!`, where comments nest, it would end at the `*/` at 3:33\n";
    for arguments in [
        "check a.basis",
        "range a.basis w",
        "show a.basis",
        "eval a.basis",
        "expand a.basis",
        "plot a.basis -o a.svg",
        "bsplines --spec a.basis --breaks 0,1 --span Line",
        "curve a.basis line.csv",
        "surface a.basis net.csv -o a.obj",
        "compare a.basis a.basis",
    ] {
        let [noted, plain] = [AMBIGUOUS, "verify symmetric;"].map(|inside| folder("", inside).run(arguments));
        assert_eq!((noted.status, plain.status), (Some(0), Some(0)), "{arguments}: {}", noted.err);
        assert_eq!(noted.out, plain.out, "{arguments}");
        assert_eq!(noted.err, format!("{note}{}", plain.err), "{arguments}");
    }
}

#[test]
fn the_note_says_what_the_macro_would_read() {
    for (before, inside, place, phrase) in [
        ("", "/* é */ /* a /* b */", "3:9", "it would never be closed"),
        ("", "/* /* */ // */ verify symmetric;", "3:1", "it would end at the `*/` at 3:13"),
        ("/* /* */ // */", AMBIGUOUS, "3:3", "it would end at the `*/` at 3:33"),
        ("/** A line. */", "", "1:1", "it would go to the generated docs"),
    ] {
        let run = folder(before, inside).run("check a.basis");
        assert!(
            run.err.starts_with(&format!("note: a.basis:{place}: ")) && run.err.contains(phrase),
            "{}",
            run.err
        );
        assert_eq!((run.status, run.err.lines().count()), (Some(0), 1));
    }
}

#[test]
fn comments_that_both_read_alike_get_no_note() {
    for comment in
        ["/* a */ /**/ /*** b */", "/* a /* b */ c */", "/* /* */ // */", "// /* /* */", "/*! a */"]
    {
        let run = folder(comment, "/** Not before a basis or a parameter. */").run("check a.basis");
        assert_eq!((run.status, run.err.as_str()), (Some(0), ""), "{comment}");
    }
}
