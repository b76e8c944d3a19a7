//! CPLEX's LP format.

use std::io::{self, Write};

use super::Number;
use super::names::{Names, OBJECTIVE};
use crate::{Model, Relation, Sense};

/// Lines are broken after this many characters, well within every reader's limit.
const LINE: usize = 100;

pub(super) fn write(model: &Model, names: &Names, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "{}", if model.sense() == Sense::Maximise { "Maximize" } else { "Minimize" })?;
    let mut in_a_row = vec![false; names.columns.len()];
    model.rows().flat_map(|row| row.terms).for_each(|term| in_a_row[term.0.index()] = true);
    // Some readers know a variable only once the objective or a constraint has named it.
    let costs = model.columns().map(|column| column.cost).enumerate();
    expression(
        OBJECTIVE,
        costs.filter(|&(index, cost)| cost != 0.0 || !in_a_row[index]),
        names,
        out,
    )?;

    writeln!(out, "\nSubject To")?;
    for (row, name) in model.rows().zip(&names.rows) {
        expression(name, row.terms.iter().map(|term| (term.0.index(), term.1)), names, out)?;
        let relation = match row.relation {
            Relation::AtMost => "<=",
            Relation::AtLeast => ">=",
            Relation::Equal => "=",
        };
        writeln!(out, " {relation} {}", Number(row.limit))?;
    }

    let columns = || model.columns().zip(&names.columns);
    let binary =
        |column: &crate::Column<'_>| column.integer && (column.lower, column.upper) == (0.0, 1.0);
    writeln!(out, "Bounds")?;
    for (column, name) in columns().filter(|(column, _)| !binary(column)) {
        let (lower, upper) = (Number(column.lower), Number(column.upper));
        match (column.lower.is_finite(), column.upper.is_finite()) {
            (false, false) => writeln!(out, " {name} free")?,
            (true, false) if column.lower == 0.0 => {}
            (true, false) => writeln!(out, " {name} >= {lower}")?,
            (_, true) => writeln!(out, " {lower} <= {name} <= {upper}")?,
        }
    }
    for (section, binaries) in [("Binaries", true), ("Generals", false)] {
        let mut members = columns().filter(|(c, _)| c.integer && binary(c) == binaries).peekable();
        if members.peek().is_some() {
            writeln!(out, "{section}")?;
        }
        members.try_for_each(|(_, name)| writeln!(out, " {name}"))?;
    }
    writeln!(out, "End")
}

fn expression(
    label: &str,
    terms: impl Iterator<Item = (usize, f64)>,
    names: &Names,
    out: &mut impl Write,
) -> io::Result<()> {
    write!(out, " {label}:")?;
    let mut terms = terms.peekable();
    let placeholder = terms.peek().is_none().then_some((0, 0.0));
    let mut width = label.len();
    for (index, factor) in terms.chain(placeholder) {
        let (sign, name) = (if factor < 0.0 { '-' } else { '+' }, &names.columns[index]);
        let term = match factor.abs() {
            1.0 => format!(" {sign} {name}"),
            size => format!(" {sign} {} {name}", Number(size)),
        };
        if width + term.len() > LINE {
            write!(out, "\n  ")?;
            width = 0;
        }
        width += term.len();
        out.write_all(term.as_bytes())?;
    }
    Ok(())
}
