//! Plans wireless mesh backhaul that mixes radio with free-space optical links.
