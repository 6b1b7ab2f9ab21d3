//! The options that the languages declare, as arguments.

use clap::builder::{PathBufValueParser, PossibleValuesParser, TypedValueParser, ValueParser};
use clap::{Arg, ArgMatches, Args, Command, FromArgMatches, value_parser};

use crate::lang::{Argument, Choice, LANGUAGES, LanguageOption, Takes};

pub struct Choices(pub Vec<Choice>);

fn options() -> impl Iterator<Item = &'static LanguageOption> {
    LANGUAGES.into_iter().flat_map(|language| language.options)
}

impl Args for Choices {
    fn augment_args(command: Command) -> Command {
        command.args(options().map(|option| {
            let parser: ValueParser = match option.takes {
                Takes::Number([]) => value_parser!(u64).map(Argument::Number).into(),
                Takes::Number(values) => PossibleValuesParser::new(values)
                    .try_map(|value| value.parse().map(Argument::Number))
                    .into(),
                Takes::File => PathBufValueParser::new().map(Argument::File).into(),
            };
            Arg::new(option.name)
                .long(option.name)
                .value_name(option.value_name)
                .help(option.help)
                .value_parser(parser)
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Choices {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let choice = |option: &LanguageOption| {
            Some(Choice {
                option: option.name,
                value: matches.get_one::<Argument>(option.name)?.clone(),
                span: None,
            })
        };
        Ok(Self(options().filter_map(choice).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        self.0.extend(Self::from_arg_matches(matches)?.0);
        Ok(())
    }
}
