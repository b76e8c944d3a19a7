//! Exact plans and proved bounds for hybrid radio and optical meshes.
