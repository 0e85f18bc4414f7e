//! Text commands, by which way they make the robot go.

use super::Folder;

const FORWARD: [i8; 2] = [1, 0];
const BACK: [i8; 2] = [-1, 0];
const LEFT: [i8; 2] = [0, 1];
const RIGHT: [i8; 2] = [0, -1];
const STOP: [i8; 2] = [0, 0];
/// Long enough to reverse, on any ramp that is fit to drive with.
const EACH_S: usize = 5;

/// Repeats each command in turn, and expects the signs of speed and steering, or else a mode.
fn obeys(dialect: &str, action: &str, moves: &[(&str, [i8; 2])], modes: &[(&str, &str)]) {
    let bound = |sign: i8| {
        [
            "{ max = -0.8 }",
            "{ min = -0.8, max = 0.8 }",
            "{ min = 0.8 }",
        ][(sign + 1) as usize]
    };
    let moves = moves.iter().map(|&(text, [speed, steering])| {
        (
            text,
            format!(
                "speed_rad_s = {}\nsteering_rad_s = {}",
                bound(speed),
                bound(steering)
            ),
        )
    });
    let modes = modes
        .iter()
        .map(|&(text, mode)| (text, format!("mode = '{mode}'")));
    let (mut tables, mut end_s) = (String::new(), EACH_S);
    for (text, wanted) in moves.chain(modes) {
        let at_s = end_s;
        end_s += EACH_S;
        let (from_s, until_s) = (end_s - 2, end_s - 1);
        tables += &format!(
            "[[event]]\nat_s = {at_s}\nevery_s = 0.3\nuntil_s = {until_s}\n{action} = {text:?}\n\
             [[expect]]\nname = {text:?}\nfrom_s = {from_s}\nto_s = {until_s}\n{wanted}\n"
        );
    }
    let folder = Folder::new();
    let head = format!("duration_s = {end_s}\nrow_s = 1\nsettings.dialect = '{dialect}'");
    folder.write("a.toml", format!("{head}\n{tables}"));
    let ran = folder.run("sim a.toml --native");
    assert_eq!(ran.code, Some(0), "{}{}", ran.stdout, ran.stderr);
}

/// A robot that is armed where it lies has left Held, and waits to be stood up.
const ARMED: &str = "ready";

#[test]
fn mov() {
    let moves = [
        ("mov8,0", FORWARD),
        ("MOV-3.5,2\n", [-1, 1]),
        ("mov0,0", STOP),
    ];
    obeys("mov", "send", &moves, &[]);
}

#[test]
fn letters() {
    let moves = [
        ("F", FORWARD),
        ("S", STOP),
        ("B", BACK),
        ("D", STOP),
        ("L", LEFT),
        ("R", RIGHT),
        ("G", [1, 1]),
        ("I", [1, -1]),
        ("H", [-1, -1]),
        ("J", [-1, 1]),
        ("0F", STOP),
        ("qF", FORWARD),
    ];
    obeys("letters", "send", &moves, &[]);
}

#[test]
fn dabble() {
    let moves = [
        ("FF 01 01 01 02 00 01 00", FORWARD),
        ("FF 01 01 01 02 00 02 00", BACK),
        ("FF 01 01 01 02 00 04 00", LEFT),
        ("FF 01 01 01 02 00 08 00", RIGHT),
        ("FF 01 02 01 02 00 32 00", FORWARD),
        ("FF 01 03 01 02 00 92 00", BACK),
        ("FF 01 01 01 02 10 00 00", STOP),
    ];
    let modes = [
        ("FF 01 01 01 02 02 00 00", "held"),
        ("FF 01 01 01 02 01 00 00", ARMED),
    ];
    obeys("dabble", "send_hex", &moves, &modes);
}

#[test]
fn terminal() {
    let moves = [
        ("f\n", FORWARD),
        ("s\r", STOP),
        ("B\r\n", BACK),
        ("stop\n", STOP),
        ("l\n", LEFT),
        ("r\n", RIGHT),
    ];
    obeys(
        "terminal",
        "send",
        &moves,
        &[("off\n", "held"), ("arm\n", ARMED)],
    );
}
