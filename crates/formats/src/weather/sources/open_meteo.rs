//! Open-Meteo's CSV, xlsx and JSON. Its headings state their units.

use serde_json::Value;

use super::Source;
use crate::error::{Fault, Location};
use crate::input::json;
use crate::limits;
use crate::table::heading;
use crate::weather::columns::{Columns, Header};
use crate::weather::quantity;
use crate::weather::reading::{Cells, Reading};
use crate::weather::time::{self, Stamp};

pub(super) const SOURCE: Source = Source { headings: &[], claim };

const NO_VISIBILITY: &str =
    "Open-Meteo's reanalysis archive has none, so download from its historical forecasts";
const SEVERAL_MODELS: &str = "the download holds several weather models, so ask for one, or delete \
                              one model's name from its headings";
const VARIABLES: [&str; 5] = ["visibility", "precipitation", "rain", "showers", "weather_code"];

fn claim(header: &Header, columns: &mut Columns) {
    if let Some(location) = header.first(&["locationid"]).filter(|&column| column == 0)
        && header.first(&["time"]) == Some(1)
    {
        columns.station = Some(location);
    }
    if header.first(&["visibilityundefined"]).is_some() {
        columns.visibility_remedy = Some(NO_VISIBILITY);
    }
    // With several models, each heading has one's name, as in "visibility_gfs_seamless (m)".
    let is_of_a_model =
        |name: &&String| name.to_lowercase().starts_with("visibility_") && name.ends_with(')');
    if header.headings().iter().filter(is_of_a_model).count() > 1 {
        columns.visibility_remedy = Some(SEVERAL_MODELS);
    }
    // Its "rain" leaves out the showers. Its "precipitation" has both, and is preferred.
    let showers = header.first(&["showersmm", "showersinch"]);
    if showers.is_some() && header.first(&["precipitationmm", "precipitationinch"]).is_none() {
        columns.layout.extra.extend(showers);
        columns.read = read_with_showers;
    }
    if let Some(column) = header.first(&["time"]).filter(|&time| holds_unix_times(header, time)) {
        (columns.time, columns.parse_time) = (vec![column], unix_time);
    }
}

/// From 2030 on, a count of seconds could pass for YYYYMMDDHH, but not in every row.
fn holds_unix_times(header: &Header, column: usize) -> bool {
    let is_seconds =
        |text: &str| text.len() == 10 && text.parse().is_ok_and(|s: u64| s.is_multiple_of(900));
    header.sample(column).is_some_and(|first| is_seconds(&first))
        && header.any(column, |text| is_seconds(text) && time::parse(text).is_none())
}

fn read_with_showers(cells: &Cells) -> Result<Reading, Fault> {
    let mut reading = cells.plain()?;
    for text in cells.extra() {
        if let Some(showers) = cells.rain_amount(text)? {
            reading.rain = Some(reading.rain.unwrap_or(0.0) + showers);
        }
    }
    Ok(reading)
}

fn unix_time(parts: &[&str]) -> Option<Stamp> {
    time::parse(&format!("{}000", parts.first()?))
}

/// A CSV download has a block for the location, and one each for current, hourly and daily values.
/// This keeps the longest that has visibility, and blanks the others so that rows keep their
/// numbers.
pub(super) fn main_block(text: &str) -> Option<String> {
    if !text.lines().take(5).any(|line| line.to_lowercase().contains("utc_offset_seconds")) {
        return None;
    }
    let keys = |line: &str| line.split([',', ';', '\t', '|']).map(heading::key).collect::<Vec<_>>();
    let lines: Vec<_> = text.lines().collect();
    let is_header = |line: &str| {
        line.contains(['t', 'T']) && keys(line).iter().take(2).any(|key| key == "time")
    };
    let mut starts: Vec<_> = (0..lines.len()).filter(|&line| is_header(lines[line])).collect();
    // Downloads that were joined end to end repeat one header, and all of their blocks count.
    starts.push(lines.len());
    let has_visibility = |line| keys(line).iter().any(|key| quantity::visibility(key).is_some());
    let blocks = || starts.windows(2).map(|pair| pair[0]..pair[1]);
    let longest = blocks().filter(|block| has_visibility(lines[block.start]));
    let header = lines[longest.max_by_key(ExactSizeIterator::len)?.start];
    let mut kept = vec![""; lines.len()];
    // A block of one row holds the current weather.
    let filled = |line: &&&str| line.contains(char::is_alphanumeric);
    let is_series = |block: &std::ops::Range<usize>| {
        starts.len() == 2 || lines[block.clone()].iter().filter(filled).count() > 2
    };
    for block in blocks().filter(|block| lines[block.start] == header).filter(is_series) {
        let is_data = |line: &usize| !lines[*line].to_lowercase().contains("utc_offset_seconds");
        block.take_while(is_data).for_each(|line| kept[line] = lines[line]);
    }
    Some(kept.join("\n"))
}

/// The JSON download has a list of values for each variable, and their units apart.
pub(super) fn json_as_table(text: &str, file: &Location) -> Result<String, Fault> {
    json::check_nesting(text, file)?;
    let root: Value =
        serde_json::from_str(text).map_err(|error| json::syntax_fault(&error, text, file))?;
    let places = root.as_array().map_or(std::slice::from_ref(&root), Vec::as_slice);
    let first = places.first().unwrap_or(&root);
    let mut sections = ["hourly", "minutely_15"];
    sections.sort_by_key(|section| first[section]["visibility"].is_null());
    let Some(section) = sections.into_iter().find(|section| first[section]["time"].is_array())
    else {
        return Err(file.fault(
            "this JSON has no hourly values, as Open-Meteo's has",
            "download the record as CSV",
        ));
    };
    let units = &first[format!("{section}_units")];
    let names = first[section].as_object().into_iter().flat_map(|variables| variables.keys());
    let names = names.filter(|name| VARIABLES.iter().any(|known| name.starts_with(known)));
    let names: Vec<_> = names.take(limits::KNOWN_COLUMNS).collect();
    let mut table = String::from("location_id,time");
    for name in &names {
        let unit = units[name].as_str().unwrap_or_default();
        table += &format!(",{}", Value::from(format!("{name} ({unit})")));
    }
    for (id, place) in places.iter().enumerate() {
        let id = if places.len() > 1 { id.to_string() } else { String::new() };
        let series = &place[section];
        for (row, time) in series["time"].as_array().into_iter().flatten().enumerate() {
            table += &format!("\n{id},{time}");
            table.extend(names.iter().map(|name| format!(",{}", series[name][row])));
        }
    }
    Ok(table)
}
