use lab::misbuilt::{POPULATION, bring_up};
use twin::Firmware;

fn all_drive(seeds: impl Iterator<Item = u64>, firmware: &Firmware) {
    let failure = |seed| {
        Some(format!(
            "seed {seed}: {}",
            bring_up(seed, firmware.clone()).err()?
        ))
    };
    let failures: Vec<_> = seeds.filter_map(failure).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn sixty_misbuilt_robots_end_up_driving() {
    all_drive(0..POPULATION, &Firmware::Native);
}

/// `cargo xtask campaign misbuilt` takes all sixty through on the image.
#[test]
#[cfg(feature = "emulator")]
fn so_do_three_on_the_image() {
    // The last takes full steps, which a free wheel can lose.
    all_drive([3, 4, 21].into_iter(), &Firmware::Image);
}
