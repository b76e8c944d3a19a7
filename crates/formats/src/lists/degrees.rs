//! A site's latitude or longitude, from one cell or from several.

use super::records::{Record, Records};
use super::vocabulary::{Field, Part};
use crate::error::Fault;
use crate::table::angle::{self, Axis};
use crate::table::number::{Unreadable, plain};
use crate::wording::quoted;

const NOT_A_HEMISPHERE: Unreadable = Unreadable {
    cause: "is not a hemisphere of this axis",
    remedy: "write N or S for the latitude, and E or W for the longitude",
};

pub(super) fn read(records: &Records, record: &Record, axis: Axis) -> Result<Option<f64>, Fault> {
    let has_hemispheres = records.has(Field::Part(axis, Part::Hemisphere));
    let field = Field::degrees(axis);
    let Some(first) = record.parse(field, |text| angle::parse(text, axis))? else {
        return Ok(None);
    };
    let text = record.text(field).unwrap_or_default();
    let degrees = with_minutes(records, record, axis, text, first)?;
    let is_signed = degrees.is_sign_negative() || text.contains(['N', 'E', 'n', '+']);
    let is_negative = record.parse(Field::Part(axis, Part::Hemisphere), |text| match text {
        "+" | "1" | "+1" => Ok(false),
        "-" | "-1" => Ok(true),
        _ => angle::compass(text)
            .filter(|(of, _)| *of == axis)
            .map(|(_, is_negative)| is_negative)
            .ok_or(NOT_A_HEMISPHERE),
    })?;
    match is_negative {
        None if has_hemispheres && !is_signed => Err(record.at.fault(
            format!("the hemisphere of {} is empty", quoted(text)),
            NOT_A_HEMISPHERE.remedy,
        )),
        Some(is_negative) if is_signed && is_negative != degrees.is_sign_negative() => {
            let cause = format!("the sign of {} is not that of its hemisphere", quoted(text));
            Err(record.at.fault(cause, "correct one of them"))
        }
        Some(true) => Ok(Some(-degrees.abs())),
        _ => Ok(Some(degrees)),
    }
}

fn with_minutes(
    records: &Records,
    record: &Record,
    axis: Axis,
    text: &str,
    degrees: f64,
) -> Result<f64, Fault> {
    let parts = [Part::Minutes, Part::Seconds].map(|part| record.text(Field::Part(axis, part)));
    let fault = |cause: &str, remedy: &str| {
        let cells: Vec<_> =
            [text].into_iter().chain(parts.map(Option::unwrap_or_default)).collect();
        record.at.fault(format!("{} {cause}", quoted(cells.join(" ").trim_end())), remedy)
    };
    // Only a number with decimals can do without the parts that other rows have.
    let lacks = |part| {
        records.has(Field::Part(axis, part)) && record.text(Field::Part(axis, part)).is_none()
    };
    let is_whole =
        |text: &str| text.trim_start_matches('-').bytes().all(|byte| byte.is_ascii_digit());
    if (lacks(Part::Minutes) && is_whole(text))
        || (lacks(Part::Seconds) && parts[0].is_some_and(is_whole))
    {
        return Err(fault("lacks its minutes or seconds", "fill them in, even if they are 0"));
    }
    if parts == [None; 2] {
        return Ok(degrees);
    }
    let unreadable = || {
        fault(
            "is not degrees, minutes and seconds",
            "give minutes and seconds from 0 to under 60, and the sign with the degrees",
        )
    };
    let minutes = plain(parts[0].ok_or_else(unreadable)?);
    let seconds = plain(parts[1].unwrap_or_default());
    let is_negative = degrees.is_sign_negative();
    if !is_negative && [&minutes, &seconds].iter().any(|part| part.starts_with('-')) {
        return Err(unreadable());
    }
    // The last cell may end in a compass letter.
    let rest = angle::parse(&format!("0 {minutes} {seconds}"), axis).map_err(|_| unreadable())?;
    if degrees.fract() == 0.0 {
        let size = degrees.abs() + rest.abs();
        let is_lettered_negative = rest.is_sign_negative();
        return Ok(if is_negative || is_lettered_negative { -size } else { size });
    }
    if (degrees.fract().abs() - rest.abs()).abs() > 1.0 / 60.0 {
        let remedy = "give whole degrees, or delete the columns of minutes and seconds";
        return Err(fault("has decimal degrees, and minutes that disagree with them", remedy));
    }
    Ok(degrees)
}
