//! The defaults, on mock `/proc` and `/sys` trees.

use super::{MIB, Machine};

const V2_MOUNT: &str = "\
22 1 8:1 / / rw - ext4 /dev/sda1 rw
30 22 0:26 / /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate\n";

const V1_MOUNTS: &str = "\
31 30 0:27 / /sys/fs/cgroup/unified rw - cgroup2 cgroup2 rw
32 30 0:28 / /sys/fs/cgroup/cpu rw - cgroup cgroup rw,cpu
33 30 0:29 / /sys/fs/cgroup/memory rw shared:9 - cgroup cgroup rw,memory\n";

type Pairs<'a> = &'a [(&'a str, &'a str)];

/// Asks a machine with 8000 MiB available, and with these files and variables.
fn ask<T>(files: Pairs, variables: Pairs, question: impl Fn(&Machine) -> T) -> T {
    let root = tempfile::tempdir().unwrap();
    let meminfo = "MemTotal: 16384000 kB\nMemFree: 1024 kB\nMemAvailable:  8192000 kB\n";
    for (name, text) in [("proc/meminfo", meminfo)].iter().chain(files) {
        let path = root.path().join(name.replace("CGROUP", "sys/fs/cgroup"));
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    question(&Machine {
        root: root.path(),
        variable: &|name| Some(variables.iter().find(|v| v.0 == name)?.1.to_owned()),
    })
}

fn free_mib(files: Pairs, variables: Pairs) -> u64 {
    ask(files, variables, |machine| {
        machine.free_memory().bytes / MIB
    })
}

#[test]
fn without_limits_what_is_available_is_free() {
    assert_eq!(free_mib(&[], &[]), 8000);
    assert_eq!(
        ask(&[], &[], |m| m.free_memory().default_bound()),
        4000 * MIB
    );
    assert_eq!(free_mib(&[("proc/meminfo", "MemFree: 2048 kB")], &[]), 2);
}

#[test]
fn without_proc_the_system_is_asked_or_a_figure_assumed() {
    let free = ask(&[("proc/meminfo", "")], &[], |m| {
        m.free_memory().to_string()
    });
    match cfg!(target_os = "linux") {
        true => assert!(free.starts_with("the 2GiB that is assumed"), "{free}"),
        false => assert!(free.ends_with("the system has free"), "{free}"),
    }
}

#[test]
fn the_tightest_limit_is_named() {
    let name =
        |files: Pairs, variables: Pairs| ask(files, variables, |m| m.free_memory().to_string());
    let group = [
        ("proc/self/mountinfo", V2_MOUNT),
        ("proc/self/cgroup", "0::/\n"),
        ("CGROUP/memory.max", "524288000"),
    ];
    let (node, cpu) = (("SLURM_MEM_PER_NODE", "900"), ("SLURM_MEM_PER_CPU", "100"));
    let limits = |text| [("proc/self/limits", text)];
    for (found, expected) in [
        (name(&[], &[]), "7.8GiB that the system has free"),
        (name(&[], &[node]), "900MiB that SLURM_MEM_PER_NODE allows"),
        (
            name(&group, &[node]),
            "500MiB that the cgroup's memory limit leaves",
        ),
        (
            name(&group, &[node, cpu]),
            "100MiB that SLURM_MEM_PER_CPU allows",
        ),
        (
            name(&limits("Max address space 1000000"), &[]),
            "976.5KiB that ulimit -v leaves",
        ),
        (
            name(&limits("Max data size 1023"), &[]),
            "1023 bytes that ulimit -d leaves",
        ),
    ] {
        assert_eq!(found, format!("the {expected}"));
    }
}

/// A group at its limit of 4096 MiB. 20 are in use, 76 are in a tmpfs, and the rest is cache.
#[test]
fn what_the_kernel_can_reclaim_is_free() {
    let stat = |figures: &[(&str, u64)]| -> String {
        let line = |&(key, mib): &(&str, u64)| format!("{key} {}\n", mib * MIB);
        figures.iter().map(line).collect()
    };
    let v2 = stat(&[
        ("anon", 19),
        ("file", 3076),
        ("shmem", 76),
        ("inactive_file", 1),
        ("active_file", 2999),
        ("slab_reclaimable", 1000),
        ("slab_unreclaimable", 1),
        ("slab", 1001),
    ]);
    let files = [
        ("proc/self/mountinfo", V2_MOUNT),
        ("proc/self/cgroup", "0::/\n"),
        ("CGROUP/memory.max", "4294967296"),
        ("CGROUP/memory.current", "4294967296"),
        ("CGROUP/memory.stat", &v2),
    ];
    assert_eq!(free_mib(&files, &[]), 4000);
    let v1 = stat(&[
        ("active_file", 7),
        ("total_cache", 3076),
        ("total_inactive_file", 1),
        ("total_active_file", 2999),
    ]);
    let files = [
        ("proc/self/mountinfo", V1_MOUNTS),
        ("proc/self/cgroup", "4:memory:/\n"),
        ("CGROUP/memory/memory.limit_in_bytes", "4294967296"),
        ("CGROUP/memory/memory.usage_in_bytes", "4294967296"),
        ("CGROUP/memory/memory.kmem.usage_in_bytes", "1048576000"),
        ("CGROUP/memory/memory.stat", &v1),
    ];
    assert_eq!(free_mib(&files, &[]), 4000);
}

#[test]
fn cgroup_v2_limits_hold_on_the_group_and_above_it() {
    let free = |more: Pairs| {
        let base = [
            ("proc/self/mountinfo", V2_MOUNT),
            ("proc/self/cgroup", "0::/job/step\n"),
            ("CGROUP/job/step/memory.max", "max\n"),
            ("CGROUP/other/memory.max", "1\n"),
        ];
        free_mib(&[&base, more].concat(), &[])
    };
    let own = ("CGROUP/job/step/memory.max", "524288000\n");
    let parent = ("CGROUP/job/memory.max", "1048576000\n");
    let parent_use = ("CGROUP/job/memory.current", "838860800\n");
    let parent_cache = (
        "CGROUP/job/memory.stat",
        "anon 5\ninactive_file 104857600\n",
    );
    assert_eq!(free(&[]), 8000);
    assert_eq!(free(&[own]), 500);
    assert_eq!(free(&[parent]), 1000);
    assert_eq!(free(&[own, parent, parent_use]), 200);
    assert_eq!(free(&[own, parent, parent_use, parent_cache]), 300);
    assert_eq!(free(&[("CGROUP/job/memory.high", "104857600")]), 100);
    assert_eq!(free(&[("CGROUP/job/memory.max", "5"), parent_use]), 0);
}

#[test]
fn cgroup_v1_limits_hold_on_the_group_and_above_it() {
    let free = |more: Pairs| {
        let base = [
            ("proc/self/mountinfo", V1_MOUNTS),
            ("proc/self/cgroup", "5:cpu:/x\n4:memory:/a/b\n0::/x\n"),
            ("CGROUP/memory/memory.limit_in_bytes", "9223372036854771712"),
            ("CGROUP/memory/x/memory.limit_in_bytes", "1"),
        ];
        free_mib(&[&base, more].concat(), &[])
    };
    let own = ("CGROUP/memory/a/b/memory.limit_in_bytes", "524288000\n");
    let parent = ("CGROUP/memory/a/memory.limit_in_bytes", "419430400\n");
    let parent_use = ("CGROUP/memory/a/memory.usage_in_bytes", "209715200\n");
    let stat = "inactive_file 1\ntotal_inactive_file 104857600\n";
    let parent_cache = ("CGROUP/memory/a/memory.stat", stat);
    assert_eq!(free(&[]), 8000);
    assert_eq!(free(&[own]), 500);
    assert_eq!(free(&[own, parent]), 400);
    assert_eq!(free(&[own, parent, parent_use, parent_cache]), 300);
}

#[test]
fn a_container_sees_its_group_at_the_top_of_the_mount() {
    let v1 = "33 30 0:29 /docker/c0 /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory\n";
    let files = [
        ("proc/self/mountinfo", v1),
        ("proc/self/cgroup", "4:memory:/docker/c0/inner\n"),
        ("CGROUP/memory/memory.limit_in_bytes", "524288000"),
        ("CGROUP/memory/inner/memory.limit_in_bytes", "104857600"),
    ];
    assert_eq!(free_mib(&files[..3], &[]), 500);
    assert_eq!(free_mib(&files, &[]), 100);
    let files = [
        ("proc/self/mountinfo", V2_MOUNT),
        ("proc/self/cgroup", "0::/\n"),
        ("CGROUP/memory.max", "524288000"),
    ];
    assert_eq!(free_mib(&files, &[]), 500);
}

#[test]
fn resource_limits_count_what_is_mapped_already() {
    let status = (
        "proc/self/status",
        "VmSize:\t 20480 kB\nVmData:\t 1024 kB\n",
    );
    let free = |limits| free_mib(&[("proc/self/limits", limits), status], &[]);
    assert_eq!(free("Max address space  unlimited  unlimited  bytes"), 8000);
    assert_eq!(free("Max address space  524288000  unlimited  bytes"), 480);
    assert_eq!(free("Max data size  524288000  unlimited  bytes"), 499);
}

#[test]
fn slurm_bounds_memory() {
    let free = |variables| free_mib(&[], variables);
    let per_cpu = ("SLURM_MEM_PER_CPU", "300");
    let (per_task, on_node) = (("SLURM_CPUS_PER_TASK", "4"), ("SLURM_CPUS_ON_NODE", "8"));
    assert_eq!(free(&[("SLURM_MEM_PER_NODE", "700")]), 700);
    assert_eq!(free_mib(&[], &[per_cpu]), 300);
    assert_eq!(free_mib(&[], &[per_cpu, on_node]), 2400);
    assert_eq!(free_mib(&[], &[per_cpu, per_task, on_node]), 1200);
    for no_bound in ["0", "", "lots", "-1", "18446744073709551615"] {
        assert_eq!(free_mib(&[], &[("SLURM_MEM_PER_NODE", no_bound)]), 8000);
    }
}

#[test]
fn slurm_lowers_the_threads_and_never_raises_them() {
    let threads = |name, value| ask(&[], &[(name, value)], |machine| machine.threads(16));
    assert_eq!(threads("SLURM_CPUS_PER_TASK", "4"), 4);
    assert_eq!(threads("SLURM_CPUS_ON_NODE", "6"), 6);
    assert_eq!(threads("SLURM_CPUS_PER_TASK", "64"), 16);
    assert_eq!(threads("SLURM_CPUS_PER_TASK", "0"), 16);
}

#[test]
fn the_stacks_of_the_default_threads_fit_the_address_space() {
    let threads = |limits| ask(&[("proc/self/limits", limits)], &[], |m| m.threads(128));
    assert_eq!(threads("Max address space  unlimited"), 128);
    assert_eq!(threads("Max address space  268435456"), 32);
    assert_eq!(threads("Max address space  1"), 1);
}

#[test]
fn what_is_given_is_lowered_to_what_is_safe() {
    let given = |files, threads, mebibytes| {
        let (fewer, less) = ask(files, &[], |m| m.lowered(threads, mebibytes * MIB));
        (
            fewer.map_or(threads, |fewer| fewer.0),
            less.map_or(mebibytes, |less| less.0 / MIB),
            u8::from(fewer.is_some()) + u8::from(less.is_some()),
        )
    };
    assert_eq!(given(&[], 200, 7200), (200, 7200, 0));
    assert_eq!(given(&[], 200, 7201), (200, 7200, 1));
    let limits = [("proc/self/limits", "Max data size  104857600  unlimited")];
    assert_eq!(given(&limits, 12, 60), (12, 60, 0));
    assert_eq!(given(&limits, 13, 61), (12, 60, 2));
    if cfg!(target_os = "linux") {
        assert_eq!(given(&[("proc/meminfo", "")], 1, 9000), (1, 9000, 0));
    }
}
