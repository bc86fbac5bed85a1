//! Names that tell apart components which share one.

use rustc_hash::{FxHashMap, FxHashSet};

/// Takes each component's name and its parent's. A name that several have becomes `left.worker`,
/// or if that is not enough `worker#2`, for the second of that name. Gives those with their
/// positions, in order.
pub fn label_namesakes<'a>(
    components: impl Iterator<Item = (&'a str, &'a str)> + Clone,
) -> Vec<(usize, String)> {
    let mut counts: FxHashMap<&str, usize> = FxHashMap::default();
    components.clone().for_each(|(name, _)| *counts.entry(name).or_default() += 1);
    let namesakes = components.enumerate().filter(|(_, (name, _))| counts[name] > 1);

    let mut paths = FxHashSet::default();
    let repeated: FxHashSet<_> =
        namesakes.clone().map(|(_, path)| path).filter(|&path| !paths.insert(path)).collect();
    let mut ordinals: FxHashMap<&str, usize> = FxHashMap::default();
    let label = |(position, (name, parent))| {
        let ordinal = ordinals.entry(name).and_modify(|count| *count += 1).or_insert(1);
        let path = format!("{parent}.{name}");
        let is_enough = !repeated.contains(&(name, parent)) && !counts.contains_key(&*path);
        (position, if is_enough { path } else { format!("{name}#{ordinal}") })
    };
    namesakes.map(label).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_parent_tells_namesakes_apart_or_else_a_count() {
        let components = [("w", "a"), ("q", "a"), ("w", "b"), ("w", "b"), ("w", "c"), ("c.w", "a")];
        let expected = [(0, "a.w"), (2, "w#2"), (3, "w#3"), (4, "w#4")];
        assert_eq!(
            label_namesakes(components.into_iter()),
            expected.map(|(at, label)| (at, label.to_owned()))
        );
    }
}
