//! Programs that go wrong, as students' do. The example that works is in the command's tests.

use std::process::Command;
use std::time::Duration;

use lab::student::{Error, Fresh, PATIENCE, Student};
use twin::{Setup, Twin};

const STILL: &str = r#"echo '{"left_rad_s": 0, "right_rad_s": 0}'"#;

fn run(command: &str, patience: Duration) -> (Twin, Result<(), Error>) {
    let student = Student::start(command, patience).unwrap();
    let mut twin = Twin::new(&Setup {
        firmware: student.firmware(),
        ..Setup::default()
    });
    twin.advance(3.0);
    (twin, student.check())
}

fn failure(command: &str) -> String {
    run(command, PATIENCE).1.unwrap_err().to_string()
}

#[test]
fn a_program_that_ends_is_reported_with_its_status() {
    let text = failure(&format!("read a; {STILL}; read b; exit 3"));
    assert!(
        text.contains("status: 3") && text.contains("reading at 2.5"),
        "{text}"
    );
    assert!(failure("no-such-controller 2>/dev/null").contains("127"));
}

#[test]
fn a_silent_program_is_not_awaited_for_ever() {
    let (_, outcome) = run("while read a; do :; done", Duration::from_millis(100));
    assert!(matches!(outcome, Err(Error::Stalled { .. })));
}

#[test]
fn nonsense_is_quoted_and_explained() {
    for (answer, words) in [
        ("hello", "`hello`: that is not a JSON object"),
        ("", "not a JSON object"),
        ("[0, 0]", "not a JSON object"),
        ("{", "the line ends before"),
        (r"{'\''left_rad_s'\'': 0}", "double quotes"),
        (r#"{"left_rad_s": NaN, "right_rad_s": 0}"#, "not finite"),
        (r#"{"left_rad_s": 0, "right_rad_s": -inf}"#, "not finite"),
        (r#"{"left_rad_s": 1e999, "right_rad_s": 0}"#, "out of range"),
        (r#"{"left_rad_s": 1}"#, "missing field `right_rad_s`"),
        (r#"{"left": 1}"#, "unknown field `left`"),
        ("{\"\u{1b}[2J\": 1}", "control character"),
        (r#"{"\u001b[2J": 1}"#, "unknown field"),
        (&"x".repeat(5000), "longer than 4096"),
    ] {
        let text = failure(&format!("read a; printf '%s\\n' '{answer}'"));
        assert!(text.contains(words) && !text.contains('\u{1b}'), "{text}");
    }
}

#[test]
fn two_answers_to_one_reading_are_refused() {
    let twice = format!(r#"b=$({STILL}); while read a; do printf '%s\n' "$b" "$b"; done"#);
    let (_, outcome) = run(&twice, PATIENCE);
    assert!(matches!(outcome, Err(Error::Surplus { .. })), "{outcome:?}");
}

#[test]
fn a_stuck_program_does_not_outlive_the_run() {
    let script = concat!(env!("CARGO_TARGET_TMPDIR"), "/stuck.sh");
    std::fs::write(script, "echo $$\nexec sleep 30\n").unwrap();
    let (twin, outcome) = run(&format!("sh '{script}'"), PATIENCE);
    drop(twin);
    let Err(Error::Nonsense { answer: id, .. }) = outcome else {
        panic!("{outcome:?}");
    };
    let probe = format!("kill -0 {id}");
    let probed = Command::new("sh").args(["-c", &probe]).output().unwrap();
    assert!(!probed.status.success());
}

#[test]
fn an_absurd_speed_is_held_to_the_limit() {
    let answer = r#"printf '{"left_rad_s": 1e300, "right_rad_s": -1e300}\r\n'"#;
    let (twin, outcome) = run(&format!("while read a; do {answer}; done"), PATIENCE);
    assert_eq!((outcome, twin.violations()), (Ok(()), &[][..]));
    assert!(twin.has_stepped());
}

#[test]
fn the_line_of_format_1_keeps_its_keys() {
    let keys = "format period_s time_s first pitch_rad pitch_rate_rad_s left_rad_s right_rad_s drive_speed_rad_s drive_steering_rad_s";
    let pattern: String = keys
        .split(' ')
        .map(|key| format!("*'\"{key}\":'"))
        .collect();
    let script =
        format!("while read a; do case $a in {pattern}*) {STILL};; *) echo $a;; esac; done");
    assert_eq!(run(&script, PATIENCE).1, Ok(()));
}

/// Its wheels' speed is the number of lines that it has read.
#[test]
fn each_copy_of_a_twin_has_a_fresh_process_in_the_same_state() {
    let log = concat!(env!("CARGO_TARGET_TMPDIR"), "/starts.txt");
    std::fs::write(log, "").unwrap();
    let answer = r#"printf '{"left_rad_s": %se-2, "right_rad_s": 0}\n' $n"#;
    let program = Fresh::new(&format!(
        "echo $$ >> '{log}'; n=0; while read a; do n=$((n + 1)); {answer}; done"
    ));
    let mut first = Twin::new(&Setup {
        firmware: program.firmware(),
        release: twin::Release::Never,
        ..Setup::default()
    });
    first.advance(3.0);
    let (mut second, mut third) = (first.clone(), first.clone());
    for twin in [&mut first, &mut second, &mut third] {
        twin.advance(0.5);
    }
    let steps = [&first, &second, &third].map(|twin| twin.steps()[0].count);
    assert!(steps[0] > 100 && steps == [steps[0]; 3], "{steps:?}");
    assert_eq!(std::fs::read_to_string(log).unwrap().lines().count(), 3);
    assert_eq!(program.check(), Ok(()));
}
