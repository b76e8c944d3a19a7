//! Writes a model in the formats that every solver reads.

mod lp;
mod mps;
mod names;

use std::fmt;
use std::io::{self, BufWriter, Write};

use crate::Model;

/// A file format for linear programmes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileFormat {
    /// Free MPS.
    Mps,
    /// CPLEX's LP format, which people can read too.
    Lp,
}

impl Model {
    /// Writes the model for another solver to read. Names are made legal and unique on the way.
    ///
    /// # Errors
    /// If the model has no variables or a number that is not finite, or `out` fails.
    pub fn write(&self, format: FileFormat, out: impl Write) -> io::Result<()> {
        let empty = || (self.columns().len() == 0).then(|| "the model has no variables".to_owned());
        if let Some(defect) = self.defect().or_else(empty) {
            return Err(io::Error::new(io::ErrorKind::InvalidData, defect));
        }
        let names = names::Names::of(self);
        let mut out = BufWriter::new(out);
        match format {
            FileFormat::Mps => mps::write(self, &names, &mut out)?,
            FileFormat::Lp => lp::write(self, &names, &mut out)?,
        }
        out.flush()
    }
}

/// Prints every digit of a number, without the hundreds of zeros that `{}` can give.
struct Number(f64);

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.abs() {
            0.0 => f.write_str("0"),
            1e-5..1e15 => write!(f, "{}", self.0),
            _ => write!(f, "{:e}", self.0),
        }
    }
}
