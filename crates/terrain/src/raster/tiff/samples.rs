//! From a TIFF chunk's bytes to its values: decompression, predictors and types of number.

use std::io::Read;

use weezl::{BitOrder, LzwStatus};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Compression {
    None,
    Lzw,
    Deflate,
    PackBits,
    Zstd,
}

impl Compression {
    /// The error is the name of a compression that is not read.
    pub(super) fn from_code(code: u64) -> Result<Self, String> {
        match code {
            1 => Ok(Self::None),
            5 => Ok(Self::Lzw),
            8 | 32946 => Ok(Self::Deflate),
            32773 => Ok(Self::PackBits),
            50000 => Ok(Self::Zstd),
            6 | 7 => Err("JPEG".to_owned()),
            34887 => Err("LERC".to_owned()),
            34925 => Err("LZMA".to_owned()),
            code => Err(format!("method {code}")),
        }
    }

    /// Exactly `size` bytes, or nothing if the data is damaged.
    pub(super) fn unpack(self, packed: Vec<u8>, size: usize) -> Option<Vec<u8>> {
        let mut bytes = Vec::new();
        // Asking for one byte more reaches the end, where the checksum is compared.
        let mut read =
            |from: &mut dyn Read| from.take(size as u64 + 1).read_to_end(&mut bytes).ok();
        match self {
            Self::None => bytes = packed,
            Self::Deflate => _ = read(&mut flate2::bufread::ZlibDecoder::new(&packed[..]))?,
            Self::Zstd => {
                _ = read(&mut ruzstd::decoding::StreamingDecoder::new(&packed[..]).ok()?)?;
            }
            Self::Lzw => bytes = unpack_lzw(&packed, size)?,
            Self::PackBits => bytes = unpack_runs(&packed, size)?,
        }
        bytes.truncate(size);
        (bytes.len() == size).then_some(bytes)
    }
}

fn unpack_lzw(mut packed: &[u8], size: usize) -> Option<Vec<u8>> {
    let mut decoder = weezl::decode::Decoder::with_tiff_size_switch(BitOrder::Msb, 8);
    let (mut bytes, mut filled) = (vec![0; size], 0);
    while filled < size {
        let step = decoder.decode_bytes(packed, &mut bytes[filled..]);
        packed = &packed[step.consumed_in..];
        filled += step.consumed_out;
        let has_moved = step.consumed_in + step.consumed_out > 0;
        let may_go_on = matches!(step.status, Ok(LzwStatus::Ok | LzwStatus::NoProgress));
        if filled < size && !(has_moved && may_go_on) {
            return None;
        }
    }
    Some(bytes)
}

fn unpack_runs(mut packed: &[u8], size: usize) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    while bytes.len() < size {
        match usize::from(*packed.split_off_first()?) {
            128 => {}
            count @ ..128 => bytes.extend(packed.split_off(..=count)?),
            count => bytes.extend(std::iter::repeat_n(*packed.split_off_first()?, 257 - count)),
        }
    }
    Some(bytes)
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Number {
    Unsigned,
    Signed,
    Float,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Predictor {
    None,
    /// Each value is stored as its difference from the one before.
    Horizontal,
    /// A row holds all first bytes, then all second ones, each as a difference.
    FloatingPoint,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Samples {
    pub(super) number: Number,
    /// The bytes of one value: 1, 2, 4 or 8.
    pub(super) width: usize,
    pub(super) is_big_endian: bool,
    pub(super) predictor: Predictor,
}

impl Samples {
    /// One of two bands whose values alternate. Both predictors work within a band, so they still apply.
    pub(super) fn band_of_two(&self, bytes: &[u8], band: usize) -> Vec<u8> {
        let unit = if self.predictor == Predictor::FloatingPoint { 1 } else { self.width };
        bytes.chunks_exact(unit).skip(band).step_by(2).flatten().copied().collect()
    }

    pub(super) fn values(&self, bytes: &mut [u8], columns: usize) -> Vec<f32> {
        let mut values = Vec::with_capacity(bytes.len() / self.width);
        let mut bits = vec![0; columns];
        for row in bytes.chunks_exact_mut(columns * self.width) {
            match self.width {
                1 => self.read_row::<1>(row, &mut bits),
                2 => self.read_row::<2>(row, &mut bits),
                4 => self.read_row::<4>(row, &mut bits),
                _ => self.read_row::<8>(row, &mut bits),
            }
            let (bits, unused) = (bits.iter().copied(), 64 - 8 * self.width);
            match (self.number, self.width) {
                (Number::Float, 4) => values.extend(bits.map(|bits| f32::from_bits(bits as u32))),
                (Number::Float, _) => values.extend(bits.map(|bits| f64::from_bits(bits) as f32)),
                (Number::Signed, _) => {
                    values.extend(bits.map(|b| ((b << unused) as i64 >> unused) as f32))
                }
                (Number::Unsigned, _) => {
                    values.extend(bits.map(|b| (b << unused >> unused) as f32))
                }
            }
        }
        values
    }

    /// Leaves each value in the low `WIDTH` bytes of `bits`.
    fn read_row<const WIDTH: usize>(&self, row: &mut [u8], bits: &mut [u64]) {
        if self.predictor == Predictor::FloatingPoint {
            let mut sum = 0u8;
            for plane in row.chunks_exact(bits.len()) {
                for (value, &byte) in bits.iter_mut().zip(plane) {
                    sum = sum.wrapping_add(byte);
                    *value = *value << 8 | u64::from(sum);
                }
            }
            return;
        }
        let mut sum = 0u64;
        for (value, bytes) in bits.iter_mut().zip(row.as_chunks_mut::<WIDTH>().0) {
            if self.is_big_endian {
                bytes.reverse();
            }
            let mut padded = [0; 8];
            padded[..WIDTH].copy_from_slice(bytes);
            let stored = u64::from_le_bytes(padded);
            sum = sum.wrapping_add(stored);
            *value = if self.predictor == Predictor::Horizontal { sum } else { stored };
        }
    }
}
