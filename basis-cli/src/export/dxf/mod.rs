//! DXF of AutoCAD 2000, with every table and block that readers insist on.
//!
//! It is written here because the `dxf` crate rounds to twelve decimals, leaves out what readers then have to repair,
//! and stamps each file with the time.

mod entity;

use std::fmt::{Display, Write};

use basis_core::nalgebra::{Point, Point3};

use crate::drawing::Units;
pub use entity::{Entity, Vertex};

/// The handles that others refer to. The rest are counted from `FIRST_FREE`.
const MODEL_SPACE: usize = 1;
const PAPER_SPACE: usize = 2;
const ROOT: usize = 3;
const GROUPS: usize = 4;
const PLOT_STYLES: usize = 5;
const PLOT_STYLE: usize = 6;
const FIRST_FREE: usize = 0x20;
const SPACES: [(&str, usize); 2] = [("*Model_Space", MODEL_SPACE), ("*Paper_Space", PAPER_SPACE)];

/// Pairs of lines: a group code, and its value.
struct Writer {
    text: String,
    next_handle: usize,
}

pub fn render(entities: &[Entity], units: Option<Units>) -> String {
    // DXF has no code for pixels.
    let (units, is_metric) = match units {
        Some(Units::In) => (1, Some(false)),
        Some(Units::Mm) => (4, Some(true)),
        Some(Units::Px) | None => (0, None),
    };
    let mut body = Writer { text: String::new(), next_handle: FIRST_FREE };
    body.section("CLASSES", |_| {});
    body.section("TABLES", Writer::tables);
    body.section("BLOCKS", Writer::blocks);
    body.section("ENTITIES", |writer| entities.iter().for_each(|entity| writer.entity(entity)));
    body.section("OBJECTS", Writer::objects);
    let mut file = Writer { text: String::new(), next_handle: body.next_handle };
    file.section("HEADER", |writer| {
        writer.put(9, "$ACADVER").put(1, "AC1015").put(9, "$DWGCODEPAGE").put(3, "ANSI_1252");
        writer.put(9, "$HANDSEED").handle(5, body.next_handle).put(9, "$INSUNITS").put(70, units);
        if let Some(is_metric) = is_metric {
            writer.put(9, "$MEASUREMENT").put(70, u8::from(is_metric));
        }
    });
    file.text += &body.text;
    file.put(0, "EOF");
    file.text
}

impl Writer {
    fn put(&mut self, code: u16, value: impl Display) -> &mut Self {
        _ = write!(self.text, "{code:3}\r\n{value}\r\n");
        self
    }

    /// The shortest text that reads back as the same number.
    fn real(&mut self, code: u16, value: f64) -> &mut Self {
        self.put(code, format_args!("{:?}", value + 0.0))
    }

    fn point<const D: usize>(&mut self, code: u16, point: &Point<f64, D>) -> &mut Self {
        point.iter().zip((code..).step_by(10)).fold(self, |writer, (&value, code)| writer.real(code, value))
    }

    fn handle(&mut self, code: u16, handle: usize) -> &mut Self {
        self.put(code, format_args!("{handle:X}"))
    }

    fn fresh_handle(&mut self) -> usize {
        self.next_handle += 1;
        self.next_handle - 1
    }

    fn section(&mut self, name: &str, contents: impl FnOnce(&mut Self)) {
        contents(self.put(0, "SECTION").put(2, name));
        self.put(0, "ENDSEC");
    }

    /// `records` pairs names with handles, where others refer to them. `fields` adds what each needs.
    fn table(&mut self, kind: &str, class: &str, records: &[(&str, Option<usize>)], fields: fn(&mut Self)) {
        let table = self.fresh_handle();
        self.put(0, "TABLE").put(2, kind).handle(5, table).handle(330, 0);
        self.put(100, "AcDbSymbolTable").put(70, records.len());
        let is_dimension_style = kind == "DIMSTYLE";
        if is_dimension_style {
            self.put(100, "AcDbDimStyleTable");
        }
        for &(name, handle) in records {
            let handle = handle.unwrap_or_else(|| self.fresh_handle());
            self.put(0, kind).handle(if is_dimension_style { 105 } else { 5 }, handle).handle(330, table);
            self.put(100, "AcDbSymbolTableRecord").put(100, format_args!("AcDb{class}TableRecord"));
            fields(self.put(2, name).put(70, 0));
        }
        self.put(0, "ENDTAB");
    }

