//! Generated searches, checks and packages: `--probe` and the stale marks, against real CMake.

use super::{C_PROJECT, Machine, conflicts};
use crate::support::Random;

const SEEDS: u64 = 10;
const PREFIXES: [&str; 3] = ["one", "two", "three"];
const PACKAGES: [&str; 3] = ["Aa", "Bb", "Cc"];

fn install(machine: &Machine, random: &mut Random, prefix: &str) {
    for name in PACKAGES {
        let lower = name.to_lowercase();
        for file in [format!("lib/lib{lower}.so"), format!("include/{lower}.h")] {
            (!random.one_in(3)).then(|| machine.write(&format!("{prefix}/{file}"), ""));
        }
        let condition = random.pick(&[
            "OFF",
            "OFF",
            "gui IN_LIST @_FIND_COMPONENTS",
            "NOT TARGET Aa::Aa",
            "@_STATIC",
        ]);
        let code = format!(
            "if({})\nset({name}_FOUND FALSE)\nelseif(NOT TARGET {name}::{name})\n\
             add_library({name}::{name} INTERFACE IMPORTED)\nendif()",
            condition.replace('@', name)
        );
        let version = format!(
            "set(PACKAGE_VERSION {})\nif(NOT PACKAGE_FIND_VERSION VERSION_GREATER PACKAGE_VERSION)\n\
             set(PACKAGE_VERSION_COMPATIBLE TRUE)\nendif()",
            1 + random.below(3)
        );
        if !random.one_in(3) {
            let base = format!("{prefix}/lib/cmake/{name}/{name}Config");
            machine.write(&format!("{base}.cmake"), code);
            machine.write(&format!("{base}Version.cmake"), version);
        }
    }
}

/// Each search leaves whether it succeeded in the entry `GOT<n>`.
fn listfile(random: &mut Random) -> String {
    let mut code = format!("{C_PROJECT}include(CheckIncludeFile)\n");
    for n in 0..5 {
        let name = PACKAGES.get(n).copied().unwrap_or_else(|| random.pick(&PACKAGES));
        let (lower, place) =
            (name.to_lowercase(), format!("${{CMAKE_SOURCE_DIR}}/../{}", random.pick(&PREFIXES)));
        let way = random.pick(&["", "HINTS @", "PATHS @", "PATHS @ NO_DEFAULT_PATH"]);
        let (search, result) = match if n < 3 { 0 } else { 1 + random.below(3) } {
            0 => {
                let asks = random.pick(&["", "2", "COMPONENTS gui", "2 COMPONENTS core"]);
                let own = format!("set({name}_STATIC {})", random.pick(&["ON", "OFF", "OFF"]));
                (
                    format!("{own}\nfind_package({name} {asks} {})", way.replace('@', &place)),
                    format!("{name}_FOUND"),
                )
            }
            1 => (
                format!("find_library(F{n} {lower} {})", way.replace('@', &format!("{place}/lib"))),
                format!("F{n}"),
            ),
            2 => (
                format!(
                    "find_path(F{n} {lower}.h {})",
                    way.replace('@', &format!("{place}/include"))
                ),
                format!("F{n}"),
            ),
            _ => (
                format!(
                    "set(CMAKE_REQUIRED_INCLUDES {place}/include)\ncheck_include_file({lower}.h F{n})"
                ),
                format!("F{n}"),
            ),
        };
        code += &format!(
            "{search}\nif({result})\noption(GOT{n} \"\" ON)\nelse()\noption(GOT{n} \"\" OFF)\nendif()\n"
        );
    }
    code
}

#[test]
fn probes_and_stale_marks_agree_with_a_new_tree() {
    let seeds = std::env::var("CMTUI_TEST_SEEDS").map_or(SEEDS, |seeds| seeds.parse().unwrap());
    let (mut known, mut stale) = (0, 0);
    for seed in 1..=seeds {
        let random = &mut Random(seed);
        let code = listfile(random);
        let machine = Machine::with(&code);
        PREFIXES.iter().for_each(|prefix| install(&machine, random, prefix));
        let mut path = || {
            format!("-DCMAKE_PREFIX_PATH=@/{};@/{}", random.pick(&PREFIXES), random.pick(&PREFIXES))
        };
        let (first, second) = (path(), path());
        let context = format!("seed {seed}, {first} then {second}\n{code}");

        let report = machine.probe(&[&first]);
        assert_eq!(conflicts(&report), [""; 0], "{context}");
        machine.run("configure", &[&first]).ok();
        for name in
            (0..5).map(|n| format!("GOT{n}")).filter(|name| report.option(name)["known"] == true)
        {
            assert_eq!(
                report.option(&name)["value"],
                machine.cached("build", &name).unwrap(),
                "{name}, {context}"
            );
            known += 1;
        }

        machine.real(&[&second, "-B", "new"]).ok();
        for (is_probed, report) in [
            (false, machine.run("check", &["--json", &second]).report()),
            (true, machine.probe(&[&second])),
        ] {
            for name in ["Aa_DIR", "Bb_DIR", "Cc_DIR", "F3", "F4"] {
                let Some(kept) = machine.cached("build", name).filter(|kept| kept.starts_with('/'))
                else {
                    continue;
                };
                let (fresh, mark) =
                    (machine.cached("new", name).unwrap(), &report.option(name)["stale"]);
                let is_right = match mark.is_null() {
                    true => !is_probed || fresh == kept,
                    false => fresh != kept && (mark["fresh"].is_null() || mark["fresh"] == fresh),
                };
                assert!(
                    is_right,
                    "{name} is {kept}, anew {fresh}, marked {mark}, probed: {is_probed}; {context}"
                );
                stale += usize::from(!mark.is_null());
            }
        }
    }
    assert!(known * 10 >= seeds * 5 * 9 && stale > 0, "{known} known, {stale} stale");
}
