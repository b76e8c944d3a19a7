use crate::definition::Definition;
use crate::units::Axes;

/// Why a coordinate system can't be used. It states the cause, and the caller adds the file and the
/// remedy.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{cause}")]
pub struct CrsError {
    cause: String,
    axes: Option<Axes>,
    height_unit_m: Option<f64>,
    pub(crate) stated: Stated,
}

/// What is known of a system that can't be used.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Stated {
    Unread,
    /// It is local or garbled, or lacks a datum, so it ties nothing to the Earth.
    Nothing,
    UnknownCode(u32),
    Read(Definition),
}

impl CrsError {
    pub(crate) fn new(cause: impl Into<String>) -> Self {
        Self { cause: cause.into(), axes: None, height_unit_m: None, stated: Stated::Unread }
    }

    pub(crate) fn local() -> Self {
        Self::new("the coordinate system is a local one, not tied to the Earth").of(Stated::Nothing)
    }

    pub(crate) fn unknown_code(code: u32) -> Self {
        Self::new(format!("EPSG:{code} is not a coordinate system that meshbeam knows"))
            .of(Stated::UnknownCode(code))
    }

    pub(crate) fn of(self, stated: Stated) -> Self {
        Self { stated, ..self }
    }

    pub(crate) fn with_axes(self, axes: Axes) -> Self {
        Self { axes: Some(axes), ..self }
    }

    pub(crate) fn with_height_unit(self, height_unit_m: Option<f64>) -> Self {
        Self { height_unit_m, ..self }
    }

    /// The unit of the coordinates, which may be known even though they can't be converted.
    pub fn axes(&self) -> Option<Axes> {
        self.axes
    }

    /// The metres in a unit of height, which may be known likewise.
    pub fn height_unit_m(&self) -> Option<f64> {
        self.height_unit_m
    }

    /// Whether PROJ is known to have no way from this system to WGS 84 either. It then fails, or
    /// leaves the datum unshifted without a word, so reprojecting the file is no remedy.
    pub fn is_beyond_proj(&self) -> bool {
        match &self.stated {
            Stated::Nothing => true,
            Stated::Read(system) => {
                let has_others =
                    system.get("needs_grid").is_some() || system.get("shifts") == Some("disputed");
                !system.has_datum_shift() && !has_others
            }
            Stated::Unread | Stated::UnknownCode(_) => false,
        }
    }
}

/// A name from a file, quoted, escaped and short enough for a message.
pub(crate) fn quoted(name: &str) -> String {
    format!("{:?}", name.chars().take(60).collect::<String>())
}
