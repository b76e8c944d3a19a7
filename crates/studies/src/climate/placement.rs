//! Which optical links to buy, judged with retuning: enumeration where placements are few, and
//! otherwise the best for each of several weathers, followed by a one-swap local search.

use std::collections::{BTreeSet, HashSet};

use meshbeam_network::{Atmosphere, LinkId};

use super::error::ClimateError;
use super::results::Choice;
use super::runner::{Installation, Links, Runner};

/// The effort of the run at which the search for placements ends.
const CHOOSING_ENDS: f64 = 2.5;
/// Every placement is tried on a network of up to this many links...
const MOST_LINKS_ENUMERATED: usize = 60;
/// ...if placements times links is no more than this.
const MOST_ENUMERATION_WORK: f64 = 20_000.0;

/// Every placement that spends the whole budget, if there are few enough. A further link never
/// lowers a figure, so the best placement is among them.
pub(super) fn all_placements(runner: &Runner<'_>) -> Option<Vec<Links>> {
    let (instance, list) = (&runner.instance, &runner.weathers.list);
    let links = instance.topology().links();
    if links.len() > MOST_LINKS_ENUMERATED {
        return None;
    }
    let is_ever_up = |&link: &LinkId| {
        !instance.is_wired(link)
            && list.iter().any(|weather| instance.fso_mbps_in(link, weather.air) != [0.0; 2])
    };
    let candidates = runner.bought((0..links.len()).filter(is_ever_up).collect());
    let size = instance.budget().min(candidates.len());
    let count: f64 =
        (0..size).map(|taken| (candidates.len() - taken) as f64 / (taken + 1) as f64).product();
    (count * links.len() as f64 <= MOST_ENUMERATION_WORK).then(|| subsets(&candidates, size))
}

fn subsets(items: &[LinkId], size: usize) -> Vec<Links> {
    if size == 0 {
        return vec![Vec::new()];
    }
    let ending_at = |last: usize| {
        subsets(&items[..last], size - 1)
            .into_iter()
            .map(move |head| [&head[..], &[items[last]]].concat())
    };
    (size - 1..items.len()).flat_map(ending_at).collect()
}

/// What a [`PlacementSearch`] found.
pub(super) struct Shortlist {
    pub(super) best: Links,
    /// The other placements that were tried. One of them may do better on one set of channels.
    pub(super) others: Vec<Links>,
    pub(super) choice: Choice,
}

/// How many weathers a placement is planned for, at most, before it is ranked.
pub(super) fn most_replans(runner: &Runner<'_>) -> usize {
    if runner.effort.is_tiny { 60 } else { 6 }
}

/// The best placement so far, and all that were tried.
pub(super) struct PlacementSearch<'p, 'a> {
    runner: &'p mut Runner<'a>,
    best: Links,
    tried: BTreeSet<Links>,
    replans: usize,
}

impl<'p, 'a> PlacementSearch<'p, 'a> {
    /// Finds a placement that is at least as good as `first`.
    pub(super) fn run(
        runner: &'p mut Runner<'a>,
        first: Links,
        all: Option<Vec<Links>>,
    ) -> Result<Shortlist, ClimateError> {
        let replans = most_replans(runner);
        runner.refine(&Installation::placing(&first), replans, |_| true)?;
        let mut search =
            Self { runner, tried: BTreeSet::from([first.clone()]), best: first, replans };
        let mut choice = Choice::Searched;
        if search.runner.instance.budget() > 0 {
            search.try_key_weathers()?;
        }
        match all {
            Some(all) => {
                for links in all {
                    if search.runner.effort.may_go_on() {
                        search.consider(links)?;
                    }
                }
                if search.runner.effort.may_go_on() {
                    choice = Choice::Enumerated;
                }
            }
            None => while search.swap_once()? {},
        }
        search.drop_idle_links(if choice == Choice::Enumerated { replans } else { 0 })?;
        search.tried.remove(&search.best);
        Ok(Shortlist { best: search.best, others: search.tried.into_iter().collect(), choice })
    }

