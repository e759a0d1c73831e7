//! The memory that this process may have.

use std::fs;
use std::path::{Path, PathBuf};

/// The part of a limit on address space that is not lost to code, stacks and the allocator's gaps.
#[cfg(unix)]
const USABLE_SPACE: f64 = 0.75;

/// The bytes of memory that this process may have, if that is known: the least of the machine's, of the
/// limits of its control group and those above that, and of what `ulimit -v` and `ulimit -d` leave.
pub fn machine_memory() -> Option<u64> {
    let mut system = sysinfo::System::new();
    system.refresh_memory();
    let limits =
        [Some(system.total_memory()), control_group_limit(Path::new("/")), process_limit()];
    limits.into_iter().flatten().filter(|&bytes| bytes > 0).min()
}

#[cfg(unix)]
fn process_limit() -> Option<u64> {
    use rustix::process::{Resource, getrlimit};

    let limits = [Resource::As, Resource::Data].map(|resource| getrlimit(resource).current);
    limits.into_iter().flatten().min().map(|bytes| (USABLE_SPACE * bytes as f64) as u64)
}

#[cfg(not(unix))]
fn process_limit() -> Option<u64> {
    None
}

/// The least limit from the process's control group up to the top one, in either version of Linux's
/// interface. `root` is the top of the file system.
fn control_group_limit(root: &Path) -> Option<u64> {
    let read = |name: &str| fs::read_to_string(root.join("proc/self").join(name)).ok();
    let (groups, mounts) = (read("cgroup")?, read("mountinfo")?);
    let files = mounts.lines().filter_map(|mount| limit_files(root, mount, &groups)).flatten();
    files.filter_map(|file| fs::read_to_string(file).ok()?.trim().parse().ok()).min()
}

/// The files that may hold a limit, if this line of `mountinfo` is for the groups that limit memory.
fn limit_files(root: &Path, mount: &str, groups: &str) -> Option<Vec<PathBuf>> {
    let has_memory = |list: &str| list.split(',').any(|word| word == "memory");
    let (place, kind) = mount.split_once(" - ")?;
    let (is_unified, name) = match kind.split(' ').collect::<Vec<_>>()[..] {
        ["cgroup2", ..] => (true, "memory.max"),
        ["cgroup", _, options] if has_memory(options) => (false, "memory.limit_in_bytes"),
        _ => return None,
    };
    let own = groups.lines().find_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let is_wanted = if is_unified { controllers.is_empty() } else { has_memory(controllers) };
        is_wanted.then_some(Path::new(group))
    })?;
    // In a container, the group that is mounted may be the process's own.
    let mut fields = place.split(' ').skip(3);
    let (mounted, folder) = (fields.next()?, root.join(fields.next()?.trim_start_matches('/')));
    let below = own.strip_prefix(mounted).unwrap_or(Path::new(""));
    Some(below.ancestors().map(|group| folder.join(group).join(name)).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn limit(groups: &str, mount: &str, files: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        let mounts = format!("22 1 8:1 / / rw - ext4 /dev/sda1 rw\n{mount}\n");
        let own = [("proc/self/cgroup", groups), ("proc/self/mountinfo", &mounts)];
        for (name, content) in own.iter().chain(files) {
            fs::create_dir_all(root.path().join(name).parent().unwrap()).unwrap();
            fs::write(root.path().join(name), content).unwrap();
        }
        control_group_limit(root.path())
    }

    #[test]
    fn the_limit_is_the_least_from_the_own_group_up() {
        let unified = "30 22 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw";
        let files = [
            ("sys/fs/cgroup/slurm/memory.max", "9000\n"),
            ("sys/fs/cgroup/slurm/job/memory.max", "4000\n"),
            ("sys/fs/cgroup/slurm/job/step/memory.max", "max\n"),
            ("sys/fs/cgroup/slurm/other/memory.max", "100\n"),
        ];
        assert_eq!(limit("0::/slurm/job/step\n", unified, &files), Some(4000));
        assert_eq!(limit("0::/slurm\n", unified, &files), Some(9000));
        assert_eq!(limit("0::/\n", unified, &files), None);

        let (groups, files) = (
            "5:cpu:/elsewhere\n4:memory:/box/job\n",
            [("m/job/memory.limit_in_bytes", "700\n"), ("m/memory.limit_in_bytes", "800\n")],
        );
        assert_eq!(
            limit(groups, "31 22 0:27 /box /m rw - cgroup cgroup rw,memory", &files),
            Some(700)
        );
        assert_eq!(limit(groups, "31 22 0:27 /box /m rw - cgroup cgroup rw,cpu", &files), None);
    }
}
