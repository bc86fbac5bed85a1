//! A process's share of a sweep, as told by the user or by a cluster's launcher.

use std::str::FromStr;

/// Share `index` of `count`, counted from 0: every `count`th run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    pub index: u64,
    pub count: u64,
}

impl FromStr for Shard {
    type Err = &'static str;

    /// N/N is 0/N, so that shares can be counted from 0 or from 1.
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text
            .split_once('/')
            .map(|(index, count)| (index.parse::<u64>(), count.parse::<u64>()))
        {
            Some((Ok(index), Ok(count @ 1..))) if index <= count => {
                Ok(Self { index: index % count, count })
            }
            _ => Err("expected I/N, as in 2/8, with I no greater than N"),
        }
    }
}

impl Shard {
    pub const WHOLE: Self = Self { index: 0, count: 1 };

    pub fn contains(self, run: u64) -> bool {
        run % self.count == self.index
    }

    /// The share of a task of `mpirun` or `srun`, within that of an element of a Slurm job array.
    pub fn from_environment(variable: impl Fn(&str) -> Option<String>) -> Result<Self, String> {
        let number = |name: &str| variable(name)?.parse::<u64>().ok();
        let pair =
            |index: &str, count: &str| Some(Self { index: number(index)?, count: number(count)? });
        // A batch script is told how many tasks it may start, but is only one process itself.
        let is_batch_script =
            variable("SLURM_JOB_ID").is_some() && variable("SLURM_STEP_ID").is_none();
        let task = pair("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE")
            .or_else(|| pair("PMI_RANK", "PMI_SIZE"))
            .or_else(|| pair("SLURM_PROCID", "SLURM_STEP_NUM_TASKS"))
            .or_else(|| pair("SLURM_PROCID", "SLURM_NTASKS").filter(|_| !is_batch_script))
            .unwrap_or(Self::WHOLE);

        let mut element =
            pair("SLURM_ARRAY_TASK_ID", "SLURM_ARRAY_TASK_COUNT").unwrap_or(Self::WHOLE);
        if let Some(first) = number("SLURM_ARRAY_TASK_MIN") {
            element.index = element.index.saturating_sub(first)
                / number("SLURM_ARRAY_TASK_STEP").unwrap_or(1).max(1);
        } else if element.index == element.count {
            element.index = 0;
        }
        match element.count.checked_mul(task.count) {
            Some(count) if task.index < task.count && element.index < element.count => {
                Ok(Self { index: element.index * task.count + task.index, count })
            }
            _ => Err(
                "the launcher's task numbers are not evenly spaced; give each task its --shard I/N"
                    .to_owned(),
            ),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shard(environment: &str) -> Option<(u64, u64)> {
        let variable = |name: &str| {
            environment
                .split(' ')
                .find_map(|pair| Some(pair.strip_prefix(name)?.strip_prefix('=')?.to_owned()))
        };
        Shard::from_environment(variable).ok().map(|shard| (shard.index, shard.count))
    }

    #[test]
    fn each_launcher_is_understood() {
        let array = "SLURM_ARRAY_TASK_ID=30 SLURM_ARRAY_TASK_MIN=10 SLURM_ARRAY_TASK_STEP=10 SLURM_ARRAY_TASK_COUNT=4";
        assert_eq!(shard(""), Some((0, 1)));
        assert_eq!(shard("OMPI_COMM_WORLD_RANK=2 OMPI_COMM_WORLD_SIZE=3"), Some((2, 3)));
        assert_eq!(
            shard("SLURM_JOB_ID=7 SLURM_STEP_ID=0 SLURM_PROCID=1 SLURM_NTASKS=4"),
            Some((1, 4))
        );
        assert_eq!(shard("SLURM_JOB_ID=7 SLURM_PROCID=0 SLURM_NTASKS=4"), Some((0, 1)));
        assert_eq!(shard(array), Some((2, 4)));
        assert_eq!(shard(&format!("{array} PMI_RANK=1 PMI_SIZE=2")), Some((5, 8)));
        assert_eq!(
            shard("SLURM_ARRAY_TASK_ID=7 SLURM_ARRAY_TASK_MIN=1 SLURM_ARRAY_TASK_COUNT=3"),
            None
        );
    }
}
