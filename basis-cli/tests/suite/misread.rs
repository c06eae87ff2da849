//! Files that are easily misread, by the length of what they draw.

use crate::support::Folder;

fn length(name: &str, text: &str) -> f64 {
    let folder = Folder::with(&[(name, text)]);
    if name.ends_with(".svg") {
        let report = folder.json(&format!("elastica {name} --tolerance 0.001"));
        return report["paths"][0]["segments"]
            .as_array()
            .unwrap()
            .iter()
            .map(|own| own["length"].as_f64().unwrap())
            .sum();
    }
    folder.json(&format!("curve Bernstein(degree=1) {name} --through"))["length"].as_f64().unwrap()
}

#[test]
fn tables_keep_their_points_and_no_others() {
    for text in [
        "name,x,y\n\"gate\nnorth post\",0,0\nbend,3,4\nwell,6,8\n",
        "\"a\n1\";0;0\n\"b\n\n2\";3;4\n\"c\n3\";6;8\n",
        "x,y,remark\n0,0,\"see\n1,2\"\n3,4,b\n6,8,c\n",
        "name,x,y\na,0,0\nb,3,4\nc,6,8\nTotal,9,12\nAVERAGE:,3,4\n",
        "name,x,y\na,0,0\nb,3,4\nTotal station,6,8\n",
        "E387\n0 0\n3 4\n6 8\n",
        "S1223 RTL\n0 0\n3 4\n6 8\n",
        "20-32C\n0 0\n3 4\n6 8\n",
        "e387 (9.06%)\n0 0\n3 4\n6 8\n",
        "CONE\n3. 3.\n\n0 0\n2 1.5\n4 3\n\n0 0\n2 -1.5\n4 -3\n",
    ] {
        assert!((length("a.csv", text) - 10.0).abs() < 1e-12, "{text}");
    }
}

#[test]
fn lengths_may_be_in_rem_and_q_and_another_unit_is_named() {
    let square = |root: &str, side: &str| {
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" {root}><g font-size="99"><rect width="{side}" height="{side}"/></g></svg>"#
        )
    };
    for (root, side, pixels) in
        [("", "2rem", 32.0), (r#"font-size="10""#, "2REM", 20.0), ("", "101.6Q", 96.0)]
    {
        assert!((length("a.svg", &square(root, side)) - 4.0 * pixels).abs() < 1e-9, "{side}");
    }
    Folder::with(&[("a.svg", &square("", "5vw"))]).refuses(
        "elastica a.svg --tolerance 1",
        1,
        "the unit `vw` is not supported",
    );
}
