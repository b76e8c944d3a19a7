//! Plan files.

use std::path::Path;

use meshbeam_catalogue::Plan;
use meshbeam_catalogue::plan::NamedDesign;
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::Value;

use crate::error::{InputError, Log};
use crate::plan::{indented_json, not_a_plan, plan_text};
use crate::version;

/// A plan's file. Nothing in it is to be trusted until the checker has passed its design.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SavedPlan {
    /// Its sectors and connections, and the demands that it sets aside.
    pub design: NamedDesign,
    /// The cost that it claims.
    pub cost: Option<f64>,
    /// The scale that it claims.
    pub scale: Option<f64>,
}

/// Reads a plan. It needs only `connections`, and `sectors` if it has any.
///
/// # Errors
/// If the file is not a plan with products, or is of a newer format.
pub fn read_plan(path: &Path) -> Result<SavedPlan, InputError> {
    #[derive(Deserialize)]
    struct Head {
        format: Option<f64>,
        cost: Option<Value>,
        scale: Option<Value>,
        connections: Option<IgnoredAny>,
    }

    Log::gather(|log| {
        let (file, text) = plan_text(path, log)?;
        let unreadable = |error| not_a_plan(&error, &text, &file);
        let head: Head = serde_json::from_str(&text).map_err(unreadable)?;
        head.format.map_or(Ok(()), |format| version::check(format, &file))?;
        if head.connections.is_none() {
            let cause = "the scenario has products, but this file lists no connections";
            return Err(file.fault(cause, "give a plan that was made for this scenario").into());
        }
        let [cost, scale] = [head.cost, head.scale].map(|claim| claim?.as_f64());
        Ok(SavedPlan { design: serde_json::from_str(&text).map_err(unreadable)?, cost, scale })
    })
}

/// A plan as indented JSON that ends in a newline. Numbers keep their full precision.
pub fn plan_json(plan: &Plan) -> String {
    indented_json(plan)
}
