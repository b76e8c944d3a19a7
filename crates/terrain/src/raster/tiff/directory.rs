//! The container of TIFF and BigTIFF: a chain of directories, each a list of tagged values.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

use crate::error::{Error, Result};
use crate::{limits, text};

/// An image, its overviews and their masks come to far fewer.
const MOST_DIRECTORIES: usize = 64;
const DOUBLE: u64 = 12;

pub(super) struct Tiff<'a> {
    pub(super) path: &'a Path,
    file: File,
    length: u64,
    pub(super) is_big_endian: bool,
    /// The bytes in an offset: 4, or 8 in a BigTIFF.
    word: usize,
}

pub(super) type Directory = BTreeMap<u16, Entry>;

pub(super) struct Entry {
    kind: u64,
    count: u64,
    /// The values if they fit, or else their offset.
    inline: Vec<u8>,
}

impl<'a> Tiff<'a> {
    pub(super) fn open(path: &'a Path) -> Result<Self> {
        let (file, length) = text::open(path)?;
        Ok(Self { path, file, length, is_big_endian: false, word: 4 })
    }

    /// Reads the header too. There is at least one directory.
    pub(super) fn directories(&mut self) -> Result<Vec<Directory>> {
        let mark = self.bytes(0, 4)?;
        if !matches!(&mark[..2], b"II" | b"MM") {
            return Err(Error::damaged(self.path, "it is not a TIFF"));
        }
        self.is_big_endian = mark[0] == b'M';
        self.word = if mark.contains(&b'+') { 8 } else { 4 };
        let word = self.word as u64;
        let (count_bytes, entry_bytes) = if word == 8 { (8, 20) } else { (2, 12) };
        let mut offset = self.integer(&self.bytes(word, word)?);
        let mut directories = Vec::new();
        while directories.is_empty() || offset != 0 && directories.len() < MOST_DIRECTORIES {
            let count = self.integer(&self.bytes(offset, count_bytes)?).min(u16::MAX.into());
            let bytes = self.bytes(offset + count_bytes, count * entry_bytes + word)?;
            let (entries, next) = bytes.split_at(bytes.len() - self.word);
            let entries = entries.chunks_exact(entry_bytes as usize).map(|entry| {
                let (count, inline) = entry[4..].split_at(self.word);
                let (kind, count) = (self.integer(&entry[2..4]), self.integer(count));
                (self.integer(&entry[..2]) as u16, Entry { kind, count, inline: inline.to_vec() })
            });
            directories.push(entries.collect());
            offset = self.integer(next);
        }
        Ok(directories)
    }

    pub(super) fn check_range(&self, offset: u64, count: u64) -> Result<()> {
        match offset.saturating_add(count) {
            end if end <= self.length => Ok(()),
            end => {
                let detail = format!("it has {} bytes, and needs at least {end}", self.length);
                Err(Error::damaged(self.path, detail))
            }
        }
    }

    pub(super) fn bytes(&self, offset: u64, count: u64) -> Result<Vec<u8>> {
        self.check_range(offset, count)?;
        let (mut file, mut bytes) = (&self.file, vec![0; count as usize]);
        let read = file.seek(SeekFrom::Start(offset)).and_then(|_| file.read_exact(&mut bytes));
        read.map_err(|error| Error::io(self.path, &error))?;
        Ok(bytes)
    }

    fn integer(&self, bytes: &[u8]) -> u64 {
        let shift_in = |value: u64, &byte: &u8| value << 8 | u64::from(byte);
        match self.is_big_endian {
            true => bytes.iter().fold(0, shift_in),
            false => bytes.iter().rev().fold(0, shift_in),
        }
    }

    /// A tag's values, of which there are none if it is absent. Doubles come as their bits.
    pub(super) fn integers(&self, directory: &Directory, tag: u16) -> Result<Vec<u64>> {
        let Some(entry) = directory.get(&tag) else { return Ok(Vec::new()) };
        let width = match entry.kind {
            1 | 2 | 7 => 1,
            3 => 2,
            4 => 4,
            DOUBLE | 16 => 8,
            _ => return Err(Error::damaged(self.path, format!("tag {tag} has the wrong type"))),
        };
        if entry.count > limits::TIFF_CHUNKS as u64 {
            return Err(Error::damaged(self.path, format!("tag {tag} is impossibly long")));
        }
        let bytes = match entry.inline.get(..entry.count as usize * width) {
            Some(inline) => inline.to_vec(),
            None => self.bytes(self.integer(&entry.inline), entry.count * width as u64)?,
        };
        Ok(bytes.chunks_exact(width).map(|value| self.integer(value)).collect())
    }

    pub(super) fn first(&self, directory: &Directory, tag: u16) -> Result<Option<u64>> {
        Ok(self.integers(directory, tag)?.first().copied())
    }

    pub(super) fn doubles(&self, directory: &Directory, tag: u16) -> Result<Vec<f64>> {
        if directory.get(&tag).is_some_and(|entry| entry.kind != DOUBLE) {
            return Err(Error::damaged(self.path, format!("tag {tag} has the wrong type")));
        }
        Ok(self.integers(directory, tag)?.into_iter().map(f64::from_bits).collect())
    }

    pub(super) fn text(&self, directory: &Directory, tag: u16) -> Result<String> {
        let bytes: Vec<_> = self.integers(directory, tag)?.iter().map(|&byte| byte as u8).collect();
        Ok(String::from_utf8_lossy(&bytes).trim_end_matches('\0').to_owned())
    }
}
