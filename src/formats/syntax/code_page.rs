//! The legacy encoding of a file's names. Names that are UTF-8 stay so.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    BIG5, EUC_JP, EUC_KR, Encoding, GBK, IBM866, KOI8_U, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252,
};

/// More text than this does not make a guess better.
const SAMPLE_BYTES: usize = 64 << 10;

#[derive(Clone, Copy, PartialEq)]
pub struct CodePage(&'static Encoding);

impl Default for CodePage {
    fn default() -> Self {
        Self(WINDOWS_1252)
    }
}

impl CodePage {
    /// Those worth trying when the right one can be told, as it can by whether a file of that name exists.
    pub fn common() -> [Self; 10] {
        [
            WINDOWS_1252,
            GBK,
            SHIFT_JIS,
            WINDOWS_1251,
            EUC_KR,
            BIG5,
            WINDOWS_1250,
            EUC_JP,
            IBM866,
            KOI8_U,
        ]
        .map(Self)
    }

    /// `None` if all of the texts are UTF-8.
    pub fn guess<'a>(texts: impl IntoIterator<Item = &'a [u8]>) -> Option<Self> {
        let mut sample = Vec::new();
        for text in texts.into_iter().filter(|text| std::str::from_utf8(text).is_err()) {
            sample.extend(text.iter().take(SAMPLE_BYTES));
            sample.push(b'\n');
            if sample.len() > SAMPLE_BYTES {
                break;
            }
        }
        if sample.is_empty() {
            return None;
        }
        // A few accents among Latin letters are too little for the detector, and are nearly always Western.
        let evidence = sample.iter().filter(|byte| !byte.is_ascii()).count();
        if evidence < 3 {
            return Some(Self::default());
        }
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(&sample, true);
        let guess = Self(detector.guess(None, Utf8Detection::Deny));
        if guess.0 == EUC_KR && has_rare_syllables(&guess.decode(&sample)) {
            return Some(Self(GBK));
        }
        // One word fits any alphabet that fills the upper half, and of those Cyrillic is the most widely used.
        let is_one_word = evidence < 12 && !sample.iter().any(u8::is_ascii_alphabetic);
        Some(if is_one_word && !Self::common().contains(&guess) {
            Self(WINDOWS_1251)
        } else {
            guess
        })
    }

    pub fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        // A short name in a two-byte code page is often valid UTF-8 by chance, but never one of East Asian letters.
        let is_doubtful = |text: &str| !self.0.is_single_byte() && text.chars().all(|letter| letter.len_utf8() < 3);
        if let Ok(text) = std::str::from_utf8(bytes)
            && (text.is_ascii() || !is_doubtful(text))
        {
            return Cow::Borrowed(text);
        }
        if self != Self::default() {
            return self.0.decode_without_bom_handling(bytes).0;
        }
        // Western text is often UTF-8 with a few stray bytes, so only those are converted.
        let mut text = String::new();
        for chunk in bytes.utf8_chunks() {
            text.push_str(chunk.valid());
            text.push_str(&self.0.decode_without_bom_handling(chunk.invalid()).0);
        }
        Cow::Owned(text)
    }

    /// Line by line, so that the lines that are UTF-8 stay so.
    pub fn decode_lines(self, bytes: &[u8]) -> String {
        lines(bytes).map(|line| self.decode(line)).collect()
    }

    pub fn name(self) -> String {
        self.0.name().replace("windows", "Windows")
    }
}

/// A short Chinese name is often valid Korean too, but then many of its syllables end in consonants that few do.
fn has_rare_syllables(text: &str) -> bool {
    /// Of the 28 endings of a Hangul syllable: none, k, n, l, m, p and ng.
    const COMMON_ENDINGS: [u32; 7] = [0, 1, 4, 8, 16, 17, 21];
    let syllables = text.chars().filter(|letter| ('\u{ac00}'..='\u{d7a3}').contains(letter));
    let endings: Vec<u32> = syllables.map(|letter| (u32::from(letter) - 0xac00) % 28).collect();
    3 * endings.iter().filter(|ending| !COMMON_ENDINGS.contains(ending)).count() > endings.len()
}

/// With their line ends.
pub fn lines(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes.split_inclusive(|&byte| byte == b'\n' || byte == b'\r')
}
