//! The robot behind the browser tests. This test also has cargo build it for them.

use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::Value;

#[test]
fn each_line_has_one_reply() {
    let mut child = Command::new(env!("CARGO_BIN_EXE_xtask"))
        .arg("stand-in")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let lines = r#"{"kind": "shipped", "name": "yabr"}
        {"type": "advance", "seconds": 4}
        {"type": "look", "key": "board"}
        {"type": "fault", "name": "sensor", "on": true}
        {"type": "advance", "seconds": 4}"#;
    child
        .stdin
        .take()
        .unwrap()
        .write_all(lines.as_bytes())
        .unwrap();
    let output = String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap();
    let replies: Vec<Value> = output
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    let lean_rad = |at: usize| replies[at]["pose"]["pitch_rad"].as_f64().unwrap().abs();
    assert_eq!(
        (&replies[0]["tier"], &replies[2]["answer"]),
        (&"image".into(), &"yabr".into())
    );
    assert!(lean_rad(1) < 0.1 && lean_rad(4) > 1.0, "{output}");
}
