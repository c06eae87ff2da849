//! Tables of points as people save them.

use crate::support::Folder;

const CLEAN: &str = "x,y\n0,0.5\n1.25,2\n3,-3.5\n4,0\n";
const COMMAND: &str = "curve Cubic p.csv --at 0.3 --json";

#[test]
fn every_ordinary_form_gives_the_same_curve() {
    let folder = Folder::with(&[("p.csv", CLEAN)]);
    let (clean, commas) = (folder.output(COMMAND), CLEAN.replace(',', ";").replace('.', ","));
    let forms = [
        format!("\u{FEFF}{}", CLEAN.replace('\n', "\r\n")),
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', "   "),
        CLEAN.replace(',', " , "),
        format!("sep=;\n{commas}"),
        commas.replace(';', " "),
        commas[4..].into(),
        CLEAN.replace("x,y", "\"X (mm)\",\"Y (mm)\""),
        CLEAN[4..].into(),
        format!("Wing 3, revision 2\n\n{}", CLEAN.replace('\n', "\n,\n\n")),
        format!("Wing section no 3\n{}", &CLEAN[4..]),
        format!("# from the scan\n{}", CLEAN.replace('-', "−")),
        "name,y,x,\na,0.5,0,\nb,2,1.25,\n\"c, d\",-3.5,3,\ne,0,4,\n".into(),
        format!("20-32C SECTION\n{}", &CLEAN[4..].replace(',', " ")),
        format!("NACA\t0012\n{}", &CLEAN[4..].replace(',', "\t")),
        format!("GOE 5 10\n{}measured 26/10/2001\n12 % thick at 30\n\u{1A}", &CLEAN[4..].replace(',', " ")),
        "WING\n-2.0 3.0 -2.5 3.5\n0\t0.5\n 1.25   2 nose\n3\t\t-3.5\n\t0.4D+01 \t0\n".into(),
        "x\ty\n0\t0.5\n1.25 2\n3\t-3.5\n4  0\n".into(),
        "//Y X\n4\n0.5 0\n2 1.25\n-3.5 3\n0 4\n".into(),
        "# columns: y x\n0.5,0\n2,1.25\n#struck out\n# 9,9\n-3.5,3\n0,4\n".into(),
        format!("% the x and y of a wing\n{}", &CLEAN[4..].replace(',', " ")),
        "label,x,y\n# 1,0,0.5\n# 2,1.25,2\n# 3,3,-3.5\n# 4,4,0\n".into(),
        "label,x,y\n# 1,0,0.5\nnose,1.25,2\n# \"a remark,\n# 3,3,-3.5\n#4,4,0\n".into(),
        "id,x,y\n1,0,0.5\n2,1.25,2\n# 3,9,9\n4,3,-3.5\n5,4,0\n".into(),
        "P1;0;0,5\nP2;1,25;2\nP3;3;-3,5\nP4;4;0\n".into(),
        "\"X\n(mm)\",\"Y\n(mm)\",note\n0,0.5,\"a;b\"\n1.25,2,\"c\n9,9,d\"\n3,-3.5,e|f\n4,0\n".into(),
        CLEAN.replace("x,y", "x_mm,y_mm\n[mm],[mm]"),
        format!("```csv\n{CLEAN}```\n"),
        "| x | y |\n|---|--:|\n| 0 | 0.5 |\n| 1.25 | 2 |\n| 3 | -3.5 |\n| 4 | 0 |\n".into(),
        "x,y,r,g,b\n0,0.5,255,0,0\n1.25,2,,,\n3,-3.5,red\n4,0,1,2,3\n".into(),
    ];
    let utf16: Vec<u8> = format!("\u{FEFF}{CLEAN}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in
        forms.map(String::into_bytes).into_iter().chain([utf16, [b"Fl\xFCgel\n", CLEAN.as_bytes()].concat()])
    {
        folder.write("p.csv", &bytes);
        assert_eq!(folder.output(COMMAND), clean, "{}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn what_is_wrong_or_unclear_is_refused_with_its_line() {
    for (text, phrase) in [
        (CLEAN.replace("1.25", "1.2S"), "p.csv:3: `1.2S` in column `x` is not a number"),
        (CLEAN.replace("1.25", "#DIV/0!"), "p.csv:3: `#DIV/0!`"),
        (CLEAN.replace("1.25", "NaN"), "p.csv:3: `NaN`"),
        (CLEAN.replace("1.25", "1e999"), "p.csv:3: `1e999` in column `x` is over"),
        (CLEAN.replace("1.25", ""), "p.csv:3: the cell in column `x` is empty"),
        (CLEAN.replace("1.25", "1,25"), "p.csv:3: this row has 3 cells"),
        (CLEAN[4..].replace("0,0.5", "O,0.5"), "p.csv:1: `O`"),
        (CLEAN.replace("4,0\n", ""), "p.csv:4: the table ends after 3 points"),
        (format!("{CLEAN}5,5\n"), "p.csv:6: Cubic does not join to itself"),
        (CLEAN.replace("x,y", "north,east"), "p.csv:1: this looks like a header"),
        (CLEAN.replace(',', ";").replace("1.25", "1,25"), "use one decimal mark"),
        ("0\t0\n1,250\t2\n3\t3\n4\t0".into(), "p.csv:2: `1,250` could be a decimal or thousands"),
        ("x,y,wieght\n0,0,1\n1,2,1\n3,3,1\n4,0,1".into(), "no use for the column `wieght`"),
        (
            "x,y,weight\n0,0,1\n1,2,1\n3,3,-5\n4,0,1".into(),
            "p.csv:4: the weights make the denominator vanish",
        ),
        ("0;0\n1.500;2\n3;3\n4;0".into(), "p.csv:2: `1.500` could be a decimal or thousands"),
        (CLEAN.replace("1.25,2", "second,side\n1.25,2"), "p.csv:3: `second` in column `x`"),
        (CLEAN.replace("4,0", "4"), "p.csv:5: this row has 1 cell"),
        (CLEAN.replace("0,0.5", "NaN,NaN"), "p.csv:2: `NaN`"),
        (CLEAN.replace("4,0", "#N/A,#N/A"), "p.csv:5: `#N/A`"),
        ("x,y,note\n0,0,\"a\n1,2,b\n3,3,c\n4,0,d\n".into(), "p.csv:2: a quote opens"),
        ("x\ty\tz\n0\t0\t0\n1\t\t2\n3\t3\t0\n4\t0\t0".into(), "p.csv:3: the cell in column `y` is empty"),
        ("Northing Easting\n0 0\n1 2\n3 3\n4 0".into(), "p.csv:1: this looks like a header"),
        ("0 0 0 1\n1 2 0 1\n3 3 0 1\n4 0 0 1".into(), "p.csv:1: without a header"),
        (String::new(), "has no rows of points"),
    ] {
        Folder::with(&[("p.csv", &text)]).refuses(COMMAND, 1, phrase);
    }
    Folder::with(&[("p.csv", "x,y,λ\n0,0,0\n1,2,10\n3,3,0\n")]).refuses(
        "curve CthSpline p.csv --spline open",
        1,
        "p.csv:3: lambda0 = 10.0 is outside its range",
    );
}

#[test]
fn what_is_passed_over_is_said_with_its_line() {
    let text = "Wing\n4\nx,y,grey\nmm,mm,\n0,0,1\n# left out\n1,2,1\n3,3,1\n4,0,1\nthe end\n";
    let notes = Folder::with(&[("p.csv", text)]).run(COMMAND).err;
    for note in [
        "p.csv:1: this is read as a title",
        "p.csv:2: this is read as the count",
        "p.csv:4: this is read as a row of units",
        "p.csv:6: comments passed over: 1",
        "p.csv:10: remarks after the points passed over: 1",
        "columns passed over: `grey`",
    ] {
        assert!(notes.contains(note), "{note}\n{notes}");
    }
}

#[test]
fn a_scanners_colours_follow_its_coordinates() {
    let folder = Folder::with(&[("p.csv", "0 0 1 255 0 0\n1 2 1 0 255 0\n3 3 1 0 0 255\n4 0 5 9 9 9\n")]);
    assert_eq!(folder.json("curve Cubic p.csv --at 1")["at"][0]["point"], serde_json::json!([4.0, 0.0, 5.0]));
}

#[test]
fn lednicers_form_is_the_same_airfoil_as_seligs() {
    let selig = Folder::with(&[("p.csv", "FOIL\n1 0\n0.5 0.06\n0.1 0.04\n0 0\n0.3 -0.03\n1 -0.001\n")]);
    let command = "curve Cubic p.csv --through --at 0.4,1.7 --json";
    for counts in ["4. 3.", "17 17"] {
        let text = format!("FOIL\n{counts}\n\n0 0\n0.1 0.04\n0.5 0.06\n1 0\n\n0 0\n0.3 -0.03\n1 -0.001\n");
        let run = Folder::with(&[("p.csv", &text)]).run(command);
        assert!(
            run.out == selig.output(command) && run.err.contains("p.csv:2: this is read as the counts"),
            "{}",
            run.err
        );
    }
    let plain = Folder::with(&[("p.csv", "2 2\n0 0\n5 1\n6 4\n9 0\n")]);
    assert_eq!(
        plain.json("curve Cubic p.csv --through --at 0")["at"][0]["point"],
        serde_json::json!([2.0, 2.0])
    );
}
