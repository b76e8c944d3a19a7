//! The order of a run, and how its effort is shared out.
//!
//! Placements are first ranked with retuning, which is cheap, since they share the pool's routes.
//! That rank bounds what a placement can do on one set of channels. So, as in branch and bound,
//! channels are chosen for the best placement, and then only for those whose bound still beats it.

use meshbeam_network::Atmosphere;

use super::assessment::Group;
use super::channels::{ChannelSearch, Design};
use super::effort::{REPLAN_EFFORT, WHOLE_EFFORT};
use super::error::ClimateError;
use super::figures::LEVELS;
use super::placement::{PlacementSearch, Shortlist, all_placements, most_replans};
use super::results::Choice;
use super::runner::{Installation, Links, Runner};

/// The effort of planning once more for a weather that decides a figure.
const DECIDING_EFFORT: f64 = 0.15;
/// The efforts of the run at which its stages end.
const POLISHING_ENDS: f64 = 3.0;
const DECIDING_ENDS: f64 = 3.5;
const CHANNELS_END: f64 = 5.2;
/// How many further placements get channels, on a tiny network and on any other.
const MOST_RUNNERS_UP: [usize; 2] = [16, 2];

/// The result, and what it is compared with.
pub(super) struct Designs {
    pub(super) chosen: Design,
    pub(super) clear_air: Design,
    pub(super) installed_only: Option<Design>,
    pub(super) radio_only: Design,
    pub(super) choice: Choice,
}

/// Settles the links and channels, and leaves routes for them in the runner's pool.
pub(super) fn design(
    runner: &mut Runner<'_>,
    given: Option<Links>,
) -> Result<Designs, ClimateError> {
    let all = all_placements(runner);
    runner.effort.is_tiny = all.is_some();
    if all.is_some() {
        runner.tolerance /= 1000.0;
    }
    runner.effort.begin("radio alone");
    let radio = Installation::radio_only();
    if let Some(clearest) = runner.assess(&radio).groups.first() {
        runner.replan(&radio, clearest, DECIDING_EFFORT)?;
    }
    runner.effort.begin("clear air");
    let clear_air = place_for_clear_air(runner)?;
    runner.effort.begin("placing");
    let Shortlist { best, mut others, mut choice } = match given {
        Some(links) => {
            Shortlist { best: runner.bought(links), others: Vec::new(), choice: Choice::Given }
        }
        None => PlacementSearch::run(runner, clear_air.clone(), all)?,
    };
    others.retain(|links| *links != clear_air);

    runner.effort.begin("each weather");
    let (best, clear_air) = (Installation::placing(&best), Installation::placing(&clear_air));
    let installed = (!runner.installed.is_empty()).then(Installation::default);
    let compared = distinct([&best, &clear_air, &radio].into_iter().chain(&installed));
    polish(runner, &compared, POLISHING_ENDS)?;
    decide(runner, &compared, DECIDING_ENDS)?;

    runner.effort.begin("channels");
    let mut search = ChannelSearch::run(runner, &best, CHANNELS_END)?;
    let mut rival = |placement: &Installation| -> Result<Design, ClimateError> {
        if *placement == best {
            return Ok(search.best.clone());
        }
        Ok(ChannelSearch::run(runner, placement, CHANNELS_END)?.best)
    };
    let (clear_air, radio_only) = (rival(&clear_air)?, rival(&radio)?);
    let installed_only = installed.as_ref().map(rival).transpose()?;
    if choice == Choice::Searched && runner.effort.has_until(CHANNELS_END) {
        search.move_links(runner)?;
    }
    let mut chosen = search.best;
    if !try_runners_up(runner, others, &mut chosen)? {
        choice = Choice::Searched;
    }
    if choice != Choice::Given {
        drop_idle_links(runner, &mut chosen);
    }

    runner.effort.begin("routes");
    let designs = [&chosen, &clear_air, &radio_only].into_iter().chain(&installed_only);
    let kept: Vec<_> = designs.map(|design| design.installation.clone()).collect();
    let retuned: Vec<_> = kept.iter().map(Installation::retuned).collect();
    decide(runner, &distinct(&kept), WHOLE_EFFORT - 0.5)?;
    let compared = distinct(kept.iter().chain(&retuned));
    polish(runner, &compared, WHOLE_EFFORT)?;
    compared.iter().rev().try_for_each(|installation| runner.cover(installation))?;
    let rival_wins = [0.0, runner.slack()].iter().any(|&tie| clear_air.beats(&chosen, runner, tie));
    if choice != Choice::Given && rival_wins {
        chosen.clone_from(&clear_air);
    }
    // The same links are not compared with themselves on other channels.
    let is_same = clear_air.installation.links == chosen.installation.links;
    let clear_air = if is_same { chosen.clone() } else { clear_air };
    Ok(Designs { chosen, clear_air, installed_only, radio_only, choice })
}

