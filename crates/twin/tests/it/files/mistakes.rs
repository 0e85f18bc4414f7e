//! A mistake gets its line and a remedy.

use twin::files::{self, Error, Mistake};

use super::parse;

pub fn mistake(text: &str) -> Mistake {
    match parse(text) {
        Err(Error::Mistake(mistake)) => *mistake,
        other => panic!("{text}: {other:?}"),
    }
}

#[test]
fn each_kind_of_mistake() {
    let event = |line: &str| format!("[[event]]\nat_s = 1\n{line}");
    let cases = [
        ("".into(), 1, "empty"),
        ("title = 'a'\nformat = 2".into(), 2, "Update teeter"),
        ("\nduration_s = 1,5".into(), 2, "decimal point"),
        ("\nduration = 5".into(), 2, "`duration_s`?"),
        ("\nduration_s = '5 s'".into(), 2, "no quotes"),
        ("\nduration_s = nan".into(), 2, "ten hours"),
        ("\nduration_s = 36001".into(), 2, "ten hours"),
        ("seed = 1\nSEED = 2".into(), 1, "twice"),
        ("\n[[events]]".into(), 2, "`event`?"),
        ("\npreset = 'papre'".into(), 2, "paper"),
        ("\nlink = 'blutooth'".into(), 2, "`bluetooth`?"),
        ("[settings]\nangle_kpp = 1".into(), 2, "`angle_kp`?"),
        ("[settings]\nangle_kp = -1".into(), 2, "0 to 10000"),
        ("[robot]\nbase = 'referense'".into(), 2, "`reference`?"),
        ("[robot]\nbase = 'absent.toml'".into(), 2, "Check the path"),
        ("[robot.body]\n\nmass = 1".into(), 3, "`mass_kg`?"),
        (
            "[robot.body]\n\ncom_height_m = 75".into(),
            3,
            "75 mm is 0.075",
        ),
        ("[robot]\nbody = 5".into(), 2, "table"),
        ("\n[wheels]".into(), 2, "--robot"),
        (event(""), 1, "exactly one action"),
        (
            event("let_go = true\nset_down = true"),
            1,
            "exactly one action",
        ),
        (event("pusj = { impulse_n_s = 1 }"), 3, "`push`?"),
        (event("sned = 'x'"), 3, "`send`?"),
        (event("send = 'x'\nevery = 1"), 4, "`every_s`?"),
        (event("push = { impulse = 1 }"), 3, "`impulse_n_s`?"),
        (event("push = {}"), 3, "Add `impulse_n_s"),
        (event("push = 0.4"), 3, "table"),
        (event("push = { impulse_n_s = inf }"), 3, "-20 to 20"),
        (event("send = 'x'\nevery_s = 0"), 4, "from 0.001"),
        (event("send = 'x'\nuntil_s = 2"), 4, "Add `every_s`"),
        (event("send_hex = 'F'"), 3, "FF 01"),
        (event("request = { name = 'Fly' }"), 3, "Spin"),
        (
            event("request = { name = 'Trial', seconds = 256 }"),
            3,
            "seconds (u8)",
        ),
        (
            "[[event]]\nat_s = 11\nlet_go = true".into(),
            2,
            "duration_s",
        ),
        ("\n[[event]]\nlet_go = true".into(), 2, "Add `at_s"),
        ("\n[[expect]]\nname = 'x'".into(), 2, "expects nothing"),
        ("[[expect]]\nuprite = true".into(), 2, "`upright`?"),
        ("[[expect]]\nsteps = 0".into(), 2, "{ max = 1 }"),
        ("[[expect]]\nsteps = { near = 1 }".into(), 2, "`percent`"),
        ("[[expect]]\nmode = 'flying'".into(), 2, "balancing"),
        ("[[expect]]\nfrom_s = 5\nto_s = 4".into(), 3, "from 5 to 10"),
        (
            "[[expect]]\nupright = true\n".repeat(1001),
            2001,
            "at most 1000",
        ),
        (format!("a = {}", "[".repeat(100_000)), 1, "not TOML"),
    ];
    let mut wrong = Vec::new();
    for (text, line, words) in cases {
        let mistake = mistake(&text);
        let said = format!("{mistake} {}", mistake.remedy);
        if mistake.line != line || !said.contains(words) || mistake.remedy.is_empty() {
            wrong.push(format!("wanted line {line} and {words}: {said}"));
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn a_misspelt_name_gets_a_guess() {
    let Err(Error::Unknown { remedy, .. }) = files::scenario("experimint", None) else {
        panic!("it was found");
    };
    assert_eq!(remedy, "Did you mean `experiment`?");
}
