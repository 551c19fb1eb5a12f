//! `--device`: in emulation, and through a stand-in for the driver.

use super::*;
use crate::stormer;

const EMULATED: [&str; 2] = ["--device", "emulated"];

#[test]
fn an_emulated_table_has_the_published_counts_in_both_columns() {
    let folder = Folder::new();
    let path = &folder.finished("run", "1e7", &EMULATED);
    assert_eq!(last_row(&["table", "--run", path]), (10_000_000, 7_026_559));
    let primes = ["table", "--run", path, "--only", "prime"];
    assert_eq!(last_row(&primes), (10_000_000, 456_362));
    assert!(
        stdout(&["status", path])
            .to_lowercase()
            .contains("emulated")
    );
}

#[test]
fn shards_of_both_devices_merge_and_the_gpu_verifies_them() {
    let folder = Folder::new();
    let part = |shard, device| {
        let options = ["--poly", "n^2+n+41", "--shard", shard, "--device", device];
        folder.finished(device, "2.2e6", &options)
    };
    let (one, two, all) = (
        &part("1/2", "cpu"),
        &part("2/2", "emulated"),
        &folder.path("all"),
    );
    stdout(&["merge", all, one, two]);
    let whole = &folder.finished("whole", "2.2e6", &["--poly", "n^2+n+41", "--cut", "5e6"]);
    let report = stdout(&[&["verify", whole, "--against", all][..], &EMULATED].concat());
    assert_eq!(report.matches("all agree").count(), 2, "{report}");
    assert!(report.contains("on the device emulated"), "{report}");
}

#[test]
fn it_says_once_that_the_cpu_does_most_of_the_work() {
    for (command, notes) in [
        ("count 1e5", 1),
        ("count 1e6 1.2e6 --double-check", 0),
        ("count 1e6 1.2e6 --poly 2n^2+n+1", 1),
        ("count 1e15 1e15+100", 1),
    ] {
        let words = Vec::from_iter(command.split(' '));
        let (count, said) = exits(0, &[&words[..], &EMULATED].concat());
        assert_eq!(count, stdout(&words));
        assert_eq!(said.matches("done on the CPU").count(), notes, "{command}");
    }
}

#[test]
fn the_bound_on_the_cards_memory_is_kept_or_refused_with_one_that_would_do() {
    let count = |size| {
        [
            &["count", "2e7", "3e7", "--device-memory", size][..],
            &EMULATED,
        ]
        .concat()
    };
    let (_, said) = exits(1, &count("1M"));
    let (_, enough) = said.rsplit_once(": ").unwrap();
    let enough = enough.trim().strip_suffix(" would do").unwrap();
    assert_eq!(stdout(&count(enough)), stdout(&["count", "2e7", "3e7"]));
    refused(&["count", "1e7", "--device-memory", "1G"], &["--device"]);
    let on_cpu = ["count", "1e7", "--device", "cpu", "--device-memory", "1G"];
    refused(&on_cpu, &["needs a GPU"]);
    refused(
        &["count", "1e7", "--device", "gpu:-1"],
        &["cpu, gpu, or gpu:N"],
    );
}

#[test]
fn a_dry_run_is_for_the_card() {
    let path = &Folder::new().path("run");
    let plan = stdout(&[&["run", path, "--to", "1e9", "--dry-run"][..], &EMULATED].concat());
    assert!(
        plan.contains("card-hours") && plan.contains("on emulated GPU"),
        "{plan}"
    );
    assert!(!plan.contains("core") && !plan.contains("thread"), "{plan}");
}

