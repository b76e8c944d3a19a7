//! The whole problem as a mixed-integer programme, in either formulation.

mod compact;
mod decode;
mod layout;
mod paper;

use std::collections::BTreeMap;
use std::io::Write;

use meshbeam_network::{Control, Hop, Instance, Medium, Routing, connect};
use meshbeam_solver::{FileFormat, Model, Solution, Variable};

pub(crate) use layout::Limits;

use crate::decisions::Switches;
use crate::ledger::Ledger;
use crate::names::Names;
use crate::rows::Rows;
use crate::{Error, Formulation, Settings};
use layout::Layout;

/// Writes the programme for another solver to read.
///
/// The paper's programme maximises the throughput in Mbit/s. The compact one minimises the
/// congestion 1 / F, so the throughput is the sum of the served demands over its optimum.
///
/// # Errors
/// If the scenario has no plan, the programme is too large, or `out` fails.
pub fn export(
    instance: &Instance,
    settings: &Settings,
    format: FileFormat,
    out: impl Write,
) -> Result<(), Error> {
    let control = Control::default();
    let first = connect(instance, &control)?;
    // Any plan's throughput caps the congestion, which keeps the big-M terms small.
    let goal = match settings.formulation {
        Formulation::Compact if settings.constraints.is_empty() => {
            Goal::Reach(first.throughput_mbps(instance) * 0.999)
        }
        _ => Goal::Any { near_mbps: instance.total_mbps() },
    };
    let built =
        Programme::build(instance, settings, goal, Rows::default, Limits::EXPORT, &control)?;
    if let Some((mut model, programme)) = built {
        if settings.formulation == Formulation::Compact {
            model.minimise([(programme.objective, instance.total_mbps() / goal.unit_mbps())]);
        }
        model.write(format, out)?;
    }
    Ok(())
}

/// Which plans a programme holds.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Goal {
    /// All of them. The throughput given only sets the units.
    Any { near_mbps: f64 },
    /// Those with at least this throughput.
    Reach(f64),
}

/// What is needed to read a built programme's answers.
pub(crate) struct Programme<'a> {
    instance: &'a Instance,
    formulation: Formulation,
    goal: Goal,
    /// The congestion or the throughput.
    objective: Variable,
    /// For each commodity, the hops that it may take.
    steps: Vec<Vec<Step>>,
}

/// One commodity on one hop.
#[derive(Clone, Copy)]
struct Step {
    hop: Hop,
    /// Y: whether it takes the hop.
    taken: Variable,
    /// How much of it does, in any unit that is the same for the whole commodity.
    flow: Variable,
}

/// What a formulation hands back.
struct Parts {
    model: Model,
    objective: Variable,
    steps: Vec<Vec<Step>>,
    switches: Switches,
}

impl Goal {
    fn unit_mbps(self) -> f64 {
        match self {
            Self::Any { near_mbps: mbps } | Self::Reach(mbps) => mbps,
        }
    }

    /// The throughput that every plan held reaches.
    fn floor_mbps(self) -> f64 {
        match self {
            Self::Any { .. } => 0.0,
            Self::Reach(mbps) => mbps,
        }
    }
}

impl<'a> Programme<'a> {
    /// Gives `None` if told to stop meanwhile.
    pub(crate) fn build(
        instance: &'a Instance,
        settings: &Settings,
        goal: Goal,
        cuts: impl FnOnce() -> Rows,
        limits: Limits,
        control: &Control,
    ) -> Result<Option<(Model, Self)>, Error> {
        let formulation = settings.formulation;
        let Some(layout) = Layout::new(instance, formulation, goal, limits, control)? else {
            return Ok(None);
        };
        let mut parts = match formulation {
            Formulation::Compact => {
                compact::build(&layout, goal, &cuts(), settings.constraints.is_empty())
            }
            Formulation::Paper => paper::build(&layout, goal),
        };
        if !settings.constraints.is_empty() {
            switch_off_when_idle(instance, &mut parts);
            parts.switches.constrain(instance, &mut parts.model, &settings.constraints, false);
        }
        let Parts { model, objective, steps, .. } = parts;
        Ok(Some((model, Self { instance, formulation, goal, objective, steps })))
    }

    /// The routes of a solution. They are yet to be checked.
    pub(crate) fn routing(&self, solution: &Solution) -> Routing {
        let routes = self.instance.commodities().iter().zip(&self.steps);
        Routing {
            routes: routes
                .map(|(commodity, steps)| decode::paths(self.instance, commodity, steps, solution))
                .collect(),
        }
    }

    /// Turns the solver's bound on the objective into one on every plan, those left out included.
    pub(crate) fn record_bound(&self, bound: f64, ledger: &Ledger) {
        match (self.formulation, self.goal) {
            (Formulation::Paper, goal) => {
                ledger.record_bound((bound * (1.0 + 1e-6) + 1e-9).max(goal.floor_mbps()))
            }
            (Formulation::Compact, Goal::Reach(mbps)) => ledger.record_congestion(mbps, bound),
            // With no target the units may be far off. The first plan brings one.
            (Formulation::Compact, Goal::Any { .. }) => {}
        }
    }
}

/// On their own the switches only permit. A user's rule may also demand that one be on, and that
/// must then be true of the routes.
fn switch_off_when_idle(instance: &Instance, parts: &mut Parts) {
    let mut users = BTreeMap::<Variable, Vec<(Variable, f64)>>::new();
    for step in parts.steps.iter().flatten() {
        let arc = &instance.topology().arcs()[step.hop.arc];
        let switches = match step.hop.medium {
            Medium::Fso => [parts.switches.optical.get(&arc.link), None],
            Medium::Rf(channel) => {
                [arc.from, arc.to].map(|site| parts.switches.tuned.get(&(site, channel)))
            }
        };
        for &switch in switches.into_iter().flatten() {
            users.entry(switch).or_insert_with(|| vec![(switch, -1.0)]).push((step.taken, 1.0));
        }
    }
    let names = Names(instance);
    let links =
        parts.switches.optical.iter().map(|(&link, switch)| (names.link(link).to_string(), switch));
    let radios = parts.switches.tuned.iter().map(|(&(site, channel), switch)| {
        (format!("{},{}", names.site(site), names.channel(channel)), switch)
    });
    for (name, switch) in links.chain(radios) {
        let terms = users.remove(switch).unwrap_or_else(|| vec![(*switch, -1.0)]);
        parts.model.at_least(format_args!("in_use({name})"), terms, 0.0);
    }
}
