//! Makes every name a distinct identifier that neither tool reserves.

use std::collections::{HashMap, HashSet};

use super::automata::Automata;

/// The name of [`super::term::INFINITE`].
pub const INFINITE: &str = "INFINITE";
/// UPPAAL refuses identifiers of some thousand characters.
const MAX_LENGTH: usize = 200;

/// UPPAAL's keywords and built-in names, then TChecker's keywords.
const RESERVED: &str = "\
    A E R U W X IO Pr Pmax abs acos acosh after_update and asin asinh assert assign atan atan2 \
    atanh before_update bool bounds branchpoint break broadcast case cbrt ceil chan clock commit \
    const continue control control_t copysign cos cosh deadlock default do double dynamic else erf \
    erfc exists exit exp exp2 expm1 fabs false fdim fint floor fma fmax fmin fmod for forall \
    foreach fpclassify gantt guard hybrid hypot if ilogb imitate imply import inf init int \
    int16_t int32_t int8_t isfinite isinf isnan isnormal isunordered ldexp lgamma ln loadStrategy \
    location log log10 log1p log2 logb maxE maxPr meta minE minPr nextafter not numOf or pow \
    priority probability process progress query random random_arcsine random_beta random_gamma \
    random_normal random_poisson random_tri random_weibull rate return round sat saveStrategy \
    scalar select signbit simulate simulation sin sinh spawn sqrt state strategy string struct sum \
    sup switch sync system tan tanh tgamma trans true trunc typedef uint16_t uint8_t under urgent \
    void while xor \
    enum invariant INT8_MIN INT8_MAX UINT8_MAX INT16_MIN INT16_MAX UINT16_MAX \
    INT32_MIN INT32_MAX FLT_MIN FLT_MAX DBL_MIN DBL_MAX M_E M_PI \
    edge end event local nop then";

#[derive(Default)]
struct Scope {
    taken: HashSet<String>,
    /// How many underscores and numbers each stem has tried.
    tries: HashMap<String, usize>,
}

impl Scope {
    /// Names that are fine as they are go first, so that an escaped one never displaces them.
    fn admit<'n>(&mut self, names: impl IntoIterator<Item = &'n mut String>) {
        let is_fine =
            |name: &&mut String| **name == identifier(name) && self.taken.insert((**name).clone());
        let (_, others): (Vec<_>, Vec<_>) = names.into_iter().partition(is_fine);
        for name in others {
            let stem = identifier(name);
            *name = stem.clone();
            while !self.taken.insert(name.clone()) {
                let tries = self.tries.entry(stem.clone()).or_insert(1);
                *tries += 1;
                *name = format!("{stem}_{tries}");
            }
        }
    }
}

/// Queries name automata and locations, so those have the first choice. A location hides a global
/// name in UPPAAL, so the rest avoid them all. Names that have been settled stay as they are.
pub fn settle(automata: &mut Automata) {
    let Automata { clocks, variables, channels, abbreviations, processes, .. } = automata;
    let mut global = Scope::default();
    global.admit(processes.iter_mut().map(|process| &mut process.name));
    for process in processes {
        let mut own = Scope::default();
        own.admit(process.locations.iter_mut().map(|location| &mut location.name));
        global.taken.extend(own.taken);
    }
    let variables = variables.iter_mut().map(|variable| &mut variable.name);
    global.admit(variables.chain(abbreviations).chain(clocks).chain(channels));
}

fn identifier(name: &str) -> String {
    let legal = |c: char| if c.is_ascii_alphanumeric() { c } else { '_' };
    let mut text: String = name.chars().take(MAX_LENGTH).map(legal).collect();
    if !text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') {
        text.insert(0, '_');
    }
    if text == INFINITE || RESERVED.split(' ').any(|word| word == text) {
        text.push('_');
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escaped_names_give_way_to_those_that_are_fine() {
        let mut names = ["clock", "clock_", "a-b", "a_b", "a<b", "2nd", "é"].map(str::to_owned);
        Scope::default().admit(&mut names);
        assert_eq!(names, ["clock__2", "clock_", "a_b_2", "a_b", "a_b_3", "_2nd", "_"]);
    }
}
