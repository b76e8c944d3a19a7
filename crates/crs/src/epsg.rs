//! Look-ups in the tables that `data/tables.py` draws from the EPSG dataset.

use std::collections::HashMap;
use std::sync::LazyLock;

use crate::definition::Definition;
use crate::units::plain;

const SYSTEM_ROWS: &str = include_str!("../data/systems.txt");

static SYSTEMS: LazyLock<HashMap<u32, &str>> = LazyLock::new(|| rows(SYSTEM_ROWS).collect());
/// The geographic systems that bear each name, or whose datum does.
static DATUMS: LazyLock<HashMap<String, Vec<u32>>> = LazyLock::new(|| {
    let mut datums = HashMap::<_, Vec<_>>::new();
    // A datum that is "not specified" names only an ellipsoid.
    let named = rows(include_str!("../data/datums.txt"));
    for (code, names) in named.filter(|row| !row.1.contains("Not specified")) {
        names.split('|').for_each(|name| datums.entry(datum_key(name)).or_default().push(code));
    }
    datums
});
/// The projected systems whose shifts are not those of their datum.
static EXCEPTIONS: LazyLock<Vec<u32>> = LazyLock::new(|| {
    let own =
        rows(SYSTEM_ROWS).filter(|(_, row)| row.starts_with("+base=") && row.contains("+shifts="));
    own.map(|(code, _)| code).collect()
});

fn rows(table: &str) -> impl Iterator<Item = (u32, &str)> {
    let rows = table.lines().filter_map(|line| line.split_once('|'));
    rows.filter_map(|(code, text)| Some((code.parse().ok()?, text)))
}

/// The system with this code, unless it is unknown or has only heights.
pub(crate) fn definition(code: u32) -> Option<Definition> {
    let mut own = Definition::parse(SYSTEMS.get(&code)?);
    own.get("proj")?;
    let Some(base) = own.remove("base") else { return Some(own) };
    // Where a datum has rival shifts, PROJ's choice may depend on the projection's area.
    let shifts = own.remove("shifts");
    let mut whole = own.on_datum_of(&definition(base.parse().ok()?)?);
    if let Some(shifts) = shifts {
        whole.set("shifts", shifts);
    }
    Some(whole)
}

/// The code of the geographic system that a projected one is built on.
pub(crate) fn base(code: u32) -> Option<u32> {
    Definition::parse(SYSTEMS.get(&code)?).get("base")?.parse().ok()
}

/// The codes of the projected systems on this datum whose shifts are not the datum's own.
pub(crate) fn exceptions(datum: &Definition) -> impl Iterator<Item = u32> {
    let is_on_datum = |code: &u32| {
        let base = base(*code).and_then(definition);
        base.is_some_and(|base| ["shifts", "pm"].iter().all(|key| base.get(key) == datum.get(key)))
    };
    EXCEPTIONS.iter().copied().filter(is_on_datum)
}

/// The systems on the same geographic system as this one, that keep its shifts.
pub(crate) fn ordinary_siblings(code: u32) -> impl Iterator<Item = Definition> {
    let start = format!("+base={} ", base(code).unwrap_or(0));
    let rows = rows(SYSTEM_ROWS).filter(move |(_, row)| row.starts_with(&start));
    rows.filter(|(_, row)| !row.contains("+shifts=")).filter_map(|(code, _)| definition(code))
}

/// The metres in the unit of the vertical system with this code.
pub(crate) fn height_unit_m(code: u32) -> Option<f64> {
    Definition::parse(SYSTEMS.get(&code)?).number("vto_meter")
}

/// Each list of shifts, a row at a time: its code, the box in which the row holds, and its Helmert
/// parameters.
pub(crate) fn shifts() -> impl Iterator<Item = (u32, [f64; 4], &'static str)> {
    rows(include_str!("../data/shifts.txt")).filter_map(|(code, row)| {
        let (area, helmert) = row.split_once('|')?;
        let area: Vec<f64> = area.split(',').flat_map(str::parse).collect();
        Some((code, area.try_into().ok()?, helmert))
    })
}

/// The geographic systems with this name, or on the datum with this name or with a code such as
/// `EPSG:6277`.
pub(crate) fn datums_named(name: &str) -> impl Iterator<Item = Definition> + use<> {
    DATUMS.get(&datum_key(name)).into_iter().flatten().copied().filter_map(definition)
}

fn datum_key(name: &str) -> String {
    let name = name.strip_prefix("D_").or(name.strip_prefix("GCS_")).unwrap_or(name);
    plain(name).replace("datum", "").replace("ensemble", "")
}
