//! A place in a text's characters, each in its plain form, and ways to move it on.

/// Some text, and a place in it.
#[derive(Default)]
pub struct Scanner {
    chars: Vec<char>,
    /// The place, in characters from 0.
    pub index: usize,
}

/// Whether `c` is a plain form of a space within a line.
pub fn is_blank(c: char) -> bool {
    matches!(c, ' ' | '\t' | THIN)
}

impl Scanner {
    /// The start of `text`.
    pub fn new(text: impl Iterator<Item = char>) -> Self {
        Self {
            chars: text.map(plain_form).collect(),
            index: 0,
        }
    }

    /// The character at `index`, or NUL past either end.
    pub fn at(&self, index: usize) -> char {
        self.chars.get(index).copied().unwrap_or_default()
    }

    /// The character so far `ahead` of the place.
    pub fn peek(&self, ahead: usize) -> char {
        self.at(self.index + ahead)
    }

    /// All from the place on.
    pub fn rest(&self) -> &[char] {
        &self.chars[self.index..]
    }

    /// The text from `start` to `end`, cut to a length that suits a message.
    pub fn show(&self, start: usize, end: usize) -> String {
        let shown = self.chars[start..end].iter().take(40);
        (shown.map(|&c| if c.is_control() { ' ' } else { c })).collect()
    }

    /// How many characters are `wanted`, from `ahead` on.
    pub fn count(&self, ahead: usize, wanted: impl Fn(char) -> bool) -> usize {
        let rest = self.rest().iter().skip(ahead);
        rest.take_while(|&&c| wanted(c)).count()
    }

    /// Moves past the characters that are `wanted`.
    pub fn skip(&mut self, wanted: impl Fn(char) -> bool) {
        self.index += self.count(0, wanted);
    }

    /// The same, and returns them.
    pub fn take(&mut self, wanted: impl Fn(char) -> bool) -> String {
        let start = self.index;
        self.skip(wanted);
        self.chars[start..self.index].iter().collect()
    }

    /// The length of `spelling` if it stands here, and does not end in the middle of a name.
    pub fn find(&self, spelling: &str) -> Option<usize> {
        let mut length = 0;
        for c in spelling.chars() {
            match c {
                '␣' => length += self.count(length, is_blank),
                '№' => length += self.count(length, |c| matches!(c, '0'..='9' | '.' | '-')),
                _ if self.peek(length).to_ascii_lowercase() == c => length += 1,
                _ => return None,
            }
        }
        let letter = |c: char| c.is_ascii_alphabetic();
        (!(spelling.ends_with(letter) && letter(self.peek(length)))).then_some(length)
    }

    /// Moves past the first of these spellings that stands here.
    pub fn eat(&mut self, spellings: &str) -> bool {
        let length = spellings.split(' ').find_map(|one| self.find(one));
        self.index += length.unwrap_or(0);
        length.is_some()
    }

    /// Moves past a TeX argument, a group in braces or a run of digits, and returns its text.
    pub(super) fn argument(&mut self) -> Option<String> {
        self.skip(is_blank);
        if !self.eat("{") {
            return Some(self.take(|c| c.is_ascii_digit())).filter(|run| !run.is_empty());
        }
        let mut depth = 1;
        let length = self.rest().iter().position(|&c| {
            depth += i32::from(c == '{') - i32::from(c == '}');
            depth == 0
        });
        let start = self.index;
        self.index = length.map_or(self.chars.len(), |length| start + length + 1);
        length.map(|length| self.show(start, start + length))
    }
}

/// The one form of all spaces that are narrower than a word's.
const THIN: char = '\u{2009}';

/// The keyboard character for a typographic one.
fn plain_form(c: char) -> char {
    match c {
        ' '..='~' | '\t' | '\n' => c,
        '−' | '–' | '—' | '‐' | '‑' | '‒' | '﹣' => '-',
        '×' | '⋅' | '∗' | '∙' | '•' | '✕' | '⨯' => '*',
        '÷' | '⁄' | '∕' => '/',
        '𝜋' | '𝛑' | '𝝅' | '𝝿' | '𝞹' | 'ℼ' => 'π',
        '。' => '.',
        '’' => '\'',
        // Full-width forms, from East Asian keyboards.
        '！'..='～' => char::from((c as u32 - 0xfee0) as u8),
        // Bold and italic letters, in alphabets of 26 capitals and 26 others, and their digits.
        '𝐀'..='𝚣' => match ((c as u32 - '𝐀' as u32) % 52) as u8 {
            capital @ ..26 => char::from(b'A' + capital),
            other => char::from(b'a' + other - 26),
        },
        'ℎ' => 'h',
        '𝟎'..='𝟿' => char::from(b'0' + ((c as u32 - '𝟎' as u32) % 10) as u8),
        '\u{2006}' | '\u{2008}'..='\u{200a}' | '\u{202f}' => THIN,
        // A byte-order mark, marks of no width, and MathML's invisible operators.
        '\u{feff}' | '\u{200b}'..='\u{200f}' | '\u{2060}'..='\u{2062}' => ' ',
        _ if c.is_whitespace() => ' ',
        _ => c,
    }
}