/// What `plan` would buy in clear air, with the scenario's conditions if they can be met.
fn place_for_clear_air(runner: &mut Runner<'_>) -> Result<Links, ClimateError> {
    let instance = runner.given.with_atmosphere(Atmosphere::CLEAR);
    let mut links = runner.place(&instance, None, 1.0)?;
    if links.is_none() && !instance.conditions().is_empty() {
        links = runner.place(&instance.without_conditions(), None, DECIDING_EFFORT)?;
    }
    Ok(links.unwrap_or_default())
}

/// Chooses channels for the placements that could still beat `chosen`, the most promising first.
/// Says whether all of them had their turn.
fn try_runners_up(
    runner: &mut Runner<'_>,
    others: Vec<Links>,
    chosen: &mut Design,
) -> Result<bool, ClimateError> {
    let placements = others.iter().map(|links| Installation::placing(links));
    let timely = placements.take_while(|_| runner.effort.allows_until(CHANNELS_END));
    let mut ranked: Vec<_> = timely.map(|placement| (runner.rank(&placement), placement)).collect();
    if ranked.len() < others.len() {
        return Ok(false);
    }
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    let is_tiny = runner.effort.is_tiny;
    let (replans, mut turns) =
        if is_tiny { (most_replans(runner), MOST_RUNNERS_UP[0]) } else { (0, MOST_RUNNERS_UP[1]) };
    for (_, placement) in ranked {
        if !runner.effort.allows_until(CHANNELS_END) {
            return Ok(false);
        }
        let (rival, slack) = (runner.rank(&chosen.installation), runner.slack());
        let bound = runner.refine(&placement, replans, |hope| hope.beats(rival, slack))?;
        let misses_conditions = chosen.own.is_none() && !runner.given.conditions().is_empty();
        if bound.beats(rival, slack) || misses_conditions {
            if turns == 0 {
                return Ok(false);
            }
            turns -= 1;
            let design = ChannelSearch::run(runner, &placement, CHANNELS_END)?.best;
            if design.beats(chosen, runner, slack) {
                *chosen = design;
            }
        }
    }
    Ok(true)
}

/// Leaves out each link that neither the figures nor the scenario's own routes need.
fn drop_idle_links(runner: &Runner<'_>, design: &mut Design) {
    let needed = design.own.as_ref().map(|own| runner.bought_by(own)).unwrap_or_default();
    for dropped in design.installation.links.clone() {
        let mut fewer = design.installation.clone();
        fewer.links.retain(|&link| link != dropped);
        if !needed.contains(&dropped)
            && !runner.rank(&design.installation).beats(runner.rank(&fewer), 0.0)
        {
            design.installation = fewer;
        }
    }
}

fn distinct<'e>(all: impl IntoIterator<Item = &'e Installation>) -> Vec<Installation> {
    let mut distinct = Vec::new();
    for installation in all {
        if !distinct.contains(installation) {
            distinct.push(installation.clone());
        }
    }
    distinct
}

/// Plans for each weather whose throughput could still rise, those that weigh the most first. The
/// compared take turns, so that the comparison favours none.
fn polish(
    runner: &mut Runner<'_>,
    compared: &[Installation],
    until: f64,
) -> Result<(), ClimateError> {
    let mut idle_turns = 0;
    for installation in compared.iter().cycle() {
        if idle_turns == compared.len() || !runner.effort.allows_until(until) {
            break;
        }
        let assessment = runner.assess(installation);
        let mut shares = runner.objective.share().into_iter().chain(LEVELS);
        let for_level = shares.find_map(|share| assessment.next_for_level(share, runner.tolerance));
        idle_turns += 1;
        if let Some(group) = for_level.or_else(|| assessment.most_promising(runner.tolerance)) {
            runner.replan(installation, group, REPLAN_EFFORT)?;
            idle_turns = 0;
        }
    }
    Ok(())
}

/// Plans harder for the weathers that the figures come from. Choosing spent most on the winner's,
/// and without this the rivals would look worse than they are.
fn decide(
    runner: &mut Runner<'_>,
    compared: &[Installation],
    until: f64,
) -> Result<(), ClimateError> {
    let mut planned = Vec::new();
    for share in runner.objective.share().into_iter().chain([0.5]).chain(LEVELS) {
        for installation in compared {
            let assessment = runner.price(installation);
            let is_new = |group: &&Group| !planned.contains(&group.situation);
            if let Some(group) = assessment.at_share(share).filter(is_new)
                && runner.effort.allows_until(until)
            {
                runner.replan(installation, group, DECIDING_EFFORT)?;
                planned.push(group.situation.clone());
            }
        }
    }
    Ok(())
}