#[test]
fn a_faulty_card_fails_its_self_test_and_saves_nothing() {
    let folder = Folder::new();
    for fault in [
        "gpu-root",
        "gpu-sum",
        "gpu-flip",
        "gpu-division",
        "gpu-test",
    ] {
        let path = &folder.path(fault);
        let mut run = stormer(&["run", path, "--to", "3e6"]);
        let output = run
            .args(EMULATED)
            .env("STORMER_FAULT", fault)
            .output()
            .unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(said.contains("the GPU's self-test"), "{fault}: {said}");
        assert_eq!(output.status.code(), Some(1));
        assert_eq!(status(path)["share_done"], 0.0);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_resume_says_so_if_its_cut_suits_only_a_far_larger_memory() {
    let folder = Folder::new();
    for (cut, is_slow) in [("2e12", true), ("8e9", false)] {
        let (path, small) = (&folder.path(cut), "--memory=200M");
        crate::interrupted(&[
            "run",
            path,
            "--from=1e11+1",
            "--to=1e12",
            "--cut",
            cut,
            small,
        ]);
        let (_, said) = crate::interrupted(&["resume", path, small]);
        assert_eq!(said.contains("suits another device"), is_slow, "{said}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_resume_needs_no_memory_for_the_cut_that_it_is_compared_with() {
    let folder = Folder::new();
    let path = &folder.path("run");
    let run = ["run", path, "--from=1e13+1", "--to=1e13+1e6", "--cut=1e12"];
    let (_, said) = exits(2, &[&run[..], &["--memory=1M"]].concat());
    let least = said.trim().rsplit_once(' ').unwrap().1;
    crate::interrupted(&[&run[..], &["--memory", least]].concat());
    let (_, said) = crate::interrupted(&["resume", path, "--memory", least]);
    assert!(said.contains("by a signal"), "{said}");
}

#[cfg(unix)]
#[test]
fn slurm_asks_a_card_for_each_shard_unless_told_which() {
    let jobs = r#"PATH=$PWD:$PATH
        printf '#!/bin/sh\necho "$* $(tail -n 1)" >>calls; echo 7' >sbatch
        echo '#!/bin/sh' | tee squeue >scontrol
        chmod +x sbatch squeue scontrol
        "$S" slurm a --to 1e8 --shards 2 --device gpu --device-memory 8G >/dev/null &&
        "$S" slurm b --to 1e8 --shards 2 --device gpu -- --gpus=h100:1 >/dev/null && cat calls"#;
    let calls = super::files::shell(&Folder::new(), &[], jobs);
    let asking = Vec::from_iter(calls.lines().map(|call| call.contains("--gres=gpu:1")));
    assert_eq!(asking, [true, false, false, false], "{calls}");
    assert!(calls.contains("--device=gpu:0 --device-memory="), "{calls}");
}

#[cfg(target_os = "linux")]
mod driver {
    use super::*;
    use std::process::Command;

    /// Runs a command with the stand-in as its driver. Returns the exit code and all that it printed.
    fn with_driver(mut command: Command, defect: &str) -> (i32, String) {
        let (folder, tests) = (Folder::new(), std::env::current_exe().unwrap());
        let library = tests.with_file_name("libstormer_stand_in.so");
        std::os::unix::fs::symlink(library, folder.path("libcuda.so")).unwrap();
        command.env("LD_LIBRARY_PATH", folder.path(""));
        let output = command.env("STAND_IN", defect).output().unwrap();
        let said = String::from_utf8([output.stdout, output.stderr].concat());
        (output.status.code().unwrap(), said.unwrap())
    }

    #[test]
    fn the_calls_to_the_driver_make_a_count_in_either_arithmetic() {
        let expected = stdout(&["count", "1e6", "2e6"]);
        for card in ["", "slow-f64"] {
            let count = stormer(&["count", "1e6", "2e6", "--device", "gpu"]);
            assert_eq!(with_driver(count, card), (0, expected.clone()));
        }
    }

    #[test]
    fn each_trouble_is_an_error_that_names_its_cause() {
        for (defect, device, cause) in [
            ("old-driver", "gpu", "for CUDA 10.2, and 11.0 is needed"),
            ("no-card", "gpu", "sees no GPU"),
            ("", "gpu:1", "there is no GPU 1: the driver sees 1"),
            ("old-card", "gpu", "compute capability is 6.1"),
            ("full", "gpu", "memory is full"),
            ("lost 0", "gpu", "has failed or is lost"),
        ] {
            let (code, said) = with_driver(stormer(&["count", "3e6", "--device", device]), defect);
            assert!(code == 1 && said.contains(cause), "{defect}: {said}");
        }
    }

    #[test]
    fn a_card_that_fails_while_the_cut_is_chosen_gets_no_work() {
        let count = stormer(&["count", "2e10-1e7", "2e10", "--device", "gpu"]);
        let (code, said) = with_driver(count, "full");
        assert!(code == 1 && said.contains("memory is full"), "{said}");
    }

    #[test]
    fn a_machine_has_a_driver_or_is_told_that_it_has_none() {
        // SAFETY: the name ends with a NUL.
        let has_driver =
            !unsafe { libc::dlopen(c"libcuda.so.1".as_ptr(), libc::RTLD_LAZY) }.is_null();
        let (_, said) = exits(1, &["count", "3e6", "--device", "gpu:4000"]);
        assert_eq!(
            said.contains("no NVIDIA driver was found"),
            !has_driver,
            "{said}"
        );
    }

    #[test]
    fn a_lost_card_keeps_the_saved_work_for_the_cpu() {
        let folder = Folder::new();
        let path = &folder.path("run");
        let run = [
            "run", path, "--from", "1e6+1", "--to", "5e6", "--cut", "1e5", "--device", "gpu",
        ];
        // The self-test takes under 20 launches, and the whole run about 110.
        let (code, said) = with_driver(stormer(&run), "lost 70");
        assert!(
            code == 1 && !said.contains("self-test") && said.contains("is lost"),
            "{said}"
        );
        assert!(status(path)["share_done"].as_f64().unwrap() > 0.0);
        assert!(stdout(&["status", path]).contains("H100"));
        stdout(&["resume", path]);
        let whole = &folder.finished("whole", "5e6", &["--from", "1e6+1"]);
        assert!(stdout(&["verify", path, "--against", whole]).contains("all agree"));
    }

    #[test]
    fn a_call_after_fork_is_refused() {
        if std::env::var_os("STAND_IN").is_none() {
            let mut again = Command::new(std::env::current_exe().unwrap());
            again.arg("a_call_after_fork_is_refused");
            let (code, said) = with_driver(again, "");
            return assert!(code == 0 && said.contains("1 passed"), "{said}");
        }
        let options = stormer::Options::new().device(stormer::Device::Gpu(0));
        let count = || stormer::count_with(1..=100, &options).map_err(|error| error.to_string());
        assert_eq!(count(), Ok(70));
        let mut code = -1;
        // SAFETY: no other thread of this process is at work, and the child ends at once.
        unsafe {
            match libc::fork() {
                0 => libc::_exit((!count().is_err_and(|said| said.contains("after fork"))).into()),
                child => libc::waitpid(child, &mut code, 0),
            }
        };
        assert_eq!((code, count()), (0, Ok(70)));
    }
}
