//! The words for what a link is made of.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::lists) enum LinkKind {
    Wired,
    Tunnel,
}

const WIRED: &str = "fiber fibre fibra glasfaser lwl cable câble kabel wire wired ethernet eth \
                     lan copper coax dsl vdsl ftth gpon utp cat5 cat5e cat6 cat6a darkfiber \
                     darkfibre fiberoptic fibreoptic dtd dtdlink pon epon xgpon xgspon fttb fttp \
                     fttx sfp adsl docsis cat7";
const TUNNELS: &str = "vpn tunnel tun wireguard openvpn ipsec gre l2tp vxlan fastd tinc vtun";
/// These overrule the others, as in "wireless ethernet".
const THROUGH_AIR: &str = "wireless wifi wlan radio rf microwave mmwave air fso laser";

/// Words that say no more than that a link is a radio's.
const PLAIN_RADIO: &str = "wireless wifi wi fi wlan radio rf air link backhaul";

/// `None` for a link through the air, or a word that is not known.
pub(in crate::lists) fn of(text: &str) -> Option<LinkKind> {
    let has = |list: &str| words(text).any(|word| is_in(list, &word));
    if has(TUNNELS) {
        Some(LinkKind::Tunnel)
    } else {
        (has(WIRED) && !has(THROUGH_AIR)).then_some(LinkKind::Wired)
    }
}

/// Whether nothing is lost if a link of this kind is taken for one of the scenario's radios.
pub(in crate::lists) fn is_plain_radio(text: &str) -> bool {
    words(text).all(|word| is_in(PLAIN_RADIO, &word))
}

fn words(text: &str) -> impl Iterator<Item = String> {
    let words = text.split(|c: char| !c.is_alphanumeric());
    words.filter(|word| !word.is_empty()).map(str::to_lowercase)
}

fn is_in(list: &str, word: &str) -> bool {
    list.split(' ').any(|known| known == word)
}
