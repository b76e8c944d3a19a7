//! The files that make routers follow a plan.

mod addresses;
mod bird;
mod router;

use meshbeam_catalogue::Built;

pub use addresses::{AddressBlock, AddressError};
pub use bird::Protocol;

use crate::output::csv::csv_text;
use crate::output::names::ROUTERS_FILE;
use crate::output::write::OutputFile;

/// `routers.csv`, `interfaces.csv`, and then a BIRD 2 configuration for each site in use.
///
/// # Errors
/// If `network` has too few addresses.
pub fn router_files(
    built: &Built<'_>,
    protocol: Protocol,
    network: AddressBlock,
) -> Result<Vec<OutputFile>, AddressError> {
    let routers = router::routers(built, network)?;
    let router_rows = routers.iter().map(|router| {
        vec![router.site.into(), router.loopback.to_string().into(), router.file.as_str().into()]
    });
    let interface_rows = routers.iter().flat_map(|router| {
        router.interfaces.iter().map(|one| {
            vec![
                router.site.into(),
                one.connection.into(),
                one.name.as_str().into(),
                one.address.as_str().into(),
                one.neighbour.into(),
                (one.metric as usize).into(),
            ]
        })
    });
    let headings = ["site", "connection", "interface", "address", "neighbour", "metric"];
    let tables = [
        OutputFile::new(ROUTERS_FILE, csv_text(&["site", "router_id", "file"], router_rows)),
        OutputFile::new("interfaces.csv", csv_text(&headings, interface_rows)),
    ];
    let configurations = routers
        .iter()
        .map(|router| OutputFile::new(&router.file, bird::configuration(router, protocol)));
    Ok(tables.into_iter().chain(configurations).collect())
}
