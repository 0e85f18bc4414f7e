//! From values to pixels, with round ticks.

use plotters::coord::ranged1d::Ranged;
use plotters::coord::types::RangedCoordf64;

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
        let most = ((self.to - self.from).abs() / gap) as usize;
        let values = RangedCoordf64::from(self.low..self.high).key_points(most);
        let step = values
            .windows(2)
            .next()
            .map_or(1e-3, |pair| pair[1] - pair[0]);
        let decimals = (-step.log10() - 1e-6).ceil().max(0.0) as usize;
        // Its zero can be a hair below.
        let exact = values
            .into_iter()
            .map(|value| if value.abs() < step / 2.0 { 0.0 } else { value });
        exact
            .map(|value| (value, format!("{value:.decimals$}").replace('-', "−")))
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