    /// A level is decided by the weather at its share of the time. The mean trades throughput in
    /// the usual weather against links that last through worse.
    fn try_key_weathers(&mut self) -> Result<(), ClimateError> {
        let weathers = self.runner.weathers;
        let assessment = self.runner.price(&Installation::placing(&self.best));
        let trials = match self.runner.objective.share() {
            Some(share) => vec![(share, 0.4), ((1.0 + share) / 2.0, 0.1), (2.0 * share - 1.0, 0.1)],
            None => vec![(0.9, 0.15), (0.97, 0.15), (0.99, 0.15), (0.5, 0.1)],
        };
        let mut seen = HashSet::new();
        for (share, effort) in trials {
            // Where radios fade, the hours that decide a share may be wet and not foggy.
            let slowest = assessment.at_share(share).map(|group| group.weather);
            let wet = slowest.filter(|&weather| weathers.list[weather].air.rain_mm_per_h > 0.0);
            for weather in wet.into_iter().chain([weathers.at_share(share)]) {
                if seen.insert(weather) && self.runner.effort.has_until(CHOOSING_ENDS) {
                    self.try_placing(&[], weather, effort)?;
                }
            }
        }
        Ok(())
    }

    /// Tries to replace each link, the most fragile first, for the weather that takes it down and
    /// for the usual weather. Says whether the best placement changed.
    fn swap_once(&mut self) -> Result<bool, ClimateError> {
        let (instance, weathers) = (&self.runner.instance, self.runner.weathers);
        let fails_at = |link: LinkId| {
            let mbps = |weather: usize| instance.fso_mbps_in(link, weathers.list[weather].air)[0];
            (0..weathers.list.len()).find(|&weather| mbps(weather) < 0.01 * mbps(0))
        };
        let mut fragile: Vec<_> =
            self.best.iter().filter_map(|&link| Some((fails_at(link)?, link))).collect();
        fragile.sort_unstable();
        let usual = self.best.iter().map(|&link| (weathers.at_share(0.5), link));
        let trials: Vec<_> = fragile.into_iter().chain(usual).collect();
        let before = self.best.clone();
        for (weather, dropped) in trials {
            if self.best.contains(&dropped) && self.runner.effort.has_until(CHOOSING_ENDS) {
                let kept: Links =
                    self.best.iter().copied().filter(|&link| link != dropped).collect();
                self.try_placing(&kept, weather, 0.04)?;
            }
        }
        Ok(self.best != before)
    }

    /// Places links for one weather, and spends what that leaves on milder ones.
    fn try_placing(
        &mut self,
        kept: &[LinkId],
        weather: usize,
        effort: f64,
    ) -> Result<(), ClimateError> {
        let weathers = self.runner.weathers;
        let [air, usual] = [weather, weathers.at_share(0.5)].map(|at| weathers.list[at].air);
        let like = if kept.is_empty() { self.best.clone() } else { kept.to_vec() };
        let Some(mut links) = self.add_links(kept, &like, air, effort)? else { return Ok(()) };
        if links.len() < self.runner.instance.budget() && air != usual {
            links = self.add_links(&links, &links, usual, effort.min(0.1))?.unwrap_or(links);
        }
        self.consider(links)
    }

    /// Keeps some links, and lets the method place the rest, from the routes that suit `like`.
    fn add_links(
        &mut self,
        kept: &[LinkId],
        like: &[LinkId],
        air: Atmosphere,
        effort: f64,
    ) -> Result<Option<Links>, ClimateError> {
        let runner = &mut *self.runner;
        let instance = runner.instance.keeping_fso_links(kept)?.with_atmosphere(air);
        let start = runner.start(&Installation::placing(like), air);
        let added = runner.place(&instance, start, effort)?;
        Ok(added.map(|added| runner.bought([&added, kept].concat())))
    }

    fn consider(&mut self, links: Links) -> Result<(), ClimateError> {
        if self.tried.insert(links.clone()) {
            let (rival, slack) =
                (self.runner.rank(&Installation::placing(&self.best)), self.runner.slack());
            let rank =
                self.runner.refine(&Installation::placing(&links), self.replans, |hope| {
                    hope.beats(rival, slack)
                })?;
            // Its routes may have served the rival too.
            if rank.beats(rival, slack)
                && rank.beats(self.runner.rank(&Installation::placing(&self.best)), slack)
            {
                self.best = links;
            }
        }
        Ok(())
    }

    fn drop_idle_links(&mut self, replans: usize) -> Result<(), ClimateError> {
        for dropped in self.best.clone() {
            if !self.runner.effort.may_go_on() {
                break;
            }
            let fewer: Links = self.best.iter().copied().filter(|&link| link != dropped).collect();
            let rival = self.runner.rank(&Installation::placing(&self.best));
            let rank = self
                .runner
                .refine(&Installation::placing(&fewer), replans, |hope| !rival.beats(hope, 0.0))?;
            if !self.runner.rank(&Installation::placing(&self.best)).beats(rank, 0.0) {
                self.best = fewer;
            }
        }
        Ok(())
    }
}
