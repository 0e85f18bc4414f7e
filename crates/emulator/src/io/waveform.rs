//! The timers' waveform modes: how each counts, and up to what.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wave {
    /// Normal and CTC.
    Plain,
    Fast,
    PhaseCorrect,
    FrequencyCorrect,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Top {
    Fixed(u16),
    CompareA,
    Capture,
}

/// "Waveform Generation Mode Bit Description" of timers 0 and 2.
pub fn narrow_mode(mode: u8) -> (Wave, Top) {
    match mode {
        1 => (Wave::PhaseCorrect, Top::Fixed(0xff)),
        2 => (Wave::Plain, Top::CompareA),
        3 => (Wave::Fast, Top::Fixed(0xff)),
        5 => (Wave::PhaseCorrect, Top::CompareA),
        7 => (Wave::Fast, Top::CompareA),
        _ => (Wave::Plain, Top::Fixed(0xff)),
    }
}

/// The same table of Timer1.
pub fn wide_mode(mode: u8) -> (Wave, Top) {
    match mode {
        1..=3 => (Wave::PhaseCorrect, Top::Fixed((0x80 << mode) - 1)),
        4 => (Wave::Plain, Top::CompareA),
        5..=7 => (Wave::Fast, Top::Fixed((0x08 << mode) - 1)),
        8 => (Wave::FrequencyCorrect, Top::Capture),
        9 => (Wave::FrequencyCorrect, Top::CompareA),
        10 => (Wave::PhaseCorrect, Top::Capture),
        11 => (Wave::PhaseCorrect, Top::CompareA),
        12 => (Wave::Plain, Top::Capture),
        14 => (Wave::Fast, Top::Capture),
        15 => (Wave::Fast, Top::CompareA),
        _ => (Wave::Plain, Top::Fixed(0xffff)),
    }
}
