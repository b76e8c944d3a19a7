//! A router's configuration for BIRD 2.
//!
//! Users' names stand only in comments, quoted and escaped, so that none can end its line.

use std::fmt;

use super::router::{Interface, Router};
use crate::output::names::GENERATOR;

/// A radio that fades keeps its carrier, so only missed hellos show that it is down.
const HELLO_S: u32 = 1;
const DEAD_S: u32 = 4;

/// The routing protocol. It displays as `ospf` or `babel`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Protocol {
    /// OSPFv3, carrying IPv4.
    #[default]
    Ospf,
    /// Babel, with a fixed cost on each interface.
    Babel,
}

impl fmt::Display for Protocol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Ospf => "ospf",
            Self::Babel => "babel",
        })
    }
}

pub(super) fn configuration(router: &Router<'_>, protocol: Protocol) -> String {
    let Router { site, loopback, .. } = router;
    let default_route = match router.is_gateway {
        true => {
            "\n  route 0.0.0.0/0 unreachable;  # This is a gateway. Its uplink is set elsewhere."
        }
        false => "",
    };
    let (source, mesh) = match protocol {
        Protocol::Ospf => ("[RTS_OSPF, RTS_OSPF_EXT1]", ospf(router)),
        Protocol::Babel => ("[RTS_BABEL]", babel(router)),
    };
    format!(
        "\
# A BIRD 2 configuration, {GENERATOR}, for the site {site:?}.
# Give lo the address {loopback}/32, and each interface below its own. Turn on IPv4 forwarding.
# Leave IPv6 on, since neighbours talk over link-local addresses.

router id {loopback};
log syslog {{ warning, error, fatal }};

protocol device {{}}

# What this site announces. None of it goes into this router's own kernel.
protocol static own {{
  ipv4;
  route {loopback}/32 unreachable;{default_route}
}}

protocol kernel {{
  ipv4 {{
    import none;
    export filter {{
      if source !~ {source} then reject;
      krt_prefsrc = {loopback};
      accept;
    }};
  }};
}}

{mesh}"
    )
}

/// OSPFv2's stub router is only a last resort for others' traffic, where OSPFv3's never carries it.
/// Own routes are of external type 1, which adds the path's metric, so the nearest gateway wins.
fn ospf(router: &Router<'_>) -> String {
    let stub = match router.relays {
        true => "",
        false => "\n  stub router yes;  # This site carries nobody else's traffic.",
    };
    let interfaces = interfaces(router, "    ", |metric| {
        format!("type ptp; cost {metric}; hello {HELLO_S}; dead {DEAD_S}; retransmit 2;")
    });
    format!(
        "\
protocol ospf v3 mesh {{
  ipv4 {{
    import all;
    export filter {{
      if proto != \"own\" then reject;
      ospf_metric1 = 0;
      accept;
    }};
  }};
  ecmp no;{stub}
  area 0 {{
{interfaces}  }};
}}
"
    )
}

/// The type `wired` keeps a cost fixed, where `wireless` would raise it with every lost hello.
fn babel(router: &Router<'_>) -> String {
    let export = match router.relays {
        true => "all;",
        false => "where proto = \"own\";  # This site carries nobody else's traffic.",
    };
    let interfaces = interfaces(router, "  ", |metric| {
        format!("type wired; rxcost {metric}; hello interval {HELLO_S} s;")
    });
    format!(
        "\
protocol babel mesh {{
  ipv4 {{
    import all;
    export {export}
  }};
  randomize router id yes;  # So that neighbours believe this router at once after a restart.
{interfaces}}}
"
    )
}

fn interfaces(router: &Router<'_>, indent: &str, options: impl Fn(u64) -> String) -> String {
    let entry = |Interface { name, address, neighbour, product, metric, .. }: &Interface<'_>| {
        let options = options(*metric);
        format!(
            "{indent}# {address}, to {neighbour:?} by {product:?}\n\
             {indent}interface \"{name}\" {{ {options} }};\n"
        )
    };
    router.interfaces.iter().map(entry).collect()
}
