//! The examples in docs/module.md.
//!
//! Each `cmake` block is a project; a line `# file: PATH` starts a further file of it. A `console`
//! block after it has `$ cmake ARGUMENTS` lines, each followed by lines that the configure prints.

use super::project::each;

const MANUAL: &str = include_str!("../../../docs/module.md");

#[test]
fn the_examples_print_what_the_manual_says() {
    let manual = MANUAL.replace("\r\n", "\n");
    let blocks: Vec<(&str, &str)> =
        manual.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n')).collect();
    let examples: Vec<_> = blocks.windows(2).filter(|pair| pair[0].0 == "cmake").collect();
    assert!(examples.len() >= 4);
    for pair in examples {
        let (code, (kind, session)) = (pair[0].1, pair[1]);
        assert_eq!(kind, "console", "no output after\n{code}");
        each(&code.replace("# file: ", "#- "), |project| {
            for source in code.split([' ', '\n', ')']).filter(|word| word.ends_with(".c")) {
                let stem = source.trim_end_matches(".c");
                project.sandbox.write(&format!("src/{source}"), "");
                project.sandbox.write(&format!("src/plugins/{stem}/{source}"), "");
            }
            for step in session.split("$ cmake -B build").skip(1) {
                let (arguments, printed) = step.split_once('\n').unwrap();
                let arguments = shlex::split(arguments).unwrap();
                let mut run =
                    project.configure(&arguments.iter().map(String::as_str).collect::<Vec<_>>());
                for line in printed.lines() {
                    run = run.says(&line.split_whitespace().collect::<Vec<_>>().join(" "));
                }
                run.exits(i32::from(printed.contains("CMake Error")));
            }
        });
    }
}
