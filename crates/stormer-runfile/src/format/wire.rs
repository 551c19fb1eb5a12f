//! The values inside a record: LEB128 numbers, short names and lists of differences.
//!
//! Every length that is read is held against the bytes that are left, so input cannot ask for more
//! memory than a small multiple of its size.

use crate::error::Fault;

const MAX_NAME: usize = 64;
const SHORT: Fault = Fault::Damaged("a record claims more than it holds");
const HUGE: Fault = Fault::Damaged("a record holds an impossibly large number");

fn is_printable(c: char) -> bool {
    (' '..='~').contains(&c)
}

/// What a name can hold of any text.
pub(crate) fn as_name(text: &str) -> String {
    let kept = text.chars().filter(|&c| is_printable(c));
    kept.take(MAX_NAME).collect()
}

#[derive(Default)]
pub(super) struct Writer(pub(super) Vec<u8>);

impl Writer {
    pub(super) fn number(&mut self, value: u64) {
        leb128::write::unsigned(&mut self.0, value).expect("a vector takes any bytes");
    }

    pub(super) fn size(&mut self, value: usize) {
        self.number(value as u64);
    }

    pub(super) fn numbers<const N: usize>(&mut self, values: [u64; N]) {
        values.into_iter().for_each(|value| self.number(value));
    }

    pub(super) fn name(&mut self, name: &str) {
        self.size(name.len());
        self.0.extend(name.as_bytes());
    }

    /// Zigzagged: 0, −1, 1, … are 0, 1, 2, …
    pub(super) fn signed(&mut self, value: i64) {
        self.number(((value << 1) ^ (value >> 63)) as u64);
    }

    /// Each value as its difference from the one before.
    pub(super) fn list(&mut self, values: &[i64]) {
        self.size(values.len());
        let mut before = 0;
        for &value in values {
            self.signed(value.wrapping_sub(before));
            before = value;
        }
    }
}

pub(super) struct Reader<'a>(pub(super) &'a [u8]);

impl Reader<'_> {
    pub(super) fn number(&mut self) -> Result<u64, Fault> {
        leb128::read::unsigned(&mut self.0).map_err(|error| match error {
            leb128::read::Error::Overflow => HUGE,
            leb128::read::Error::IoError(_) => SHORT,
        })
    }

    pub(super) fn size<T: TryFrom<u64>>(&mut self) -> Result<T, Fault> {
        self.number()?.try_into().map_err(|_| HUGE)
    }

    /// How many items follow. Each takes at least a byte.
    pub(super) fn count(&mut self) -> Result<usize, Fault> {
        let count = self.size()?;
        (count <= self.0.len()).then_some(count).ok_or(SHORT)
    }

    pub(super) fn numbers<const N: usize>(&mut self) -> Result<[u64; N], Fault> {
        let mut values = [0; N];
        for value in &mut values {
            *value = self.number()?;
        }
        Ok(values)
    }

    /// Printable ASCII only, since names are shown on terminals.
    pub(super) fn name(&mut self) -> Result<String, Fault> {
        let length = self.count()?;
        let name = self.0.split_off(..length).ok_or(SHORT)?;
        if length > MAX_NAME || !name.iter().all(|&byte| is_printable(byte.into())) {
            return Err(Fault::Damaged("a name is not short, printable text"));
        }
        Ok(name.iter().copied().map(char::from).collect())
    }

    pub(super) fn signed(&mut self) -> Result<i64, Fault> {
        let code = self.number()?;
        Ok(((code >> 1) ^ (code & 1).wrapping_neg()) as i64)
    }

    pub(super) fn list(&mut self) -> Result<Vec<i64>, Fault> {
        let mut value = 0i64;
        let entries = (0..self.count()?).map(|_| {
            value = value.wrapping_add(self.signed()?);
            Ok(value)
        });
        entries.collect()
    }

    pub(super) fn finish(self) -> Result<(), Fault> {
        let excess = Fault::Damaged("a record holds more than it claims");
        self.0.is_empty().then_some(()).ok_or(excess)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_of_any_numbers_come_back() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut values = vec![0, -1, i64::MAX, 0, i64::MIN, 127, 128, 127];
        values.extend((0..1000).map(|_| rng.i64(..) >> rng.u32(..64)));
        let mut writer = Writer::default();
        writer.list(&values);
        let mut reader = Reader(&writer.0);
        assert_eq!(reader.list(), Ok(values));
        assert_eq!(reader.finish(), Ok(()));
    }

    #[test]
    fn numbers_past_64_bits_are_refused() {
        let ending = |last: &[u8]| Reader(&[&[0xff; 9], last].concat()).number();
        assert_eq!(ending(&[1]), Ok(u64::MAX));
        assert_eq!(ending(&[2]), Err(HUGE));
        assert_eq!(ending(&[0x81, 0]), Err(HUGE));
        assert_eq!(ending(&[]), Err(SHORT));
    }
}
