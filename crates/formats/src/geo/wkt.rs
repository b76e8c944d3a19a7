//! Geometry as well-known text, such as `POINT (9.2 47.1)`, and as PostGIS extends it.
//!
//! The `wkt` crate refuses PostGIS's `POINT (9.2 47.1 30)`, passes over text after a geometry, and
//! has no limit on nesting.

use super::feature::{Shapes, Vertex};
use crate::limits;
use crate::table::number::plain;

const KINDS: [&str; 7] = [
    "POINT",
    "LINESTRING",
    "POLYGON",
    "MULTIPOINT",
    "MULTILINESTRING",
    "MULTIPOLYGON",
    "GEOMETRYCOLLECTION",
];

/// The kind of geometry that the text starts with, in capitals.
pub(crate) fn kind(text: &str) -> Option<&'static str> {
    let text = split_srid(text).1.trim_start();
    let starts = |kind: &&str| text.get(..kind.len()).is_some_and(|s| s.eq_ignore_ascii_case(kind));
    KINDS.into_iter().find(starts)
}

/// The EPSG code of a prefix such as `SRID=3857;`, and the rest.
pub(crate) fn split_srid(text: &str) -> (Option<&str>, &str) {
    let prefix = text.get(..5).filter(|prefix| prefix.eq_ignore_ascii_case("SRID="));
    match prefix.and_then(|_| text[5..].split_once(';')) {
        Some((code, rest)) => (Some(code.trim()), rest),
        None => (None, text),
    }
}

/// Whether text that could not be parsed has enough collections to pass the limit on nesting.
pub(crate) fn is_too_deep(text: &str) -> bool {
    text.to_ascii_uppercase().matches("GEOMETRYCOLLECTION").count() > limits::NESTING
}

/// The points and lines. Polygons are checked, and left out.
pub(crate) fn parse(text: &str) -> Option<Shapes> {
    let text = plain(split_srid(text).1).to_ascii_uppercase();
    let (mut parser, mut shapes) = (Parser(&text), Shapes::default());
    parser.geometry(&mut shapes, 0)?;
    parser.0.trim().is_empty().then_some(shapes)
}

struct Parser<'a>(&'a str);

impl Parser<'_> {
    fn geometry(&mut self, shapes: &mut Shapes, depth: usize) -> Option<()> {
        let kind = KINDS.into_iter().find(|kind| self.eat(kind))?;
        // A third number is a height, unless it is marked as a measure.
        let has_z = self.eat("ZM") || self.eat("Z") || !self.eat("M");
        let line = |parser: &mut Self| parser.list(|parser| parser.vertex(has_z));
        match kind {
            "POINT" => shapes.points.extend(line(self).filter(|points| points.len() <= 1)?),
            "LINESTRING" => shapes.lines.extend(Some(line(self)?).filter(|line| !line.is_empty())),
            "MULTIPOINT" => shapes.points.extend(self.list(|parser| {
                let is_bracketed = parser.eat("(");
                parser.vertex(has_z).filter(|_| !is_bracketed || parser.eat(")"))
            })?),
            "MULTILINESTRING" => shapes.lines.extend(self.list(line)?),
            "POLYGON" => drop(self.list(line)?),
            "MULTIPOLYGON" => drop(self.list(|parser| parser.list(line))?),
            _ if depth == limits::NESTING => return None,
            _ => drop(self.list(|parser| parser.geometry(shapes, depth + 1))?),
        }
        Some(())
    }

    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        let mut items = Vec::new();
        if self.eat("EMPTY") {
            return Some(items);
        }
        let mut has_more = self.eat("(");
        while has_more {
            items.push(item(self)?);
            has_more = self.eat(",");
        }
        (!items.is_empty() && self.eat(")")).then_some(items)
    }

    fn vertex(&mut self, has_z: bool) -> Option<Vertex> {
        let (numbers, rest) = self.0.split_at(self.0.find([',', ')'])?);
        self.0 = rest;
        let number = |word: &str| word.parse().ok().filter(|value: &f64| value.is_finite());
        let numbers: Vec<_> = numbers.split_whitespace().map(number).collect::<Option<_>>()?;
        let vertex = Vertex::of(&numbers).filter(|_| numbers.len() <= 4)?;
        Some(Vertex { z: vertex.z.filter(|_| has_z), ..vertex })
    }

    fn eat(&mut self, word: &str) -> bool {
        self.0.trim_start().strip_prefix(word).map(|rest| self.0 = rest).is_some()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_a_point_reads_the_same() {
        for (text, z) in [
            ("POINT (9.2 47.1)", None),
            ("SRID=4326;point(9.2 47.1 30)", Some(30.0)),
            ("PointZ (9.2 47.1 30)", Some(30.0)),
            ("POINT M (9.2 47.1 30)", None),
            ("MULTIPOINT ((9.2 47.1))", None),
            ("MULTIPOINT ZM (9.2 4.71e1 30 1)", Some(30.0)),
            ("GEOMETRYCOLLECTION (POLYGON ((0 0, 1 1, 0 0)), POINT (9.2 47.1))", None),
        ] {
            assert_eq!(parse(text).unwrap().points, [Vertex { x: 9.2, y: 47.1, z }], "{text}");
        }
    }

    #[test]
    fn doubtful_text_is_refused() {
        let deep = "GEOMETRYCOLLECTION(".repeat(100_000);
        for text in ["POINT (9,2 47,1)", "POINT (9.2)", "POINT (1 2) x", "POINT (1 nan)", &deep] {
            assert_eq!(parse(text), None);
        }
    }
}
