//! Metrics that a person can read, which keep the routes and leave no tie after one failure.

use meshbeam_catalogue::{Built, Carried, Design, Instance, METRIC_LIMIT, Route};

/// Connections times whole evaluations. Beyond this, some ties after a failure may stay.
const MOST_WORK: usize = 3_000_000;
const TIE_PASSES: usize = 20;

struct Trial<'a> {
    instance: &'a Instance,
    /// With no channels, since conflicts do not bear on routes.
    design: Design,
    /// In each situation that binds.
    routes: Vec<Carried>,
    work: usize,
}

/// Gives the connections in use a metric of 10, and the others one of 100 or 1,000 and a little
/// more, wherever the routes allow it.
pub(crate) fn make_readable(instance: &Instance, design: &mut Design) {
    let mut trial = Trial { instance, design: design.clone(), routes: Vec::new(), work: 0 };
    trial.design.connections.iter_mut().for_each(|one| (one.sector, one.channel) = (None, None));
    trial.routes = trial.carried();
    let longest = trial
        .routes
        .iter()
        .flat_map(|one| one.routes.iter().flatten())
        .map(|route| route.hops.len());
    let longest = longest.max().unwrap_or(1) as u32;
    let unit = if longest < 300 { 10 } else { 1 };
    let standby = 10u32.pow((2 * longest * unit).ilog10() + 1).min(20_000);
    let is_used = |carried: &Carried, id: usize| carried.load_mbps[id] != [0.0; 2];
    let mut others = 0;
    let plain = (0..design.connections.len()).map(|id| {
        if is_used(&trial.routes[0], id) {
            return unit;
        }
        others += 1;
        let tier = if trial.routes.iter().any(|carried| is_used(carried, id)) { 1 } else { 2 };
        tier * standby + (others - 1) % unit
    });
    let plain: Vec<_> = plain.collect();
    if !trial.adopt(plain.iter().copied().enumerate()) {
        // Where the routes need unequal metrics, each is rounded as far as they allow.
        for _ in 0..2 {
            for (id, &plain) in plain.iter().enumerate() {
                let old = trial.design.connections[id].metric;
                let rounder = [
                    plain,
                    20,
                    50,
                    100,
                    old.next_multiple_of(100),
                    old / 100 * 100,
                    old.next_multiple_of(10),
                    old / 10 * 10,
                ];
                rounder
                    .into_iter()
                    .filter(|&new| new > 0)
                    .any(|new| new == old || trial.work < MOST_WORK && trial.adopt([(id, new)]));
            }
        }
    }
    trial.break_ties(unit);
    design
        .connections
        .iter_mut()
        .zip(trial.design.connections)
        .for_each(|(one, tried)| one.metric = tried.metric);
}

impl Trial<'_> {
    fn carried(&mut self) -> Vec<Carried> {
        let built = Built::new(self.instance, &self.design);
        let binding = self.instance.situations().iter().filter(|one| one.keep > 0.0);
        let carried: Vec<_> = binding.map(|one| built.carry_in(one)).collect();
        self.work +=
            carried.len() * (self.design.connections.len() + self.instance.traffic().len());
        carried
    }

    /// Takes these metrics, if they keep every route.
    fn adopt(&mut self, metrics: impl IntoIterator<Item = (usize, u32)>) -> bool {
        let before = self.design.connections.clone();
        metrics.into_iter().for_each(|(id, metric)| self.design.connections[id].metric = metric);
        let is_same = |(new, old): (&Option<Route>, &Option<Route>)| match (new, old) {
            (Some(new), Some(old)) => {
                new.hops == old.hops && !new.is_tied && new.metric < METRIC_LIMIT
            }
            _ => new.is_none() && old.is_none(),
        };
        let carried = self.carried();
        let keeps_routes = carried
            .iter()
            .zip(&self.routes)
            .all(|(new, old)| new.routes.iter().zip(&old.routes).all(is_same));
        if !keeps_routes {
            self.design.connections = before;
        }
        keeps_routes
    }

    fn break_ties(&mut self, unit: u32) {
        for pass in 0..TIE_PASSES {
            let (mut has_tie, ties) = (false, self.tied_routes());
            let mut is_raised = vec![false; self.design.connections.len()];
            for route in ties {
                has_tie = true;
                // A standby connection is the one to change, and each only once in a pass.
                let mut ids: Vec<_> = route.hops.iter().map(|hop| hop.connection).collect();
                ids.sort_by_key(|&id| self.design.connections[id].metric <= unit);
                if !ids.iter().any(|&id| is_raised[id]) {
                    let raise = |id: &usize| {
                        self.work < MOST_WORK
                            && self.adopt([(
                                *id,
                                self.design.connections[*id].metric + 1 + pass as u32 % 3,
                            )])
                    };
                    ids.into_iter().find(raise).into_iter().for_each(|id| is_raised[id] = true);
                }
            }
            if !has_tie || !is_raised.contains(&true) {
                return;
            }
        }
    }

    /// A tied route from each condition, and each failure of one connection or site, that has one.
    fn tied_routes(&mut self) -> Vec<Route> {
        let (instance, count) = (self.instance, self.design.connections.len());
        let ends = |id: usize| {
            let offer = &instance.offers()[self.design.connections[id].offer];
            [offer.a, offer.b]
        };
        // Only a failure on a cycle leaves a choice, so the leaves are peeled off first.
        let mut on_cycle: Vec<_> = (0..count).collect();
        let mut degrees = vec![0; instance.sites().len()];
        on_cycle.iter().flat_map(|&id| ends(id)).for_each(|site| degrees[site] += 1);
        loop {
            let before = on_cycle.len();
            on_cycle.retain(|&id| {
                let is_leaf = ends(id)
                    .iter()
                    .any(|&site| degrees[site] == 1 && !instance.sites()[site].gateway);
                ends(id).iter().filter(|_| is_leaf).for_each(|&site| degrees[site] -= 1);
                !is_leaf
            });
            if on_cycle.len() == before {
                break;
            }
        }
        let at_site =
            |site: usize| on_cycle.iter().copied().filter(|&id| ends(id).contains(&site)).collect();
        let in_use = on_cycle.iter().filter(|&&id| self.routes[0].load_mbps[id] != [0.0; 2]);
        let failures = in_use
            .map(|&id| vec![id])
            .chain((0..degrees.len()).filter(|&site| degrees[site] > 1).map(at_site));
        let built = Built::new(instance, &self.design);
        let tied =
            |carried: Carried| carried.routes.into_iter().flatten().find(|route| route.is_tied);
        let mut ties: Vec<_> =
            instance.situations().iter().filter_map(|one| tied(built.carry_in(one))).collect();
        let each = count + instance.traffic().len();
        for gone in failures.take(MOST_WORK.saturating_sub(self.work) / each) {
            let mut capacity_mbps = self.routes[0].capacity_mbps.clone();
            gone.iter().for_each(|&id: &usize| capacity_mbps[id] = [0.0; 2]);
            ties.extend(tied(built.carry(capacity_mbps)));
            self.work += each;
        }
        ties
    }
}
