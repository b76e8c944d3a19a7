//! Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983, as Stack Overflow's tag wiki
//! summarises it) accepts a rise d in cost with the probability exp(−d / T), while T falls
//! geometrically. Its cost is a smooth penalty on every row that is nearly as full as the fullest,
//! which rewards the moves that lower no maximum by themselves.

use crate::neighbourhood::Neighbourhood;
use crate::penalty::Penalty;
use crate::random::Random;
use crate::run::Run;

/// An anneal's first temperature where one flow fills a row, and its last, in units of [`Penalty`].
const HOTTEST: f64 = 0.3;
const COOLEST: f64 = 0.04;
/// What each sweep adds to the weight of the rows that are as full as the best congestion.
const WEIGHT_RISE: f32 = 0.3;

pub(crate) struct Schedule {
    /// 1 melts the plan, and 0 only descends.
    heat: f64,
    /// The penalty's first and last knee, and its cost of airtime.
    knees: [f64; 2],
    airtime: f64,
    /// Its end on the clock.
    pub(crate) until: f64,
}

impl Schedule {
    pub(crate) fn on_paths(heat: f64, random: &mut Random) -> Self {
        let knee = 0.3 + 0.2 * random.unit();
        Self { heat, knees: [knee; 2], airtime: 0.1, until: 0.3 + 0.5 * random.unit() }
    }

    pub(crate) fn on_trees(heat: f64, random: &mut Random) -> Self {
        Self { heat, knees: [0.5, 0.18], airtime: 0.4, until: 0.38 + 0.3 * random.unit() }
    }
}

impl Run<'_> {
    pub(crate) fn anneal<'a>(&mut self, search: &mut impl Neighbourhood<'a>, schedule: &Schedule) {
        let Schedule { heat, knees, airtime, until } = *schedule;
        let mesh = self.mesh;
        // The least congestion of this anneal, and the level and knee of the present penalty.
        let (mut level, mut penalised) = (search.loads().congestion(), (f64::INFINITY, 0.0));
        while let Some(done) = self.done(search.loads().work, until) {
            let progress = done / until;
            let knee = knees[0] + progress * (knees[1] - knees[0]);
            if level < 0.99 * penalised.0 || (knee - penalised.1).abs() > 0.01 {
                penalised = (level, knee);
                search.loads().set_penalty(Penalty::smooth(mesh, level, knee, airtime));
            }
            search.begin_sweep(progress);
            // Where many flows fill a row, the moves that matter shift many at once.
            let hottest = HOTTEST * (level / mesh.typical_share).max(1.0).sqrt();
            let temperature = COOLEST * (hottest / COOLEST).powf(heat * (1.0 - progress));
            for _ in 0..20 + mesh.flows.len() / 2 {
                if self.clock.done(search.loads().work) >= until {
                    break;
                }
                search.try_move(temperature, &mut self.clock);
            }
            level = level.min(self.keep_if_best(search));
            search.loads().raise_weights(0.98 * level, WEIGHT_RISE);
            search.loads().decay_weights(0.97);
        }
        search.begin_sweep(1.0);
        search.loads().decay_weights(0.0);
    }
}
