//! Moves an optical link. Its worth shows only after the routes have adapted, so this is a trial:
//! light a link, let the routes settle, darken another, settle again, and keep all or nothing.

use crate::clock::Clock;
use crate::mesh::Step;
use crate::reroute::Reach;
use crate::retune::recolour;
use crate::walker::Walker;

/// Moves with no gain after which a new link has drawn what traffic it will.
const PATIENCE: usize = 15;
/// Into how many bundles a darkened link's traffic is split.
const BUNDLES: usize = 12;
/// Moves between two looks at how fast the cost falls, besides one for every two flows moved.
const SETTLING_MOVES: usize = 40;

impl Walker<'_> {
    /// Does one or the other, so that trials take this share of the work.
    pub(crate) fn walk_or_relight(&mut self, temperature: f64, share: f64, clock: &mut Clock<'_>) {
        let before = self.state.ledger.work;
        let is_trial = self.state.mesh.budget > 0 && self.relight_credit > 0.0;
        if is_trial {
            self.relight(temperature, clock)
        } else {
            self.walk(temperature)
        };
        let spent = (self.state.ledger.work - before + 20) as f64;
        self.relight_credit += spent * (share - f64::from(u8::from(is_trial)));
    }

    fn relight(&mut self, temperature: f64, clock: &mut Clock<'_>) -> bool {
        // The trial as a whole is judged more leniently than the moves within it.
        let slack = -temperature * 3.0 * (1.0 - self.state.unit()).ln();
        let temperature = temperature * 0.5;
        let mesh = self.state.mesh;
        let Some(arc) = self.promising_arc() else { return false };
        let ceiling = self.state.ledger.cost + slack;
        self.state.begin_trial();
        self.state.ledger.hold(arc, true);
        self.attract(arc, temperature, clock);
        self.state.ledger.hold(arc, false);
        let mut keep = self.state.ledger.cost < ceiling && !self.state.ledger.is_dark(arc);
        if keep && self.state.ledger.lit > mesh.budget {
            keep = self.cheap_beam(mesh.link(arc)).is_some_and(|beam| {
                let is_dark = self.darken(beam, clock);
                if is_dark {
                    self.settle(temperature, ceiling, clock);
                }
                is_dark
            });
        }
        keep &= self.state.ledger.cost < ceiling && self.state.ledger.lit <= mesh.budget;
        self.state.end_trial(keep);
        keep
    }

    /// A dark arc on or beside the path of a flow that crosses an overfull row.
    fn promising_arc(&mut self) -> Option<u32> {
        let mesh = self.state.mesh;
        let step = self.overfull_step()?;
        let mut arc = step.arc;
        if self.state.chance(0.6) {
            let index = self.state.below(self.state.users[arc as usize].len());
            arc = self.step_of(self.state.users[arc as usize][index].0 as usize).arc;
            if self.state.chance(0.6) {
                let site =
                    if self.state.chance(0.5) { mesh.arc(arc).from } else { mesh.arc(arc).to };
                arc = self.state.pick(&mesh.ways_on[site as usize])?;
            }
        }
        self.state.ledger.is_dark(arc).then_some(arc)
    }

    /// Draws traffic on to a link that has just been lit.
    fn attract(&mut self, arc: u32, temperature: f64, clock: &mut Clock<'_>) {
        let mesh = self.state.mesh;
        for arc in [arc, mesh.arc(arc).reverse] {
            for medium in 0..mesh.channels {
                if self.state.ledger.cell(Step { arc, medium }).flows > 0 {
                    recolour(&mut self.state, Step { arc, medium }, 0.0);
                }
            }
        }
        let ends = [mesh.arc(arc).from, mesh.arc(arc).to];
        let mut idle = 0;
        while idle < PATIENCE && clock.done(self.state.ledger.work) < 1.0 {
            let before = self.state.ledger.cost;
            let mut site = ends[self.state.below(2)];
            if self.state.chance(0.5)
                && let Some(exit) = self.state.pick(&mesh.ways_on[site as usize])
            {
                site = mesh.arc(exit).to;
            }
            let near = self.state.pick(&mesh.ways_on[site as usize]).and_then(|exit| {
                let arc = if self.state.users[exit as usize].is_empty() {
                    mesh.arc(exit).reverse
                } else {
                    exit
                };
                let index = self.state.below(self.state.users[arc as usize].len());
                Some(Step { arc, medium: self.state.users[arc as usize].get(index)?.1 })
            });
            if let Some(step) =
                near.filter(|_| self.state.chance(0.6)).or_else(|| self.changed_step())
            {
                self.walk_from(step, temperature);
            }
            idle = if self.state.ledger.cost < before - temperature - 1e-9 { 0 } else { idle + 1 };
        }
    }

    /// A step of a flow that this trial has moved, or one that shares an overfull row with it.
    fn changed_step(&mut self) -> Option<Step> {
        let mut step = None;
        for _ in 0..4 {
            let index = self.state.below(self.state.changed.len());
            let own = self.step_of(*self.state.changed.get(index)? as usize);
            if self.state.ledger.cell(own).fill > self.state.ledger.tariff.target {
                return self.member(own);
            }
            step = Some(own);
        }
        step
    }

    /// An optical link other than this one, likelier the less it carries and the better its radio.
    fn cheap_beam(&mut self, spared_link: usize) -> Option<Step> {
        let mesh = self.state.mesh;
        let beams: Vec<_> = (self.state.ledger.beams_in_use())
            .filter(|step| mesh.arc(step.arc).is_candidate && mesh.link(step.arc) != spared_link)
            .collect();
        self.state.ledger.work += mesh.arcs.len() as u64 / 8;
        let draws = (2.0 * (beams.len() as f64).powf(self.state.unit())) as usize;
        let drawn: Vec<_> = (0..draws).filter_map(|_| self.state.pick(&beams)).collect();
        let load = |step: Step| {
            let back = Step { arc: mesh.arc(step.arc).reverse, ..step };
            let relief = |step: Step| {
                let arc = mesh.arc(step.arc);
                self.state.ledger.cell(step).share / arc.fso_share * arc.rf_share.min(1e9).sqrt()
            };
            relief(step) + relief(back)
        };
        drawn.into_iter().min_by(|&a, &b| load(a).total_cmp(&load(b)))
    }

    /// Moves all traffic off an optical link, whatever that costs, and bars the link until the end
    /// of the trial. Fails if some flow has no other way.
    pub(crate) fn darken(&mut self, beam: Step, clock: &mut Clock<'_>) -> bool {
        let mesh = self.state.mesh;
        self.state.barred_link = Some(mesh.link(beam.arc));
        for arc in [beam.arc, mesh.arc(beam.arc).reverse] {
            let step = Step { arc, ..beam };
            let flows = (self.state.ledger.cell(step).flows as usize).div_ceil(BUNDLES);
            while self.state.ledger.cell(step).flows > 0 {
                let has_moved = [self.state.below(2), 2, usize::MAX].into_iter().any(|after| {
                    self.reroute.take_from(
                        &mut self.state,
                        step,
                        Reach { flows, after, ..Reach::WHOLE_PATH },
                    ) && self.reroute.attempt(&mut self.state, f64::INFINITY, 0.0, f64::INFINITY)
                });
                if !has_moved || clock.done(self.state.ledger.work) >= 1.0 {
                    return false;
                }
            }
        }
        true
    }

    /// Lets the moved flows adapt, for as long as the rate of descent could reach the ceiling.
    fn settle(&mut self, temperature: f64, ceiling: f64, clock: &mut Clock<'_>) {
        while self.state.ledger.cost >= ceiling {
            let before = self.state.ledger.cost;
            for _ in 0..SETTLING_MOVES + self.state.changed.len() / 2 {
                if let Some(step) =
                    self.changed_step().filter(|_| clock.done(self.state.ledger.work) < 1.0)
                {
                    self.walk_from(step, temperature);
                }
            }
            if (before - self.state.ledger.cost) * 2.0 <= self.state.ledger.cost - ceiling {
                return;
            }
        }
    }
}
