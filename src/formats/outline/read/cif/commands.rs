//! The commands of a CIF file. Each ends in a semicolon, and within one only capitals, digits and minus signs count.

use study::Refusal;

pub struct Command {
    /// Without its comments.
    pub text: String,
    line: usize,
}

pub fn split(text: &str) -> impl Iterator<Item = Command> + '_ {
    let (mut characters, mut line) = (text.chars(), 1);
    std::iter::from_fn(move || {
        let (mut command, mut depth) = (Command { text: String::new(), line }, 0usize);
        while let Some(character) = characters.next() {
            line += usize::from(character == '\n');
            // A tool's own command starts with a digit, and may have brackets in its text.
            let has_comments = !command.text.starts_with(|c: char| c.is_ascii_digit());
            match character {
                '(' if has_comments => depth += 1,
                ')' if depth > 0 => depth -= 1,
                _ if depth > 0 => {}
                '"' | '\'' if !has_comments && command.text.ends_with(char::is_whitespace) => {
                    let rest = characters.as_str();
                    let (quoted, after) = rest.split_at(quoted_length(rest, character));
                    command.text.extend([character].into_iter().chain(quoted.chars()));
                    characters = after.chars();
                }
                ';' if !command.text.is_empty() => return Some(command),
                _ if !command.text.is_empty() => command.text.push(character),
                'A'..='Z' | '0'..='9' => command = Command { text: character.into(), line },
                _ => {}
            }
        }
        Some(command).filter(|command| !command.text.is_empty())
    })
}

/// Up to and with the closing `quote`, or 0 if the line has none.
fn quoted_length(text: &str, quote: char) -> usize {
    /// Bounds the search, which a line of unclosed quotes would repeat.
    const LONGEST: usize = 1024;
    let mut is_escaped = false;
    for (place, character) in text.char_indices().take(LONGEST).take_while(|(_, character)| *character != '\n') {
        if character == quote && !is_escaped {
            return place + 1;
        }
        is_escaped = character == '\\' && !is_escaped;
    }
    0
}

#[derive(Clone, Copy, PartialEq)]
pub enum Token {
    Letter(char),
    Number(f64),
}

impl Command {
    pub fn damaged(&self, cause: &str) -> Refusal {
        Refusal::new(format!("The CIF file is damaged at line {}: {cause}. Export it again.", self.line))
    }

    pub fn tokens(&self) -> Vec<Token> {
        let (mut tokens, mut rest) = (Vec::new(), self.text.as_str());
        while let Some(start) = rest.find(|c: char| c.is_ascii_uppercase() || c.is_ascii_digit() || c == '-') {
            let (first, after) = rest[start..].split_at(1);
            let digits = if first.starts_with(char::is_uppercase) {
                0
            } else {
                after.bytes().take_while(u8::is_ascii_digit).count()
            };
            let word;
            (word, rest) = rest[start..].split_at(1 + digits);
            tokens.push(word.parse().map_or(Token::Letter(char::from(first.as_bytes()[0])), Token::Number));
        }
        tokens
    }

    /// What follows its first letter or digit. A command that is spelt out, as `Layer ND` is, goes on in lower case.
    pub fn name(&self) -> String {
        const LONGEST: usize = 256;
        let name = self.text[1..].trim_start_matches(|letter: char| letter.is_ascii_lowercase()).trim();
        let unquoted = ['"', '\''].iter().find_map(|&quote| name.strip_prefix(quote)?.strip_suffix(quote));
        unquoted.unwrap_or(name).chars().take(LONGEST).collect()
    }

    pub fn numbers(&self) -> Vec<f64> {
        self.tokens()
            .into_iter()
            .filter_map(|token| if let Token::Number(number) = token { Some(number) } else { None })
            .collect()
    }
}
