//! The reference of `teeter`'s commands, from the definitions behind `--help`.

use clap::{Arg, Command, CommandFactory};

use super::manual::table;

/// One command's part of the page.
struct Section {
    /// Such as `teeter settings set`.
    name: String,
    about: String,
    usage: String,
    /// Its arguments, in groups as `--help` has them.
    groups: Vec<Group>,
}

#[derive(Clone, PartialEq)]
struct Group {
    heading: Option<String>,
    rows: Vec<[String; 2]>,
}

/// An index, each command, and then the groups of options that several commands share.
pub fn reference() -> String {
    let mut teeter = teeter::Cli::command().disable_help_subcommand(true);
    teeter.build();
    let index = teeter.get_subcommands().map(|command| {
        let name = command.get_name();
        let about = command.get_about().map(ToString::to_string);
        [
            format!("[`{name}`](#teeter-{name})"),
            cell(&about.unwrap_or_default()),
        ]
    });
    let mut page = table(["Command", "Does"], index);

    let sections = sections_below(&teeter);
    let shared = shared_groups(&sections);
    for section in &sections {
        page += &section.render(&shared);
    }
    for group in &shared {
        let heading = group.heading.as_deref().unwrap_or_default();
        page += &format!("## {heading} options\n\n");
        page += &table(["Option", "Meaning"], group.rows.clone());
    }
    page
}

fn sections_below(parent: &Command) -> Vec<Section> {
    let commands = parent
        .get_subcommands()
        .filter(|command| !command.is_hide_set());
    let with_children =
        |command| std::iter::once(Section::new(command, parent)).chain(sections_below(command));
    commands.flat_map(with_children).collect()
}

/// For each heading, the first group that stands the same in several commands.
fn shared_groups(sections: &[Section]) -> Vec<Group> {
    let all: Vec<_> = sections
        .iter()
        .flat_map(|section| &section.groups)
        .collect();
    let mut shared = Vec::<Group>::new();
    for &group in all.iter().filter(|group| group.heading.is_some()) {
        let repeats = all.iter().filter(|other| **other == group).count() > 1;
        if repeats && shared.iter().all(|other| other.heading != group.heading) {
            shared.push(group.clone());
        }
    }
    shared
}

impl Section {
    fn new(command: &Command, parent: &Command) -> Self {
        let inherited = |arg: &Arg| {
            arg.is_global_set() && parent.get_arguments().any(|it| it.get_id() == arg.get_id())
        };
        let mut arguments: Vec<_> = command.get_arguments().collect();
        arguments.retain(|arg| !arg.is_hide_set() && arg.get_id() != "help" && !inherited(arg));
        arguments.sort_by_key(|arg| !arg.is_positional());
        let mut groups = Vec::<Group>::new();
        for arg in arguments {
            let heading = arg.get_help_heading().map(str::to_owned);
            match groups.iter_mut().find(|group| group.heading == heading) {
                Some(group) => group.rows.push(row(arg)),
                None => groups.push(Group {
                    heading,
                    rows: vec![row(arg)],
                }),
            }
        }
        let about = command.get_long_about().or(command.get_about());
        let usage = command.clone().render_usage().to_string();
        Self {
            name: command.get_bin_name().unwrap_or_default().to_owned(),
            about: about.map(ToString::to_string).unwrap_or_default(),
            usage: usage.trim_start_matches("Usage:").trim().to_owned(),
            groups,
        }
    }

    fn render(&self, shared: &[Group]) -> String {
        let Self { name, usage, .. } = self;
        let level = "#".repeat(name.split(' ').count());
        let about = self.about.trim_end_matches('.');
        let mut text = format!("{level} {name}\n\n{about}.\n\n    {usage}\n\n");
        let (common, own): (Vec<_>, Vec<_>) =
            self.groups.iter().partition(|group| shared.contains(group));
        if !own.is_empty() {
            let rows = own.iter().flat_map(|group| group.rows.clone());
            text += &table(["Argument", "Meaning"], rows);
        }
        for heading in common.iter().filter_map(|group| group.heading.as_ref()) {
            let words = heading.to_lowercase();
            let anchor = words.replace(' ', "-");
            text += &format!("It takes the [{words} options](#{anchor}-options).\n\n");
        }
        text
    }
}

fn row(arg: &Arg) -> [String; 2] {
    let short = arg.get_short().filter(|_| arg.get_long().is_some());
    let short = short
        .map(|letter| format!("`-{letter}`, "))
        .unwrap_or_default();
    let help = arg.get_long_help().or(arg.get_help());
    let mut meaning = help.map(ToString::to_string).unwrap_or_default();
    if arg.get_action().takes_values() {
        let mut note = |label: &str, words: Vec<String>| {
            if !words.is_empty() {
                meaning += &format!(" [{label}: `{}`]", words.join("`, `"));
            }
        };
        let values = arg.get_possible_values();
        note(
            "one of",
            values.iter().map(|value| value.get_name().into()).collect(),
        );
        let defaults = arg.get_default_values().iter();
        note(
            "default",
            defaults.map(|value| value.display().to_string()).collect(),
        );
    }
    [cell(&format!("{short}`{arg}`")), cell(&meaning)]
}

/// Text on one line of a table.
fn cell(text: &str) -> String {
    let words: Vec<_> = text.split_whitespace().collect();
    words.join(" ").replace('|', "\\|")
}
