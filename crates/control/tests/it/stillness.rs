//! The detector of rest.

use control::{ROUND_TICKS, Stillness};
use protocol::ACCEL_COUNTS_PER_G;

/// How many rounds of rest it counts in the two seconds after a jump, of which the second has noise.
fn rest_after(jump_g: f32) -> u8 {
    let mut stillness = Stillness::default();
    for round in 0..200 {
        let noise_g = if round / 10 == 15 { 0.01 } else { 0.0 };
        let sum = (jump_g + noise_g) * ACCEL_COUNTS_PER_G * f32::from(ROUND_TICKS);
        stillness.observe(&[0, 0, sum as i32], &[0; 3]);
    }
    stillness.rounds()
}

#[test]
fn a_spell_has_its_whole_bound_however_the_movement_before_it_ended() {
    for percent in 10..=120 {
        let rounds = rest_after(percent as f32 / 100.0);
        assert!(rounds >= 195, "{percent}%: {rounds}");
    }
}