    fn tables(&mut self) {
        self.table("VPORT", "Viewport", &[], |_| {});
        self.table(
            "LTYPE",
            "Linetype",
            &[("ByBlock", None), ("ByLayer", None), ("Continuous", None)],
            |writer| {
                writer.put(3, "").put(72, 65).put(73, 0).real(40, 0.0);
            },
        );
        self.table("LAYER", "Layer", &[("0", None)], |writer| {
            writer.put(62, 7).put(6, "Continuous").put(370, -3).handle(390, PLOT_STYLE);
        });
        self.table("STYLE", "TextStyle", &[("Standard", None)], |writer| {
            writer
                .real(40, 0.0)
                .real(41, 1.0)
                .real(50, 0.0)
                .put(71, 0)
                .real(42, 2.5)
                .put(3, "txt")
                .put(4, "");
        });
        self.table("VIEW", "View", &[], |_| {});
        self.table("UCS", "UCS", &[], |_| {});
        self.table("APPID", "RegApp", &[("ACAD", None)], |_| {});
        self.table("DIMSTYLE", "DimStyle", &[("Standard", None)], |_| {});
        self.table("BLOCK_RECORD", "Block", &SPACES.map(|(name, handle)| (name, Some(handle))), |_| {});
    }

    fn start_entity(&mut self, kind: &str, class: &str, owner: usize) -> &mut Self {
        let handle = self.fresh_handle();
        self.put(0, kind)
            .handle(5, handle)
            .handle(330, owner)
            .put(100, "AcDbEntity")
            .put(8, "0")
            .put(100, class)
    }

    fn blocks(&mut self) {
        for (name, owner) in SPACES {
            self.start_entity("BLOCK", "AcDbBlockBegin", owner).put(2, name).put(70, 0);
            self.point(10, &Point3::origin()).put(3, name).put(1, "");
            self.start_entity("ENDBLK", "AcDbBlockEnd", owner);
        }
    }

    fn entity(&mut self, entity: &Entity) {
        const RATIONAL: u8 = 4;
        const PLANAR: u8 = 8;
        match entity {
            Entity::Line([from, to]) => {
                self.start_entity("LINE", "AcDbLine", MODEL_SPACE).point(10, from).real(30, 0.0);
                self.point(11, to).real(31, 0.0);
            }
            Entity::Arc { centre, radius, start, sweep } => {
                let degrees = |angle: f64| angle.to_degrees().rem_euclid(360.0);
                self.start_entity("ARC", "AcDbCircle", MODEL_SPACE)
                    .point(10, centre)
                    .real(30, 0.0)
                    .real(40, *radius);
                self.put(100, "AcDbArc").real(50, degrees(*start)).real(51, degrees(start + sweep));
            }
            Entity::Circle { centre, radius } => {
                self.start_entity("CIRCLE", "AcDbCircle", MODEL_SPACE)
                    .point(10, centre)
                    .real(30, 0.0)
                    .real(40, *radius);
            }
            Entity::Polyline { vertices, is_closed } => {
                self.start_entity("LWPOLYLINE", "AcDbPolyline", MODEL_SPACE);
                self.put(90, vertices.len()).put(70, u8::from(*is_closed));
                for Vertex { point, bulge } in vertices {
                    self.point(10, point);
                    if *bulge != 0.0 {
                        self.real(42, *bulge);
                    }
                }
            }
            Entity::Spline { degree, knots, controls, weights } => {
                let is_planar = controls.iter().all(|control| control.z == 0.0);
                self.start_entity("SPLINE", "AcDbSpline", MODEL_SPACE);
                if is_planar {
                    self.point(210, &Point3::new(0.0, 0.0, 1.0));
                }
                self.put(70, RATIONAL * u8::from(weights.is_some()) + PLANAR * u8::from(is_planar));
                self.put(71, degree).put(72, knots.len()).put(73, controls.len()).put(74, 0);
                knots.iter().for_each(|&knot| _ = self.real(40, knot));
                for (index, control) in controls.iter().enumerate() {
                    self.point(10, control);
                    weights.iter().for_each(|weights| _ = self.real(41, weights[index]));
                }
            }
        }
    }

    fn dictionary(
        &mut self,
        kind: &str,
        handle: usize,
        owner: usize,
        entries: &[(&str, usize)],
    ) -> &mut Self {
        self.put(0, kind).handle(5, handle).handle(330, owner).put(100, "AcDbDictionary").put(281, 1);
        entries.iter().fold(self, |writer, &(name, entry)| writer.put(3, name).handle(350, entry))
    }

    fn objects(&mut self) {
        self.dictionary(
            "DICTIONARY",
            ROOT,
            0,
            &[("ACAD_GROUP", GROUPS), ("ACAD_PLOTSTYLENAME", PLOT_STYLES)],
        );
        self.dictionary("DICTIONARY", GROUPS, ROOT, &[]);
        self.dictionary("ACDBDICTIONARYWDFLT", PLOT_STYLES, ROOT, &[("Normal", PLOT_STYLE)]);
        self.put(100, "AcDbDictionaryWithDefault").handle(340, PLOT_STYLE);
        self.put(0, "ACDBPLACEHOLDER").handle(5, PLOT_STYLE).handle(330, PLOT_STYLES);
    }
}
