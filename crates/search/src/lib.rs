//! Fast native search for optical links, channels and routes.
