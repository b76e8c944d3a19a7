//! One set of channels for every weather.

use std::collections::BTreeSet;

use meshbeam_network::plan::RouteHop;
use meshbeam_network::testing::{
    brute_force, tiny_beams_scenario, tiny_scenario, tiny_scenario_with_fallback,
};
use meshbeam_network::{Atmosphere, Instance, LinkId, Plan, check, generate};
use meshbeam_studies::climate::{Choice, Climate, Settings};

use crate::records::{
    CLIMATE, OBJECTIVES, air_of, assert_states_are_checked, figures, figures_from, kept, record,
    run, settings,
};

/// Channels from 0, by site.
type Channels = Vec<Vec<usize>>;

fn subsets(count: usize, is_wanted: impl Fn(usize) -> bool) -> Vec<Vec<usize>> {
    let masks = (0u32..1 << count).filter(|mask| is_wanted(mask.count_ones() as usize));
    masks.map(|mask| (0..count).filter(|bit| mask >> bit & 1 == 1).collect()).collect()
}

/// Every way to tune all radios. Channels are alike, so the first site takes the lowest.
fn every_tuning(instance: &Instance) -> Vec<Channels> {
    (0..instance.topology().sites().len()).fold(vec![Vec::new()], |tunings, site| {
        let size = instance.radios(site).min(instance.channels());
        let mut own = subsets(instance.channels(), |count| count == size);
        own.truncate(if site == 0 { 1 } else { usize::MAX });
        let extended = |head: &Channels| {
            own.iter()
                .map(|own| [&head[..], std::slice::from_ref(own)].concat())
                .collect::<Vec<_>>()
        };
        tunings.iter().flat_map(extended).collect()
    })
}

/// The figures of some links and channels, from the best routes in each weather.
fn by_brute_force(instance: &Instance, links: &[LinkId], channels: Option<&Channels>) -> [f64; 4] {
    let served =
        instance.with_atmosphere(Atmosphere::observed(20.0, 0.0, 1550.0)).commodities().len();
    figures_from(|air| {
        let mut fixed = instance.with_fso_links(links).unwrap().with_atmosphere(air);
        if let Some(channels) = channels {
            fixed = fixed.tuned_to(channels);
        }
        let best = brute_force(&fixed).filter(|_| fixed.commodities().len() == served);
        best.map_or(0.0, |best| best.throughput_mbps(&fixed))
    })
}

#[test]
fn links_and_channels_equal_brute_force() {
    let record = record(&CLIMATE);
    let close = |a: f64, b: f64| (a - b).abs() <= 1e-5 * b;
    let mut retuning_gained = 0;
    for seed in 0..16 {
        let mut scenario = tiny_scenario(seed);
        scenario.fso.budget = 1 + seed as u32 % 2;
        scenario.rf.channels = scenario.rf.channels.min(2);
        let instance = Instance::new(&scenario).unwrap();
        let placements = subsets(instance.topology().links().len(), |n| n <= instance.budget());
        let tunings = every_tuning(&instance);
        let all: Vec<_> = (placements
            .iter()
            .filter(|links| instance.with_fso_links(links).is_ok()))
        .flat_map(|links| tunings.iter().map(|one| by_brute_force(&instance, links, Some(one))))
        .collect();
        for (index, objective) in OBJECTIVES.into_iter().enumerate() {
            let best = all.iter().map(|figures| figures[index]).fold(0.0, f64::max);
            let Some(climate) = run(&instance, &record, &settings(objective), 0.3) else {
                assert!(all.iter().all(|figures| figures[0] == 0.0), "seed {seed}");
                continue;
            };
            let found = kept(&climate.chosen);
            assert!(close(found[index], best), "seed {seed}, {objective}: {found:?}, not {best}");
            assert_eq!(climate.choice, Choice::Enumerated);
            assert_states_are_checked(&instance, &climate.chosen, 2000.0);

            let fixed = instance.with_named_fso_links(&climate.chosen.fso_links).unwrap();
            let links: Vec<_> = (0..instance.topology().links().len())
                .filter(|&link| fixed.is_built(link))
                .collect();
            let (ceiling, expected) =
                (figures(&climate.chosen), by_brute_force(&instance, &links, None));
            assert!(ceiling.into_iter().zip(expected).all(|(a, b)| close(a, b)), "seed {seed}");
            retuning_gained += usize::from(ceiling != found);
        }
    }
    assert!(retuning_gained > 0);
}

