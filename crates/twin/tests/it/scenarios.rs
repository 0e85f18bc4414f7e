//! Every file in `scenarios/` is a test on each tier.

use twin::scenario::Verdict;
use twin::{Firmware, files};

fn passes(name: &str, firmware: Firmware) {
    let scenario = files::scenario(name, None).unwrap();
    let on_image = firmware.tier() == "image";
    let outcome = scenario.run(firmware);
    let flag = if on_image { "" } else { " --native" };
    println!("teeter sim {name}{flag}\n{outcome}");
    assert!(outcome.passed);
    assert!(!outcome.checks.is_empty());
    let mut findings = outcome.checks.iter().flat_map(|check| &check.findings);
    assert!(!on_image || findings.all(|finding| finding.verdict == Verdict::Passed));
}

macro_rules! scenarios {
    ($($test:ident $name:literal)*) => {
        #[cfg(feature = "emulator")]
        mod image {
            $(#[test] fn $test() { super::passes($name, twin::Firmware::Image) })*
        }
        mod native {
            $(#[test] fn $test() { super::passes($name, twin::Firmware::Native) })*
        }
    };
}

include!(concat!(env!("OUT_DIR"), "/scenario_tests.rs"));
