//! `teeter app` and `teeter drive`. The app itself is tested in a browser, in `web/tests`.

use std::fs;
use std::io::{BufRead, BufReader};
use std::net::TcpListener;
use std::process::{Command, Stdio};

use crate::teeter;

/// The first `count` lines that `teeter drive` prints.
fn first_lines(listen: &str, count: usize) -> Vec<String> {
    let mut child = Command::new(env!("CARGO_BIN_EXE_teeter"))
        .args(["drive", "--sim", "--native", "--listen", listen])
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let lines = BufReader::new(child.stdout.take().unwrap()).lines();
    let lines = lines.take(count).map(Result::unwrap).collect();
    child.kill().unwrap();
    child.wait().unwrap();
    lines
}

#[test]
fn the_first_line_is_the_url_with_a_new_token() {
    let urls = ["127.0.0.1:0", "localhost:0"].map(|listen| first_lines(listen, 1).remove(0));
    let tokens = urls.each_ref().map(|url| {
        let (port, token) = url
            .strip_prefix("http://127.0.0.1:")
            .unwrap()
            .split_once("/?token=")
            .unwrap();
        assert!(
            port.parse::<u16>().unwrap() > 0 && token.len() == 32,
            "{url}"
        );
        token
    });
    assert_ne!(tokens[0], tokens[1]);
}

#[test]
fn beyond_loopback_a_qr_code_follows() {
    let lines = first_lines("0.0.0.0:0", 12);
    assert!(
        lines[0].starts_with("http://") && !lines[0].starts_with("http://0.0.0.0"),
        "{lines:?}"
    );
    assert!(lines[3].contains("█▀▀▀▀▀█"), "{lines:?}");
}

#[test]
fn a_bad_or_busy_address_is_refused_with_a_remedy() {
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let folder = tempfile::tempdir().unwrap();
    for (listen, remedy) in [
        ("8337".to_owned(), "0.0.0.0:8337"),
        (taken.local_addr().unwrap().to_string(), "Another"),
    ] {
        let ran = teeter(folder.path(), &["drive", "--sim", "--listen", &listen]);
        assert_eq!(ran.code, Some(2));
        assert!(ran.stderr.contains(remedy), "{}", ran.stderr);
    }
}

#[test]
fn the_app_replaces_itself_but_nobodys_site() {
    let folder = tempfile::tempdir().unwrap();
    let index = |site: &str| folder.path().join(site).join("index.html");
    for _ in 0..2 {
        assert_eq!(
            teeter(folder.path(), &["app", "-o", "new/site"]).code,
            Some(0)
        );
        assert!(
            fs::read_to_string(index("new/site"))
                .unwrap()
                .contains("<title>teeter")
        );
    }
    fs::write(index("new"), "mine").unwrap();
    assert_eq!(teeter(folder.path(), &["app", "-o", "new"]).code, Some(2));
    assert_eq!(fs::read_to_string(index("new")).unwrap(), "mine");
    assert_eq!(fs::read_dir(folder.path().join("new")).unwrap().count(), 2);
}
