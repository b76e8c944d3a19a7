//! Another solver back end: a plain branch and bound, checked by meshbeam's own suite and then
//! used by two methods. It borrows its simplex method from microlp; an adapter for Gurobi or CPLEX
//! would copy `Model::columns` and `Model::rows` into that solver instead.
//!
//! Run it with `cargo run -p meshbeam --example custom_solver`.

use std::error::Error;

use meshbeam::solver::{Backend, Job, Outcome, Sense, Settings, Solution, conformance};
use meshbeam::{Control, Instance, Method, Options, Scenario, Site, Solver};

struct DepthFirst {
    simplex: Solver,
}

impl Backend for DepthFirst {
    fn name(&self) -> &str {
        "depth-first"
    }

    fn version(&self) -> String {
        "1.0".into()
    }

    fn solve(&self, job: &Job) -> Result<Outcome, Box<dyn Error + Send + Sync>> {
        let model = job.model();
        let sign = if model.sense() == Sense::Minimise { 1.0 } else { -1.0 };
        let mut root = model.clone();
        root.relax();
        let (mut open, mut best) = (vec![root], None::<Solution>);
        while let Some(node) = open.pop() {
            if job.should_stop() {
                return Ok(Outcome::Stopped { best, bound: None });
            }
            let point = match self.simplex.solve(node.clone(), &Settings::default())? {
                Outcome::Optimal { solution, .. } => solution,
                Outcome::Infeasible => continue,
                other => return Ok(other),
            };
            if best
                .as_ref()
                .is_some_and(|best| sign * (best.objective() - point.objective()) < 1e-9)
            {
                continue;
            }
            let mut whole =
                model.columns().filter(|column| column.integer).map(|column| column.variable);
            let Some(x) = whole.find(|&x| (point[x] - point[x].round()).abs() > 1e-6) else {
                best = Some(point);
                continue;
            };
            let (mut below, mut above) = (node.clone(), node);
            below.at_most("below", [(x, 1.0)], point[x].floor());
            above.at_least("above", [(x, 1.0)], point[x].ceil());
            open.extend([below, above]);
        }
        Ok(best.map_or(Outcome::Infeasible, |solution| Outcome::Optimal {
            bound: solution.objective(),
            solution,
        }))
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let solver = Solver::new(DepthFirst { simplex: Solver::named("microlp")? });
    conformance::check(&solver)?;

    let mut scenario = Scenario::new(vec![
        Site::planar("exchange", 0.0, 0.0).as_gateway(),
        Site::planar("school", 2000.0, 0.0),
        Site::planar("farm", 4000.0, 0.0),
    ]);
    scenario.fso.budget = 1;
    scenario.rf.channels = 2;
    let instance = Instance::new(&scenario)?;

    for method in [Method::Exact, Method::Iilsa] {
        let mut options = Options::default();
        options.method = method;
        options.solver = solver.clone();
        // Otherwise the search would settle a network this small before the solver began.
        options.solver_alone = true;
        let plan = meshbeam::plan(&instance, &options, &Control::default())?;
        println!("{method} on {solver}: {:.1} Mbit/s", plan.throughput_mbps);
    }
    Ok(())
}
