//! `meshbeam routers`: its flags, and its answer to a scenario without products.

use std::path::PathBuf;

use anyhow::{Result, bail};
use meshbeam::formats::ScenarioFile;
use meshbeam::formats::catalogue::{AddressBlock, Protocol};

use crate::flags::{KeepFlag, ScenarioFlags, one_of};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    pub(crate) scenario: ScenarioFlags,
    /// The plan, in JSON
    pub(crate) plan: PathBuf,
    #[command(flatten)]
    pub(crate) kept: KeepFlag,
    /// Write routers.csv, interfaces.csv and each router's BIRD 2 configuration into this folder
    #[arg(long, value_name = "DIR")]
    pub(crate) out: PathBuf,
    /// The routing protocol
    #[arg(long, default_value = "ospf", value_parser = one_of(&[Protocol::Ospf, Protocol::Babel]))]
    pub(crate) protocol: Protocol,
    /// The IPv4 network to take all addresses from
    #[arg(long, value_name = "CIDR", default_value_t)]
    pub(crate) network: AddressBlock,
}

pub(crate) fn run(_: Args, _: &ScenarioFile) -> Result<()> {
    bail!(
        "the scenario has no products, so its plan's routes do not follow from router metrics. \
         Such routes need explicit paths, as with MPLS or segment routing, and plan-routes.csv in \
         the folder of meshbeam plan --out lists them. For routes that OSPF or Babel follow, plan \
         a scenario with products"
    )
}
