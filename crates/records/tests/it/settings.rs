use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use protocol::settings::Setting::{self, *};
use protocol::settings::{DEFINITIONS, Settings, UNSET};
use records::{settings, value};

#[test]
fn a_file_of_format_1_still_loads() {
    let file = "format = 1\nangle_kp = 1_000\nSpeed-Kp = 5e-3 # rad\nmounting = \"-X+Z\"\n\
                [wheels]\nswap_motors = true\noffset_ax = \"unset\"\noffset_gz = -17\n";
    let expected = [
        (AngleKp, 1000.0),
        (SpeedKp, 0.005),
        (SwapMotors, 1.0),
        (Mounting, 4.0),
        (OffsetAx, UNSET),
        (OffsetGz, -17.0),
    ];
    assert_eq!(settings::parse(file).unwrap(), expected);
}

#[test]
fn a_mistake_in_a_file_gets_its_line_and_a_remedy() {
    for (file, words) in [
        (
            "angle_kp = 1\nangel_kd = 2",
            "line 2: There is no setting `angel_kd`. Did you mean `angle_kd`?",
        ),
        (
            "\n\nangle_kp = -1",
            "line 3: `angle_kp` cannot be `-1`: it takes 0 to 10000",
        ),
        ("angle_kp = nan", "cannot be `nan`"),
        ("angle_kp = [1]", "cannot be `[1]`"),
        ("angle_kp = 1\nspeed_kp = 0,005", "line 2: This is not TOML"),
        (
            "angle_kp = 1\n[gains]\nANGLE_KP = 2",
            "line 3: `angle_kp` is given twice",
        ),
        ("future = 1\nformat = 2", "line 2: The file has format 2"),
        ("# nothing\nformat = 1", "no settings"),
    ] {
        let message = settings::parse(file).unwrap_err().to_string();
        assert!(message.contains(words), "{file:?}: {message}");
    }
    assert!(settings::parse(&format!("a = {}", "[".repeat(100_000))).is_err());
}

#[test]
fn values_are_read_as_people_write_them() {
    for (setting, text, expected) in [
        (SpeedKp, "0,005", 0.005),
        (AngleKd, " 157,5 ", 157.5),
        (BalancePoint, "−0.1", -0.1),
        (SwapMotors, "Yes", 1.0),
        (EnablePin, "D4", 4.0),
        (EnablePin, "4", 4.0),
        (Microsteps, "default", 8.0),
    ] {
        assert_eq!(value::parse(setting, text), Ok(expected), "{text}");
    }
}

#[test]
fn every_refusal_gives_the_range() {
    let refused: [(Setting, &str); 9] = [
        (AngleKp, "1,150"),
        (AngleKp, "1,150.5"),
        (AngleKp, "inf"),
        (AngleKp, "NaN"),
        (AngleKp, ""),
        (Microsteps, "2.5"),
        (EnablePin, "13"),
        (SwapMotors, "2"),
        (OffsetAx, "40000"),
    ];
    for (setting, text) in refused {
        let message = value::parse(setting, text).unwrap_err().to_string();
        assert!(message.contains(&value::allowed(setting)), "{message}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_settings_come_back_from_their_file(shares in prop::collection::vec(0f32..=1.0, DEFINITIONS.len())) {
        let mut wanted = Settings::default();
        for (row, share) in DEFINITIONS.iter().zip(shares) {
            let value = row.range.min + share.powi(8) * (row.range.max - row.range.min);
            let value = if row.range.whole { value.round() } else { value };
            if row.range.allows(value) {
                wanted[row.setting] = value;
            }
        }
        let changes = settings::parse(&settings::write(&wanted)).unwrap();
        prop_assert_eq!(changes.len(), DEFINITIONS.len());
        prop_assert_eq!(Settings::default().with(&changes), wanted);
    }

    #[test]
    fn a_damaged_file_is_refused_or_in_range(at in 0usize..1500, junk in "\\PC{1,6}") {
        let mut file: Vec<char> = settings::write(&Settings::default()).chars().collect();
        file.splice(at..=at, junk.chars());
        for (setting, value) in settings::parse(&String::from_iter(file)).unwrap_or_default() {
            prop_assert!(setting.definition().range.allows(value));
        }
    }
}
