//! ESRI ASCII grids: a header of keys and values, and then the heights, from the north. They may be
//! gzipped.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use super::header::{Decoder, Lattice, Level, Raster, check_sizes};
use crate::error::{Error, Result};
use crate::text::{self, quoted};

const KEYS: [&str; 10] = [
    "ncols",
    "nrows",
    "xllcorner",
    "yllcorner",
    "xllcenter",
    "yllcenter",
    "cellsize",
    "dx",
    "dy",
    "nodata_value",
];
/// Room for the most negative double, written in full.
const LONGEST_WORD: usize = 400;
/// Room for any header, and for each cell. A small gzip file could otherwise unpack without end.
const HEADER_BYTES: u64 = 1 << 20;
const CELL_BYTES: u64 = 64;

pub(super) fn is_grid(head: &[u8]) -> bool {
    let text = text::short_text(head).unwrap_or_default().to_lowercase();
    text.split_whitespace().next().is_some_and(|word| KEYS.contains(&word))
}

pub(super) fn open(path: &Path) -> Result<Raster> {
    let header = read_header(&mut Words::open(path, 0)?)?;
    let value = |key: &str| {
        let missing = || Error::damaged(path, format!("its header has no {key}"));
        header.get(key).copied().ok_or_else(missing)
    };
    let [columns, rows] = [value("ncols")? as u64, value("nrows")? as u64];
    check_sizes(path, [columns, rows], [columns, rows])?;
    if 2 * columns * rows > text::open(path)?.1 && !text::is_gzip(&text::head(path)?) {
        return Err(Error::damaged(path, format!("it is too short for {columns} × {rows} cells")));
    }
    let [dx, dy] = [value("dx").or(value("cellsize"))?, value("dy").or(value("cellsize"))?];
    if dx <= 0.0 || dy <= 0.0 {
        return Err(Error::damaged(path, "its cell size is not positive"));
    }
    let west = value("xllcenter").or(value("xllcorner").map(|x| x + dx / 2.0))?;
    let south = value("yllcenter").or(value("yllcorner").map(|y| y + dy / 2.0))?;
    let lattice = Lattice { origin: [west, south + (rows - 1) as f64 * dy], step: [dx, -dy] };
    let size = [columns as usize, rows as usize];
    let level = Level { size, chunk_size: size, decoder: Box::new(Grid { size }) };
    let nodata = value("nodata_value").iter().map(|&nodata| nodata as f32).collect();
    Ok(Raster { nodata, ..Raster::new(path, lattice, vec![level])? })
}

/// Leaves `words` at the first height.
fn read_header(words: &mut Words<impl Read>) -> Result<HashMap<&'static str, f64>> {
    let mut header = HashMap::new();
    while words.advance()? {
        let is_key = |key: &&str| key.as_bytes().eq_ignore_ascii_case(&words.word);
        let Some(key) = KEYS.into_iter().find(is_key) else { break };
        words.advance()?;
        header.insert(key, words.number()?);
    }
    Ok(header)
}

struct Grid {
    size: [usize; 2],
}

impl Decoder for Grid {
    fn decode(&self, path: &Path, _: [usize; 2]) -> Result<Vec<f32>> {
        let [columns, rows] = self.size;
        let mut words = Words::open(path, (columns * rows) as u64)?;
        read_header(&mut words)?;
        let mut values = Vec::with_capacity(columns * rows);
        while !words.word.is_empty() && values.len() < columns * rows {
            values.push(words.number()? as f32);
            words.advance()?;
        }
        if values.len() < columns * rows || !words.word.is_empty() {
            let amount = if words.word.is_empty() { "fewer" } else { "more" };
            let detail =
                format!("it has {amount} than the {columns} × {rows} values of its header");
            return Err(Error::damaged(path, detail));
        }
        Ok(values)
    }
}

/// The words of a file, one at a time, since a line may be as long as the file.
struct Words<'a, R> {
    path: &'a Path,
    reader: BufReader<R>,
    /// Empty at the end of the file.
    word: Vec<u8>,
    line: usize,
}

impl<'a> Words<'a, Box<dyn Read>> {
    fn open(path: &'a Path, cells: u64) -> Result<Self> {
        let most = (HEADER_BYTES + CELL_BYTES * cells).max(text::open(path)?.1);
        let source: Box<dyn Read> = Box::new(text::decoded(text::unpacked(path)?.take(most)));
        Ok(Self { path, reader: BufReader::new(source), word: Vec::new(), line: 1 })
    }
}

impl<R: Read> Words<'_, R> {
    fn advance(&mut self) -> Result<bool> {
        // DOS ends a file with 0x1a.
        let is_space = |byte: &u8| byte.is_ascii_whitespace() || *byte == 0x1a;
        self.word.clear();
        loop {
            let buffer = self.reader.fill_buf().map_err(|error| Error::io(self.path, &error))?;
            let skipped = match self.word.is_empty() {
                true => buffer.iter().take_while(|byte| is_space(byte)).count(),
                false => 0,
            };
            self.line += buffer[..skipped].iter().filter(|&&byte| byte == b'\n').count();
            let end = skipped + buffer[skipped..].iter().take_while(|byte| !is_space(byte)).count();
            self.word.extend(&buffer[skipped..end]);
            let is_whole = end < buffer.len() || buffer.is_empty();
            self.reader.consume(end);
            if is_whole || self.word.len() > LONGEST_WORD {
                return Ok(!self.word.is_empty());
            }
        }
    }

    /// Some programs write the decimal comma of their locale.
    fn number(&self) -> Result<f64> {
        let word = String::from_utf8_lossy(&self.word);
        let number = word.parse().or_else(|_| word.replace(',', ".").parse()).ok();
        number.filter(|_| word.len() <= LONGEST_WORD).ok_or_else(|| {
            let cause = format!("line {} has {} where a number belongs", self.line, quoted(&word));
            Error::new(self.path, cause, "mend it, or export the grid again")
        })
    }
}
