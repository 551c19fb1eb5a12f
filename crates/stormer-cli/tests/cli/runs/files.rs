//! Files that are damaged, foreign or out of room.

use std::fs;

use super::*;

#[test]
fn damage_is_announced_and_healed() {
    let folder = Folder::new();
    let path = &folder.edited("a", |_| ());
    let bytes = fs::read(path).unwrap();
    fs::write(path, &bytes[..bytes.len() - 3]).unwrap();
    says(0, &["status", path], &["torn or damaged"]);
    says(
        0,
        &["table", "--run", path],
        &["torn or damaged", "missing"],
    );
    says(1, &["verify", path], &["torn or damaged", "stormer resume"]);
    says(0, &["resume", path], &["falling back"]);
    assert_eq!(exits(0, &["verify", path]).1, "");
    assert_eq!(last_row(&["table", "--run", path]), (100_000, 70_780));
}

#[test]
fn every_command_refuses_what_is_no_run_file() {
    let folder = Folder::new();
    let [notes, newer, out] = ["notes", "newer", "out"].map(|name| folder.path(name));
    fs::write(&notes, "my thesis").unwrap();
    fs::write(&newer, b"\x89STORMER\r\n\x1a\n\x04\0\0\0").unwrap();
    for (path, cause) in [
        (&notes, "not a stormer run file"),
        (&newer, "newer format"),
        (&folder.path(""), "is a folder"),
        (&folder.path("no/such"), "No such file"),
    ] {
        let before = fs::read(path).ok();
        says(1, &["run", path, "--to", "100"], &[path, cause]);
        for command in [&["resume"][..], &["status"], &["verify"], &["merge", &out]] {
            says(1, &[command, &[path]].concat(), &[path, cause]);
        }
        assert_eq!(fs::read(path).ok(), before);
    }
}

#[test]
fn an_empty_file_can_be_started_in_but_not_resumed() {
    let folder = Folder::new();
    let path = &folder.path("a");
    fs::write(path, "").unwrap();
    says(1, &["resume", path], &["is empty"]);
    assert_eq!(last_row(&["run", path, "--to", "100"]), (100, 70));
}

/// Runs `script` in `folder` under `wrapper`, with the binary as `$S`. Returns both outputs.
#[cfg(unix)]
pub(super) fn shell(folder: &Folder, wrapper: &[&str], script: &str) -> String {
    let mut command = std::process::Command::new("env");
    command
        .args(wrapper)
        .args(["sh", "-c", &format!("exec 2>&1; {script}")]);
    command
        .env("S", env!("CARGO_BIN_EXE_stormer"))
        .current_dir(&folder.0);
    String::from_utf8(command.output().unwrap().stdout).unwrap()
}

#[cfg(unix)]
#[test]
fn a_limit_on_file_size_is_an_error_and_loses_nothing() {
    lacks_room(
        &[],
        "mkdir limit; cd limit; ulimit -f 500",
        "File too large",
    );
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "it mounts a small disk, which needs user namespaces"]
fn a_full_disk_is_an_error_and_loses_nothing() {
    let mount = "mkdir disk && mount -t tmpfs -o size=256k tmpfs disk && cd disk || exit";
    lacks_room(&["unshare", "-rm"], mount, "No space left");
}

#[cfg(unix)]
fn lacks_room(wrapper: &[&str], setup: &str, cause: &str) {
    const TRIAL: &str = r#"
        "$S" run new --to 1e12; echo "start $?"
        "$S" run old --to 1e4 >/dev/null; before=$(cksum <old)
        "$S" run old --to 1e12; echo "extension $?"
        [ "$(cksum <old)" = "$before" ] && echo "intact: $(ls -A)"
        "$S" run old --to 1e5 --format csv"#;
    let said = shell(&Folder::new(), wrapper, &format!("{setup}; {TRIAL}"));
    for words in [
        "start 1\n",
        "extension 1\n",
        "intact: old\n",
        "\n100000,70780,",
    ] {
        assert!(said.contains(words), "no {words:?} in {said}");
    }
    assert_eq!(said.matches(cause).count(), 2, "{said}");
}
