//! How to plan.

use anyhow::{Result, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use meshbeam::milp::Formulation;
use meshbeam::{Method, Options, Placement, Solver, catalogue};

use super::iilsa::IilsaFlags;
use super::non_negative;
use crate::terminal;

const METHODS: [Method; 4] = [Method::Search, Method::Exact, Method::Iilsa, Method::Ils];
const PLACEMENTS: [Placement; 2] = [Placement::Joint, Placement::Gradual];
pub(crate) const FORMULATIONS: [Formulation; 2] = [Formulation::Compact, Formulation::Paper];

#[derive(clap::Args)]
#[command(next_help_heading = "Method")]
pub(crate) struct MethodFlags {
    /// search is fast, exact proves how good a plan is, and iilsa and ils are the paper's
    #[arg(long, default_value = "search", value_parser = one_of(&METHODS))]
    method: Method,
    /// Place optical links with the routes, or one by one at the bottleneck [default: gradual for
    /// iilsa and ils, else joint]
    #[arg(long, value_parser = one_of(&PLACEMENTS))]
    placement: Option<Placement>,
    /// The solver behind exact, iilsa and ils [default: the best one built in]
    #[arg(long, value_parser = ["scip", "highs", "microlp"])]
    solver: Option<String>,
    /// How exact writes the problem down; paper is the far slower reference [default: compact]
    #[arg(long, value_parser = one_of(&FORMULATIONS))]
    formulation: Option<Formulation>,
    /// Leave exact's solver to itself, with no plan from the search, as a baseline
    #[arg(long, conflicts_with = "effort")]
    no_start: bool,
    /// Search for this multiple of the usual work; unlike a time limit, it repeats exactly
    #[arg(long, value_name = "FACTOR", value_parser = non_negative, allow_negative_numbers = true)]
    effort: Option<f64>,
    #[command(flatten)]
    iilsa: IilsaFlags,
}

impl MethodFlags {
    /// Warns of each flag that the method has no use for. `links_are_fixed` is `--fso-links` or
    /// `--keep`.
    pub(crate) fn options(&self, links_are_fixed: bool) -> Result<Options> {
        let method = self.method;
        let idle = |flag: &str, given: bool, users: &[Method]| {
            if given && !users.contains(&method) {
                terminal::warn(format_args!("{flag} has no effect on --method {method}"));
            }
        };
        let solving = [Method::Exact, Method::Iilsa, Method::Ils];
        idle("--solver", self.solver.is_some(), &solving);
        idle("--effort", self.effort.is_some(), &[Method::Search, Method::Exact]);
        idle("--formulation", self.formulation.is_some(), &solving);
        idle("--no-start", self.no_start, &solving);
        if links_are_fixed && self.placement.is_some() {
            terminal::warn("--placement has no effect, since the optical links are kept");
        }

        let mut options = Options::default();
        options.method = method;
        options.placement = self.placement.filter(|_| !links_are_fixed);
        options.effort = self.effort;
        options.formulation = self.formulation.unwrap_or_default();
        options.solver_alone = self.no_start;
        if let Some(name) = &self.solver {
            options.solver = Solver::named(name)?;
        }
        self.iilsa.apply(&mut options, links_are_fixed);
        Ok(options)
    }

    /// The options for a scenario with products.
    pub(crate) fn catalogue_options(&self) -> Result<catalogue::Options> {
        let (paper, method) = (self.options(false)?, self.method);
        ensure!(
            matches!(method, Method::Search | Method::Exact),
            "--method {method} is the paper's, and knows one free radio and no prices; \
             the scenario has products, so use --method search or exact"
        );
        let is_exact = method == Method::Exact;
        let idle = [
            ("--placement", self.placement.is_some()),
            ("--formulation", is_exact && self.formulation.is_some()),
            ("--no-start", is_exact && self.no_start),
        ];
        for (flag, _) in idle.into_iter().filter(|flag| flag.1) {
            terminal::warn(format_args!("{flag} has no effect on a scenario with products"));
        }
        let mut options = catalogue::Options::default();
        (options.solver, options.effort) = (is_exact.then_some(paper.solver), self.effort);
        Ok(options)
    }

    /// For a run that plans nothing, and says why.
    pub(crate) fn warn_if_given(&self, why: &str) {
        let given = [
            self.method != Method::Search,
            self.placement.is_some(),
            self.solver.is_some(),
            self.formulation.is_some(),
            self.no_start,
            self.effort.is_some(),
            self.iilsa != IilsaFlags::default(),
        ];
        if given.contains(&true) {
            terminal::warn(format_args!("the method's flags have no effect, since {why}"));
        }
    }
}

/// Accepts the names that these values display as.
pub(crate) fn one_of<T>(values: &'static [T]) -> impl TypedValueParser<Value = T>
where
    T: ToString + Copy + Send + Sync,
{
    PossibleValuesParser::new(values.iter().map(T::to_string)).try_map(|name| {
        values.iter().copied().find(|value| value.to_string() == name).ok_or("unknown name")
    })
}
