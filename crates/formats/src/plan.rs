//! Plan files.

use std::path::Path;

use meshbeam_network::Plan;
use serde::Deserialize;

use crate::error::{InputError, Location, Log};
use crate::input::{json, read_bytes, text};
use crate::output::json_text;
use crate::{limits, version};

/// Reads a plan. It needs only `format`, `scale`, `throughput_mbps` and `routes`, and nothing in
/// it is to be trusted until [`meshbeam_network::check`] has passed it.
///
/// # Errors
/// If the file is not a plan, or is of a newer format.
pub fn read_plan(path: &Path) -> Result<Plan, InputError> {
    #[derive(Deserialize)]
    struct Versioned {
        format: f64,
    }

    let file = Location::new(path.display());
    let text = text::decode(read_bytes(path, limits::PLAN_BYTES)?, &file, &mut Log::default())?;
    let remedy = "give a plan as meshbeam plan --json writes it";
    if !text.trim_start().starts_with(['{', '/']) {
        return Err(file.fault("this is not a plan, which is a JSON object", remedy).into());
    }
    json::check_nesting(&text, &file)?;
    let unreadable = |error: serde_json::Error| {
        if error.is_data() {
            file.line(error.line())
                .fault(format!("this is not a plan: {}", json::bare(&error)), remedy)
        } else {
            json::syntax_fault(&error, &text, &file)
        }
    };
    let Versioned { format } = serde_json::from_str(&text).map_err(unreadable)?;
    version::check(format, &file)?;
    Ok(serde_json::from_str(&text).map_err(unreadable)?)
}

/// A plan as indented JSON that ends in a newline. Numbers keep their full precision.
pub fn plan_json(plan: &Plan) -> String {
    json_text(serde_json::to_string_pretty(plan)) + "\n"
}
