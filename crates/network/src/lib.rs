//! Mesh networks, their plans, and the checker that judges them.
