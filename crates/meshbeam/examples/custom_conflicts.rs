//! Another conflict rule: dishes that disturb only what lies in their beam.
//!
//! Run it with `cargo run -p meshbeam --example custom_conflicts`.

use meshbeam::network::{Arc, ConflictRule, Topology, generate};
use meshbeam::{Control, Instance, Options};

struct Beam {
    width_deg: f64,
    reach_m: f64,
}

impl ConflictRule for Beam {
    fn disturbs(&self, topology: &Topology, source: &Arc, victim: &Arc) -> bool {
        // The angle at the transmitter, between its own receiver and the other one.
        let aimed_m = source.distance_m;
        let stray_m = topology.distance_m(source.from, victim.to);
        let apart_m = topology.distance_m(source.to, victim.to);
        let cosine =
            (aimed_m.powi(2) + stray_m.powi(2) - apart_m.powi(2)) / (2.0 * aimed_m * stray_m);
        stray_m <= self.reach_m && cosine >= (self.width_deg / 2.0).to_radians().cos()
    }

    fn reach_m(&self) -> f64 {
        self.reach_m
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut scenario = generate::grid(4, 2000.0);
    scenario.rf.channels = 3;
    let beam = Beam { width_deg: 30.0, reach_m: 8000.0 };
    let omni = Instance::new(&scenario)?;
    let dishes = Instance::builder(&scenario).conflict_rule(beam).build()?;

    for (antennas, instance) in [("omnidirectional", omni), ("30° dishes", dishes)] {
        let plan = meshbeam::plan(&instance, &Options::default(), &Control::default())?;
        println!("{antennas}: {:.1} Mbit/s on 3 channels", plan.throughput_mbps);
    }
    Ok(())
}
