//! Exported programmes.

use meshbeam_milp::export;
use meshbeam_solver::FileFormat;

use super::*;

fn text(instance: &Instance, formulation: Formulation, format: FileFormat) -> String {
    let mut bytes = Vec::new();
    export(instance, &settings(&Solver::best(), formulation), format, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn the_papers_rows_carry_their_numbers_and_the_sites_names() {
    let mut scenario = meshbeam_network::generate::grid(3, 2000.0);
    scenario.fso.budget = 1;
    let instance = Instance::new(&scenario).unwrap();
    let lp = text(&instance, Formulation::Paper, FileFormat::Lp);
    for number in [12, 14, 15, 18, 20, 21, 22, 23, 24, 25, 27, 28] {
        assert!(
            lp.contains(&format!("_{number}(")) || lp.contains(&format!("_{number}:")),
            "no row ({number})"
        );
    }
    assert!(lp.contains(&format!(" radios_20({}):", scenario.sites[0].id)));
}
