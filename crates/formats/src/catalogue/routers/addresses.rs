//! The addresses of routers and of their interfaces.

use std::fmt;
use std::net::Ipv4Addr;
use std::str::FromStr;

use meshbeam_network::SiteId;

/// Each connection takes two addresses, and no more.
pub(super) const CONNECTION_PREFIX: u32 = 31;
/// "This network", loopback, link-local, and multicast and above. No router forwards to these.
const UNROUTABLE: [AddressBlock; 4] = [
    AddressBlock { first: Ipv4Addr::new(0, 0, 0, 0), prefix: 8 },
    AddressBlock { first: Ipv4Addr::new(127, 0, 0, 0), prefix: 8 },
    AddressBlock { first: Ipv4Addr::new(169, 254, 0, 0), prefix: 16 },
    AddressBlock { first: Ipv4Addr::new(224, 0, 0, 0), prefix: 3 },
];

/// The IPv4 network that addresses are taken from. It parses from, and displays as, CIDR notation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AddressBlock {
    first: Ipv4Addr,
    prefix: u32,
}

/// Why a network cannot give the addresses, with the remedy.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct AddressError(String);

impl AddressBlock {
    fn size(self) -> u64 {
        1 << (32 - self.prefix)
    }

    /// The block of this prefix length that holds an address.
    fn around(address: Ipv4Addr, prefix: u32) -> Self {
        let mask = u32::MAX.checked_shl(32 - prefix).unwrap_or(0);
        Self { first: (address.to_bits() & mask).into(), prefix }
    }

    fn overlaps(self, other: Self) -> bool {
        let prefix = self.prefix.min(other.prefix);
        Self::around(self.first, prefix) == Self::around(other.first, prefix)
    }
}

impl Default for AddressBlock {
    fn default() -> Self {
        Self { first: Ipv4Addr::new(10, 64, 0, 0), prefix: 16 }
    }
}

impl fmt::Display for AddressBlock {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.first, self.prefix)
    }
}

impl FromStr for AddressBlock {
    type Err = AddressError;

    fn from_str(text: &str) -> Result<Self, AddressError> {
        let parts = text.trim().split_once('/').and_then(|(address, prefix)| {
            Some((address.parse().ok()?, prefix.parse().ok().filter(|&prefix| prefix <= 32)?))
        });
        let example = Self::default();
        let Some((address, prefix)) = parts else {
            return Err(AddressError(format!("give an IPv4 network, such as {example}")));
        };
        let block = Self::around(address, prefix);
        if let Some(bad) = UNROUTABLE.iter().find(|bad| bad.overlaps(block)) {
            let cause = format!("routers do not forward to {bad}");
            return Err(AddressError(format!("{cause}; give a network such as {example}")));
        }
        if block.first != address {
            return Err(AddressError(format!("{address} does not begin a /{prefix}; try {block}")));
        }
        Ok(block)
    }
}

/// Sites come first, used or not, so that a site keeps its address when the plan changes.
pub(super) struct Addresses {
    first: u32,
    first_of_connections: u32,
}

impl Addresses {
    pub(super) fn new(
        block: AddressBlock,
        sites: usize,
        connections: usize,
    ) -> Result<Self, AddressError> {
        let of_sites = (sites as u64 + 1).next_multiple_of(2);
        let needed = of_sites + 2 * connections as u64;
        if needed > block.size() {
            let (size, prefix) = (block.size(), 32 - needed.next_power_of_two().ilog2().min(32));
            return Err(AddressError(format!(
                "the sites and connections need {needed} addresses, and {block} has {size}; give \
                 a /{prefix} or a larger network"
            )));
        }
        let first = block.first.to_bits();
        Ok(Self { first, first_of_connections: first + of_sites as u32 })
    }

    pub(super) fn loopback(&self, site: SiteId) -> Ipv4Addr {
        (self.first + 1 + site as u32).into()
    }

    /// `end` is 0 at the connection's `a`, and 1 at its `b`.
    pub(super) fn interface(&self, connection: usize, end: usize) -> Ipv4Addr {
        (self.first_of_connections + (2 * connection + end) as u32).into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_block_is_used_to_its_last_address_and_no_further() {
        let block = "192.168.7.16/28".parse().unwrap();
        let full = Addresses::new(block, 4, 5).unwrap();
        let used = [full.loopback(0), full.loopback(3), full.interface(0, 0), full.interface(4, 1)];
        assert_eq!(used.map(|address| address.octets()[3]), [17, 20, 22, 31]);
        let refusal = Addresses::new(block, 4, 6).err().unwrap().to_string();
        assert!(refusal.contains("need 18 addresses") && refusal.contains("/27"), "{refusal}");
    }

    #[test]
    fn a_network_that_routers_cannot_use_is_refused() {
        for (text, words) in [
            ("10.0.0.0", "give an IPv4 network"),
            ("10.0.0.0/33", "give an IPv4 network"),
            ("fd00::/8", "give an IPv4 network"),
            ("10.1.2.3/16", "try 10.1.0.0/16"),
            ("0.0.0.0/0", "0.0.0.0/8"),
            ("126.0.0.0/7", "127.0.0.0/8"),
            ("240.0.0.0/24", "224.0.0.0/3"),
        ] {
            let refusal = text.parse::<AddressBlock>().unwrap_err().to_string();
            assert!(refusal.contains(words), "{text}: {refusal}");
        }
    }
}
