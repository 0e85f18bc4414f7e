use std::path::Path;

use crate::teeter;

#[test]
fn an_unknown_command_is_refused() {
    let ran = teeter(Path::new("."), &["levitate"]);
    assert_eq!(ran.code, Some(2));
    assert!(ran.stdout.is_empty());
    assert!(ran.stderr.contains("levitate"), "{}", ran.stderr);
}
