//! From values to pixels, with round ticks.

/// Maps `low..high` onto `from..to`.
#[derive(Clone, Copy, Debug)]
pub struct Axis {
    pub low: f64,
    pub high: f64,
    pub from: f64,
    pub to: f64,
}

impl Axis {
    pub fn pixel(&self, value: f64) -> f64 {
        self.from + (value - self.low) / (self.high - self.low) * (self.to - self.from)
    }

    /// Round values with their labels, at least `gap` pixels apart.
    pub fn ticks(&self, gap: f64) -> Vec<(f64, String)> {
        let least = (self.high - self.low) * gap / (self.to - self.from).abs();
        let decade = 10_f64.powf(least.log10().floor());
        let step = [1.0, 2.0, 5.0]
            .map(|round| round * decade)
            .into_iter()
            .find(|&step| step >= least)
            .unwrap_or(10.0 * decade);
        let decimals = (-step.log10() - 1e-6).ceil().max(0.0) as usize;
        ((self.low / step).ceil() as i64..=(self.high / step).floor() as i64)
            .map(|count| count as f64 * step)
            .map(|value| (value, format!("{value:.decimals$}").replace('-', "−")))
            .collect()
    }

    /// For an axis of logarithms: each power of ten with its label, and its multiples with none.
    pub fn decades(&self) -> Vec<(f64, String)> {
        let tick = |power: i32, multiple: u8| {
            let label = (multiple == 1)
                .then(|| format!("{:.*}", (-power).max(0) as usize, 10_f64.powi(power)));
            (
                f64::from(power) + f64::from(multiple).log10(),
                label.unwrap_or_default(),
            )
        };
        (self.low.floor() as i32..=self.high as i32)
            .flat_map(|power| (1..10).map(move |multiple| tick(power, multiple)))
            .filter(|(at, _)| (self.low..=self.high).contains(at))
            .collect()
    }
}

/// The span of `values`, widened by `margin` of itself at each end. It is never empty.
pub fn extent(values: impl Iterator<Item = f64>, margin: f64) -> [f64; 2] {
    let widen = |[low, high]: [f64; 2], value: f64| [low.min(value), high.max(value)];
    let [low, high] = values.fold([f64::MAX, f64::MIN], widen);
    if low > high {
        return [0.0, 1.0];
    }
    // Around a flat line, finer ticks would have more digits than their labels have room for.
    let least = if high - low < 1e-4 { 0.01 } else { 0.0 };
    let room = ((high - low) * margin).max(1e-6 * high.abs()).max(least);
    [low - room, high + room]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn zero_is_exact_and_has_no_sign() {
        for low in (1..100).map(|n| -0.013 * f64::from(n)) {
            let ticks = Axis {
                low,
                high: 0.6,
                from: 0.0,
                to: 150.0,
            }
            .ticks(20.0);
            assert!(
                ticks
                    .iter()
                    .any(|(value, label)| *value == 0.0 && label.starts_with('0')),
                "{ticks:?}"
            );
        }
    }

    #[test]
    fn a_flat_line_has_short_labels() {
        let [low, high] = extent([0.0, 1e-9].into_iter(), 0.08);
        let (from, to) = (0.0, 150.0);
        let ticks = Axis {
            low,
            high,
            from,
            to,
        }
        .ticks(30.0);
        let longest = ticks.iter().map(|(_, label)| label.chars().count()).max();
        assert_eq!(longest, Some("−0.010".chars().count()));
    }
}
