//! Splits the lines of batch files and shell scripts into commands. Nothing is ever run.

use rustc_hash::FxHashMap;

/// A line stops growing here, however its variables refer to each other.
const MAX_LINE_BYTES: usize = 1 << 16;

/// The commands of a line, as words without their quotes. `>` is a word of its own.
pub fn commands(line: &str) -> Vec<Vec<String>> {
    let (mut commands, mut words, mut word, mut quote) =
        (Vec::new(), Vec::new(), None::<String>, None);
    for c in line.chars() {
        match (quote, c) {
            (Some(open), _) if c == open => quote = None,
            (None, '"') => quote = Some(c),
            (None, '\'')
                if word.as_ref().is_none_or(|word| word.len() == 2 || word.ends_with('=')) =>
            {
                quote = Some(c)
            }
            (None, '#') if word.is_none() => break,
            (None, ' ' | '\t' | '>' | ';' | '&' | '|') => {
                words.extend(word.take());
                words.extend((c == '>').then(|| ">".to_owned()));
                commands.extend(";&|".contains(c).then(|| std::mem::take(&mut words)));
            }
            _ => word.get_or_insert_default().push(c),
        }
    }
    words.extend(word);
    commands.into_iter().chain([words]).filter(|words| !words.is_empty()).collect()
}

/// The variables that a script has set so far.
#[derive(Default)]
pub struct Variables(FxHashMap<String, String>);

impl Variables {
    /// Notes the assignment that a command makes, if it is one.
    pub fn assign(&mut self, command: &[String]) -> bool {
        let assignment = match command {
            [keyword, rest @ ..] if ["set", "export"].contains(&&*keyword.to_lowercase()) => {
                rest.join(" ")
            }
            [only] => only.clone(),
            _ => return false,
        };
        let parts = assignment.split_once('=');
        parts.map(|(name, value)| self.0.insert(name.to_lowercase(), value.to_owned())).is_some()
    }

    /// Replaces each `%NAME%`, `$NAME` and `${NAME}` that is known.
    pub fn expand(&self, line: &str) -> String {
        let (mut expanded, mut rest) = (String::new(), line.replace("%~dp0", "./"));
        while let Some(at) = rest.find(['%', '$']).filter(|_| expanded.len() < MAX_LINE_BYTES) {
            let opening = 1 + usize::from(rest[at..].starts_with("${"));
            let after = &rest[at + opening..];
            let name =
                after.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or_default();
            let is_closed = after[name.len()..].starts_with(if opening == 2 { '}' } else { '%' });
            let value = self.0.get(&name.to_lowercase());
            expanded += &rest[..at];
            expanded += value.map_or(&rest[at..=at], String::as_str);
            rest.drain(..at + value.map_or(1, |_| opening + name.len() + usize::from(is_closed)));
        }
        expanded + &rest
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotes_separators_and_comments() {
        let commands =
            commands(r#"cd 'a b' && "C:\Program Files\simu" -m"it's.ma" -l>x.log # done"#);
        assert_eq!(
            commands,
            [vec!["cd", "a b"], vec![r"C:\Program Files\simu", "-mit's.ma", "-l", ">", "x.log"]]
        );
    }

    #[test]
    fn known_variables_are_replaced() {
        let mut variables = Variables::default();
        assert!(variables.assign(&commands("SET Name=lift")[0]));
        assert_eq!(
            variables.expand("%NAME%.ma $name.ev ${name}2 $other 5%"),
            "lift.ma lift.ev lift2 $other 5%"
        );
    }
}
