//! A recognizer for the EBNF in grammar/, which shares nothing with the parser.

use std::collections::{BTreeSet, HashMap};

use nom::branch::alt;
use nom::bytes::complete::{is_not, take_while1};
use nom::character::complete::{char, multispace0};
use nom::combinator::all_consuming;
use nom::multi::{many1, separated_list1};
use nom::sequence::delimited;
use nom::{IResult, Parser};

enum Rule {
    Terminal(String),
    Special(String),
    Name(String),
    Optional(Box<Rule>),
    Repeated(Box<Rule>),
    Choice(Vec<Vec<Rule>>),
}

fn name(text: &str) -> IResult<&str, String> {
    let words = take_while1(|c: char| c.is_ascii_lowercase() || c == ' ').map(|name: &str| name.trim().to_owned());
    delimited(multispace0, words, multispace0).parse(text)
}

fn term(text: &str) -> IResult<&str, Rule> {
    let between = |mark: &'static str| {
        let mark_char = mark.chars().next().unwrap();
        delimited(char(mark_char), is_not(mark), char(mark_char))
    };
    let forms = alt((
        alt((between("\""), between("'"))).map(|text: &str| Rule::Terminal(text.into())),
        between("?").map(|text: &str| Rule::Special(text.trim().into())),
        delimited(char('['), choice, char(']')).map(|rule| Rule::Optional(rule.into())),
        delimited(char('{'), choice, char('}')).map(|rule| Rule::Repeated(rule.into())),
        delimited(char('('), choice, char(')')),
        name.map(Rule::Name),
    ));
    delimited(multispace0, forms, multispace0).parse(text)
}

fn choice(text: &str) -> IResult<&str, Rule> {
    separated_list1(char('|'), separated_list1(char(','), term)).map(Rule::Choice).parse(text)
}

type Places = BTreeSet<usize>;

pub struct Grammar(HashMap<String, Rule>);

impl Grammar {
    pub fn new(text: &str) -> Self {
        let bare: String = text.split("(*").map(|part| part.split_once("*)").map_or(part, |(_, rest)| rest)).collect();
        let definition = (name, delimited(char('='), choice, char(';')));
        Self(all_consuming(many1(definition)).parse(bare.trim()).unwrap().1.into_iter().collect())
    }

    pub fn matches(&self, rule: &str, text: &str) -> bool {
        self.ends(&self.0[rule], text.as_bytes(), Places::from([0])).contains(&text.len())
    }

    /// Every place at which the rule can end, from any of the starts.
    fn ends(&self, rule: &Rule, text: &[u8], mut starts: Places) -> Places {
        let step = |starts: Places, fits: &dyn Fn(u8) -> bool| -> Places {
            starts.into_iter().filter(|&at| text.get(at).is_some_and(|&byte| fits(byte))).map(|at| at + 1).collect()
        };
        match rule {
            _ if starts.is_empty() => starts,
            Rule::Name(name) => self.ends(&self.0[name], text, starts),
            Rule::Terminal(terminal) => terminal.bytes().fold(starts, |starts, wanted| match wanted {
                b'_' => closure(starts, |starts| step(starts, &|byte| b"_- ".contains(&byte))),
                _ => step(starts, &|byte| byte.eq_ignore_ascii_case(&wanted)),
            }),
            Rule::Special(class) => step(starts, &|byte| is_in(class, byte)),
            Rule::Optional(inner) => {
                starts.extend(self.ends(inner, text, starts.clone()));
                starts
            }
            Rule::Repeated(inner) => closure(starts, |starts| self.ends(inner, text, starts)),
            Rule::Choice(choices) => {
                let through =
                    |terms: &Vec<Rule>| terms.iter().fold(starts.clone(), |at, term| self.ends(term, text, at));
                choices.iter().flat_map(through).collect()
            }
        }
    }
}

fn closure(mut all: Places, step: impl Fn(Places) -> Places) -> Places {
    let mut new = all.clone();
    while !new.is_empty() {
        new = step(new).into_iter().filter(|&at| all.insert(at)).collect();
    }
    all
}

fn is_in(class: &str, byte: u8) -> bool {
    match class {
        "a tab" => byte == b'\t',
        "a letter" => byte.is_ascii_alphabetic(),
        "a line end" => byte == b'\n',
        "anything but a line end" => byte != b'\n',
        "neither a letter, a digit, an underscore nor a line end" => {
            !byte.is_ascii_alphanumeric() && !b"_\n".contains(&byte)
        }
        _ => panic!("unknown special sequence {class}"),
    }
}
