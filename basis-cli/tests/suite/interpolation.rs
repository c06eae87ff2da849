//! `basis curve` through and near points, and what it writes of awkward curves.

use crate::support::Folder;

const CUBE: &str = "t,x,y\n0,0,0\n1,1,1\n2.5,2.5,15.625\n3,3,27\n4,4,64\n";
const STEP: &str = "t,x,y\n0,0,20\n3600,3600,20\n3601,3601,25\n7200,7200,25.5\n";

#[track_caller]
fn assert_point(folder: &Folder, arguments: &str, wanted: [f64; 2]) {
    let point = &folder.json(arguments)["at"][0]["point"];
    assert!(
        (0..2).all(|axis| (point[axis].as_f64().unwrap() - wanted[axis]).abs() < 1e-9),
        "{arguments}: {point}"
    );
}

#[test]
fn the_points_of_a_cubic_give_that_cubic() {
    let folder = Folder::with(&[("a.csv", CUBE)]);
    for (options, wanted) in [
        ("--through --ends not-a-knot --at 2", [2.0, 8.0]),
        ("--through --start-tangent 1,0 --end-second 0,24 --at 2", [2.0, 8.0]),
        ("--fit 2 --at 2", [2.0, 8.0]),
        ("--fit 1 --at -2 --beyond extend", [-2.0, -8.0]),
        ("--fit 1 --at 5 --beyond tangent", [5.0, 112.0]),
        ("--fit 1 --at 6 --beyond wrap", [2.0, 8.0]),
        ("--fit 2 --reverse --raise-degree 5 --transform 0,1,0,-1,0,10 --at 1", [27.0, 7.0]),
    ] {
        assert_point(&folder, &format!("curve Bernstein(degree=3) a.csv {options}"), wanted);
    }
    folder.refuses("curve Cubic a.csv --through --at 5", 1, "--beyond");
    folder.refuses("curve Cubic a.csv --through --end-tangent 1", 2, "needs 2 coordinates");
    folder.refuses("curve Cubic a.csv --through --spline closed", 1, "repeat the first point");
    folder.refuses("curve Rope a.csv --through --monotone", 2, "name the basis Cubic");
    folder.refuses("curve Cubic a.csv --reverse", 2, "need --through");
    folder.refuses("eval Bernstein(3)", 2, "Bernstein(degree=N)");
    assert!(folder.output("check Bernstein(degree=2)").contains("b0, b1, b2"));
    folder.write("a.csv", CUBE.replace("3,3", "2,3"));
    folder.refuses("curve Cubic a.csv --through", 1, "a.csv:5: this t is not above");
}

#[test]
fn keep_shape_says_where_it_overshoots_and_monotone_does_not() {
    let folder = Folder::with(&[("a.csv", STEP)]);
    let said = folder.run("curve Tension a.csv --through --keep-shape").err;
    assert!(
        said.contains("a.csv:2: between this point and the next, y overshoots by")
            && said.contains("--monotone"),
        "{said}"
    );
    let bounds = &folder.json("curve Cubic a.csv --through --monotone")["bounds"];
    assert_eq!([&bounds["min"][1], &bounds["max"][1]], [20.0, 25.5]);
}

#[test]
fn a_jump_cuts_what_is_written() {
    let folder = Folder::with(&[("a.csv", "0,0\n1,1\n2,0\n5,5\n6,6\n7,5\n")]);
    for basis in ["Bernstein(degree=2)", "Trig2"] {
        let command = format!("curve {basis} a.csv --knot-vector 0,0,0,1,1,1,2,2,2");
        folder.output(&format!("{command} -o a.svg -o a.dxf"));
        folder.output(&format!("{command} --polyline -o b.dxf"));
        assert_eq!(folder.read("a.svg").matches("<path d=\"M").count(), 2);
        assert_eq!(
            [
                folder.read("a.dxf").matches("AcDbSpline").count(),
                folder.read("b.dxf").matches("AcDbPolyline").count()
            ],
            [2, 2]
        );
    }
    folder.refuses("curve Cubic a.csv --knot-vector 0,0,0,1,2,3,3,3", 1, "Rhino");
}

#[test]
fn a_dxf_spline_keeps_within_autocads_limits() {
    let rows = |count: u32| (0..count).map(|index| format!("{index},{}\n", index % 2)).collect::<String>();
    let folder = Folder::with(&[("long.csv", &rows(32_770)), ("short.csv", &rows(13))]);
    let numbers = |code: &str| -> Vec<u32> {
        let text = folder.read("a.dxf");
        let lines: Vec<&str> =
            text[text.find("AcDbSpline").unwrap()..].lines().skip(1).map(str::trim).collect();
        lines
            .chunks(2)
            .take_while(|pair| pair[1] != "ENDSEC")
            .filter(|pair| pair[0] == code)
            .map(|pair| pair[1].parse().unwrap())
            .collect()
    };
    assert!(folder.run("curve Bernstein(degree=1) long.csv --through -o a.dxf").err.contains("in 2 parts"));
    assert_eq!((numbers("72"), numbers("73")), (vec![32_767, 8], vec![32_765, 6]));
    assert!(folder.run("curve Bernstein(degree=12) short.csv -o a.dxf").err.contains("no degree above 11"));
    assert_eq!(numbers("71"), [3]);
}

#[test]
fn a_sweep_names_its_functions() {
    let picture = Folder::with(&[]).output("plot RationalQuadratic --sweep w=1,2");
    assert!(["r0", "r1", "r2", "w = 2"].iter().all(|name| picture.contains(&format!(">{name}<"))));
}

#[test]
fn parameters_without_smooth_b_splines_are_named_as_the_cause() {
    let spec = "basis Han { param l = 0 where -1 <= l <= 1; let s = sin(pi * t / 2); let c = cos(pi * t / 2);
        define { a(t) = (1 - s)^2 * (1 - l * s); b(t) = s * (1 - s) * (2 + l * (1 - s)); e(t) = b(1 - t); f(t) = a(1 - t); } }";
    let folder = Folder::with(&[("a.csv", CUBE), ("han.basis", spec)]);
    assert_point(&folder, "curve han.basis a.csv --through --set l=0.5 --at 3", [3.0, 27.0]);
    folder.refuses("curve han.basis a.csv --through --set l=-0.7", 1, "try other parameters");
}
