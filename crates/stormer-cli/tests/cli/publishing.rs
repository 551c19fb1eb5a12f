//! What readers meet outside the repository: the citation, and the page of the registries.

const CITATION: &str = include_str!("../../../../CITATION.cff");
const PAGE: &str = include_str!("../../../README.md");

#[test]
fn the_citation_has_the_version_of_the_crates() {
    let version = CITATION.lines().find_map(|l| l.strip_prefix("version: "));
    assert_eq!(version, Some(env!("CARGO_PKG_VERSION")));
}

#[test]
fn the_page_of_the_registries_has_no_links_into_the_repository() {
    let mut links = PAGE.split("](").skip(1);
    assert_eq!(links.find(|link| !link.starts_with("https://")), None);
}

#[test]
fn its_commands_print_what_it_shows() {
    let (_, rest) = PAGE.split_once("```console\n$ stormer ").unwrap();
    let (examples, _) = rest.split_once("```").unwrap();
    for example in examples.split("$ stormer ") {
        let (command, shown) = example.split_once('\n').unwrap();
        assert_cmd::Command::new(env!("CARGO_BIN_EXE_stormer"))
            .args(command.split(' ').map(|word| word.trim_matches('\'')))
            .assert()
            .success()
            .stdout(shown.to_owned());
    }
}
