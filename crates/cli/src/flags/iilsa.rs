//! The flags of the paper's heuristics, and their trace.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result};
use meshbeam::formats::{Cell, OutputFile, csv_text, write_files};
use meshbeam::iilsa::Stage;
use meshbeam::{Instance, Method, Options};

use super::non_negative;
use crate::terminal;

const BOTH: [Method; 2] = [Method::Iilsa, Method::Ils];

#[derive(clap::Args, Default, PartialEq)]
#[command(next_help_heading = "IILSA and ILS")]
pub(crate) struct IilsaFlags {
    /// Iterations after each upgrade, the paper's K [default: 80]
    #[arg(long, value_name = "K")]
    iterations: Option<usize>,
    /// IILSA's first temperature, as a share of F [default: 0.025]
    #[arg(long, value_name = "SHARE", value_parser = non_negative, allow_negative_numbers = true)]
    temperature: Option<f64>,
    /// The factor by which the temperature falls in each iteration [default: 0.98]
    #[arg(long, value_name = "FACTOR", value_parser = fraction, allow_negative_numbers = true)]
    decay: Option<f64>,
    /// The most time for the exact method's plan before the first upgrade [default: 5]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    first_stage_limit: Option<Duration>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "IILSA and ILS")]
pub(crate) struct TraceFlag {
    /// Write F for each iteration to this CSV file
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
}

impl IilsaFlags {
    /// Warns of each flag that the method has no use for.
    pub(crate) fn apply(&self, options: &mut Options, links_are_fixed: bool) {
        let method = options.method;
        idle("--iterations", self.iterations.is_some(), method, &BOTH);
        idle("--temperature", self.temperature.is_some(), method, &[Method::Iilsa]);
        idle("--decay", self.decay.is_some(), method, &[Method::Iilsa]);
        idle("--first-stage-limit", self.first_stage_limit.is_some(), method, &BOTH);
        if links_are_fixed && self.first_stage_limit.is_some() && BOTH.contains(&method) {
            terminal::warn("--first-stage-limit has no effect, since kept links skip that stage");
        }
        let settings = &mut options.iilsa;
        settings.iterations = self.iterations.unwrap_or(settings.iterations);
        settings.temperature = self.temperature.unwrap_or(settings.temperature);
        settings.decay = self.decay.unwrap_or(settings.decay);
        options.first_stage_limit = self.first_stage_limit;
    }
}

impl TraceFlag {
    /// Fails now, and not after the run, if the file's folder cannot be written.
    pub(crate) fn prepare(&self, method: Method, inputs: &[PathBuf]) -> Result<()> {
        idle("--trace", self.trace.is_some(), method, &BOTH);
        if let Some(path) = self.trace.as_ref().filter(|_| BOTH.contains(&method)) {
            write_files(split(path)?.0, &[], inputs)?;
        }
        Ok(())
    }

    pub(crate) fn write(
        &self,
        instance: &Instance,
        stages: &[Stage],
        inputs: &[PathBuf],
    ) -> Result<()> {
        if let Some(path) = self.trace.as_ref().filter(|_| !stages.is_empty()) {
            let (folder, name) = split(path)?;
            write_files(folder, &[OutputFile::new(name, trace_csv(instance, stages))], inputs)?;
        }
        Ok(())
    }
}

fn trace_csv(instance: &Instance, stages: &[Stage]) -> String {
    let columns = [
        "fso_links",
        "iteration",
        "relaxed_scale",
        "rounded_scale",
        "accepted",
        "current_scale",
        "best_scale",
        "best_mbps",
    ];
    let rows = stages.iter().flat_map(|stage| {
        stage.trace.iter().enumerate().map(|(index, step)| -> Vec<Cell> {
            vec![
                stage.fso_links.len().into(),
                index.into(),
                step.relaxed_scale.into(),
                step.rounded_scale.into(),
                step.accepted.into(),
                step.current_scale.into(),
                step.best_scale.into(),
                (step.best_scale * instance.total_mbps()).into(),
            ]
        })
    });
    csv_text(&columns, rows)
}

/// A file's folder and name.
fn split(path: &Path) -> Result<(&Path, &str)> {
    let name = path.file_name().and_then(|name| name.to_str()).filter(|_| !path.is_dir());
    let name = name.with_context(|| {
        format!("--trace {}: this is not a file's name; give one such as trace.csv", path.display())
    })?;
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    Ok((folder.unwrap_or(Path::new(".")), name))
}

fn idle(flag: &str, given: bool, method: Method, users: &[Method]) {
    if given && !users.contains(&method) {
        terminal::warn(format_args!("{flag} has no effect on --method {method}"));
    }
}

fn fraction(text: &str) -> Result<f64, &'static str> {
    let number = non_negative(text).ok().filter(|&number| number <= 1.0);
    number.ok_or("give a number from 0 to 1, such as 0.98")
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    Ok(Duration::try_from_secs_f64(non_negative(text)?).unwrap_or(Duration::MAX))
}
