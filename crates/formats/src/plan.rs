//! Plan files.

use std::io::Write;
use std::path::Path;

use meshbeam_network::Plan;
use meshbeam_network::plan::{BoundScope, Details};
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use crate::error::{Fault, InputError, Location, Log};
use crate::input::{json, read_bytes, text};
use crate::output::text::json_text;
use crate::wording::{one_line, quoted};
use crate::{limits, version};

const GIVE_A_PLAN: &str = "give a plan as meshbeam plan --json writes it";

/// Reads a plan. It needs only `format`, `scale`, `throughput_mbps` and `routes`, and nothing in
/// it is to be trusted until [`meshbeam_network::check`] has passed it.
///
/// # Errors
/// If the file is not a plan, or is of a newer format.
pub fn read_plan(path: &Path) -> Result<Plan, InputError> {
    read_plan_with_warnings(path).map(|(plan, _)| plan)
}

/// As [`read_plan`], with a warning for each of the plan's details that was malformed or missing.
/// Such a detail is left empty, and the others are kept.
///
/// # Errors
/// As for [`read_plan`].
pub fn read_plan_with_warnings(path: &Path) -> Result<(Plan, Vec<String>), InputError> {
    Log::gather(|log| Ok((read(path, log)?, std::mem::take(&mut log.warnings))))
}

fn read(path: &Path, log: &mut Log) -> Result<Plan, InputError> {
    #[derive(Deserialize)]
    struct Head {
        format: f64,
        bound_scope: Option<IgnoredAny>,
    }

    let (file, text) = plan_text(path, log)?;
    let unreadable = |error| not_a_plan(&error, &text, &file);
    let Head { format, bound_scope } = serde_json::from_str(&text).map_err(unreadable)?;
    version::check(format, &file)?;
    let mut plan: Plan = serde_json::from_str(&text).map_err(unreadable)?;
    if plan.details.is_none() {
        let keys = serde_json::from_str(&text).map_err(unreadable)?;
        plan.details = sound_details(keys, &file, log);
    }
    // The first release wrote no `bound_scope`.
    let placement = plan.details.as_ref().and_then(|details| details.origin.placement.as_deref());
    if bound_scope.is_none() && placement == Some("fixed") {
        plan.bound_scope = BoundScope::Fixed;
    }
    Ok(plan)
}

pub(crate) fn plan_text(path: &Path, log: &mut Log) -> Result<(Location, String), InputError> {
    let file = Location::new(path.display());
    let text = text::decode(read_bytes(path, limits::PLAN_BYTES)?, &file, log)?;
    if !text.trim_start().starts_with(['{', '/']) {
        return Err(file.fault("this is not a plan, which is a JSON object", GIVE_A_PLAN).into());
    }
    json::check_nesting(&text, &file)?;
    Ok((file, text))
}

pub(crate) fn not_a_plan(error: &serde_json::Error, text: &str, file: &Location) -> Fault {
    if error.is_data() {
        let cause = format!("this is not a plan: {}", json::bare(error));
        file.line(error.line()).fault(cause, GIVE_A_PLAN)
    } else {
        json::syntax_fault(error, text, file)
    }
}

/// The details, without those that cannot be read. `None` for a plan from another tool, whose keys
/// only happen to share a few names with ours.
fn sound_details(keys: Map<String, Value>, file: &Location, log: &mut Log) -> Option<Details> {
    let empty = json!({
        "method": "", "seed": 0, "version": "", "sites": [], "links": [], "optical_links": [],
        "bottlenecks": [], "wider_paths": [], "fair_rates": [],
    });
    let required = empty.as_object()?;
    let missing: Vec<_> = required.keys().filter(|key| !keys.contains_key(*key)).cloned().collect();
    let is_ours = missing.len() * 2 < required.len();
    // The checker reads the fair rates, whoever wrote them.
    if !is_ours && !keys.contains_key("fair_rates") {
        return None;
    }
    let mut sound = empty.clone();
    for (key, value) in keys {
        let mut trial = empty.clone();
        trial[&key] = value;
        match Details::deserialize(&trial) {
            Ok(_) => sound[&key] = trial[&key].take(),
            Err(error) => {
                let (key, why) = (quoted(&key), one_line(&error.to_string(), 200));
                log.warn(
                    file,
                    format_args!("the plan's {key} is malformed ({why}), and is left out"),
                );
            }
        }
    }
    if is_ours && !missing.is_empty() {
        log.warn(file, format_args!("the plan's details lack {}", missing.join(", ")));
    }
    Details::deserialize(&sound).ok()
}

/// A plan as indented JSON that ends in a newline. Numbers keep their full precision.
pub fn plan_json(plan: &Plan) -> String {
    indented_json(plan)
}

pub(crate) fn indented_json(plan: &impl Serialize) -> String {
    json_text(|text| {
        serde_json::to_writer_pretty(&mut *text, plan)?;
        text.write_all(b"\n").map_err(serde_json::Error::io)
    })
}
