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
        for character in characters.by_ref() {
            line += usize::from(character == '\n');
            // A tool's own command starts with a digit, and may have brackets in its text.
            let has_comments = !command.text.starts_with(|c: char| c.is_ascii_digit());
            match character {
                '(' if has_comments => depth += 1,
                ')' if depth > 0 => depth -= 1,
                _ if depth > 0 => {}
                ';' if !command.text.is_empty() => return Some(command),
                _ if !command.text.is_empty() => command.text.push(character),
                'A'..='Z' | '0'..='9' => command = Command { text: character.into(), line },
                _ => {}
            }
        }
        Some(command).filter(|command| !command.text.is_empty())
    })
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

    pub fn numbers(&self) -> Vec<f64> {
        self.tokens()
            .into_iter()
            .filter_map(|token| if let Token::Number(number) = token { Some(number) } else { None })
            .collect()
    }
}
