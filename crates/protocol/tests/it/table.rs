use protocol::settings::{DEFINITIONS, Kind, Setting};
use protocol::{mounting, presets};

#[test]
fn each_row_is_found_by_id_and_name_and_allows_its_default() {
    for (id, row) in (0..).zip(DEFINITIONS) {
        assert_eq!(row.setting.id(), id);
        assert_eq!(
            Setting::from_name(&row.name.to_uppercase()),
            Some(row.setting)
        );
        assert!(row.range.allows(row.range.default), "{}", row.name);
    }
}

#[test]
fn no_row_allows_what_is_outside_it() {
    for row in DEFINITIONS {
        let range = row.range;
        for value in [
            f32::NAN,
            -f32::NAN,
            f32::INFINITY,
            range.max + 1.0,
            range.min - 1.0,
        ] {
            assert!(!range.allows(value), "{} = {value}", row.name);
        }
        let between = range.min + (range.max - range.min).min(0.5);
        assert_eq!(
            range.allows(between),
            row.kind == Kind::Real,
            "{}",
            row.name
        );
    }
}

#[test]
fn a_choice_allows_only_what_has_a_name() {
    for row in DEFINITIONS {
        let Kind::Choice(choices) = row.kind else {
            continue;
        };
        for value in 0..=u8::MAX {
            let named = choices.iter().any(|&(choice, _)| choice == value);
            assert_eq!(
                row.range.allows(value.into()),
                named,
                "{} = {value}",
                row.name
            );
        }
    }
}

#[test]
fn presets_are_in_range() {
    for &(setting, value) in presets::ALL.iter().flat_map(|preset| preset.changes) {
        assert!(setting.definition().range.allows(value), "{setting:?}");
    }
}

#[test]
fn each_mounting_is_right_handed_and_matches_its_name() {
    let vector = |axis: mounting::Axis| {
        [0, 1, 2].map(|index| i32::from(index == axis.index) * if axis.negated { -1 } else { 1 })
    };
    let name = |axis: mounting::Axis| {
        format!(
            "{}{}",
            if axis.negated { '-' } else { '+' },
            char::from(b'x' + axis.index)
        )
    };
    assert_eq!(mounting::NAMES.len(), 24);
    for &(value, named) in mounting::NAMES {
        let [forward, left, up] = mounting::axes(value);
        assert_eq!(name(forward) + &name(up), named);
        let (f, l) = (vector(forward), vector(left));
        assert_eq!(
            [
                f[1] * l[2] - f[2] * l[1],
                f[2] * l[0] - f[0] * l[2],
                f[0] * l[1] - f[1] * l[0]
            ],
            vector(up),
            "{named}"
        );
    }
}