/// Every state's routes use only the channels that the plan lists, and those fit the radios.
fn assert_plan_delivers(instance: &Instance, climate: &Climate) {
    let plan = climate.plan.as_ref().unwrap();
    check(instance, plan).unwrap();
    assert_eq!(plan.fso_links, climate.chosen.fso_links);
    let sites = &plan.details.as_ref().unwrap().sites;
    assert!(sites.iter().all(|site| site.channels.len() <= site.radios));
    let listed: BTreeSet<_> = (sites.iter())
        .flat_map(|site| site.channels.iter().map(|&channel| (&site.id, channel as i64)))
        .collect();
    let kept = instance.without_conditions().keeping(plan).unwrap();
    for state in &climate.chosen.kept_channels.states {
        let Some(plan) = &state.plan else { continue };
        for hop in plan.routes.iter().flat_map(|route| &route.paths).flat_map(|path| &path.hops) {
            let is_listed =
                |channel| [&hop.from, &hop.to].iter().all(|&id| listed.contains(&(id, channel)));
            assert!(hop.channel.is_none_or(is_listed), "{hop:?}");
        }
        let weather = kept.with_atmosphere(air_of(state));
        let carried_mbps = plan.outcome_on(&weather).routing.throughput_mbps(&weather);
        assert!(carried_mbps >= state.throughput_mbps * (1.0 - 1e-9));
    }
}

#[test]
fn the_plan_holds_one_set_of_channels_that_lasts_through_fog() {
    let mut scenario = generate::grid(4, 2000.0);
    scenario.fso.budget = 6;
    let (instance, record) = (Instance::new(&scenario).unwrap(), record(&CLIMATE));
    let climate = run(&instance, &record, &Settings::default(), 0.05).unwrap();
    assert_plan_delivers(&instance, &climate);
    assert!(kept(&climate.chosen)[3] > 0.0);
    let sites = &climate.plan.as_ref().unwrap().details.as_ref().unwrap().sites;
    assert!(sites.iter().any(|site| !site.standby.is_empty()));

    let mut keep = Settings::default();
    keep.keep.clone_from(&climate.plan);
    let again = run(&instance, &record, &keep, 0.05).unwrap();
    assert_eq!(again.choice, Choice::Given);
    assert!(kept(&again.chosen)[0] >= 0.99 * kept(&climate.chosen)[0]);
}

#[test]
fn the_plan_meets_the_scenario_s_conditions_wires_and_fixed_channels() {
    let record = record(&CLIMATE);
    let mut planned = 0;
    for seed in 0..40 {
        let instance = Instance::new(&tiny_scenario_with_fallback(seed)).unwrap();
        let Some(climate) = run(&instance, &record, &Settings::default(), 0.1) else { continue };
        assert_states_are_checked(&instance, &climate.chosen, 2000.0);
        let plain = meshbeam_planner::plan(&instance, &Default::default(), &Default::default());
        assert_eq!(climate.plan.is_some(), plain.is_ok(), "seed {seed}");
        if let Some(plan) = &climate.plan {
            assert_eq!(plan.conditions.len(), instance.conditions().len());
            assert_plan_delivers(&instance, &climate);
            planned += 1;
        }
    }
    assert!(planned > 20);
}

#[test]
fn under_beams_the_kept_figures_use_only_links_that_the_plan_gives_antennas() {
    let record = record(&CLIMATE);
    let (mut planned, mut with_standby) = (0, 0);
    for seed in 0..12 {
        let instance = Instance::new(&tiny_beams_scenario(seed)).unwrap();
        let Some(climate) = run(&instance, &record, &Settings::default(), 0.05) else { continue };
        let Some(plan) = &climate.plan else { continue };
        assert_states_are_checked(&instance, &climate.chosen, 2000.0);
        assert!(check(&instance, plan).unwrap().doubts.is_empty(), "seed {seed}");
        let mut keep = Settings::default();
        keep.keep = Some(plan.clone());
        let again = run(&instance, &record, &keep, 0.05).unwrap();
        let states = [&climate, &again].map(|one| &one.chosen.kept_channels.states);
        let used = states.into_iter().flatten().flat_map(|state| &state.plan).flat_map(routed);
        let standby = &plan.details.as_ref().unwrap().standby_links;
        let ordered: BTreeSet<_> = routed(plan).chain(standby.iter().map(ends)).collect();
        assert!(used.collect::<BTreeSet<_>>().is_subset(&ordered), "seed {seed}");
        planned += 1;
        with_standby += usize::from(!standby.is_empty());
    }
    assert!(planned > 5 && with_standby > 0, "{planned} planned, {with_standby} with standby");
}

/// The ends of each radio hop of a plan's own routes.
fn routed(plan: &Plan) -> impl Iterator<Item = BTreeSet<&String>> {
    let hops = plan.routes.iter().flat_map(|route| &route.paths).flat_map(|path| &path.hops);
    hops.filter(|hop| hop.channel.is_some()).map(ends)
}

fn ends(hop: &RouteHop) -> BTreeSet<&String> {
    [&hop.from, &hop.to].into()
}
