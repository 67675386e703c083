//! Seeded random listfiles that use much of the language, and only fail by their own `message`.

use crate::support::Random;

pub const SWITCHES: [&str; 5] = ["A", "B", "C", "DEPENDENT", "INNER"];
pub const WORDS: [&str; 4] = ["red", "green", "Blue", "x1"];
/// Cache entries through which the helper variables can be seen.
pub const OUTPUTS: [&str; 4] = ["SEEN_flag", "SEEN_word", "SEEN_items", "SEEN_count"];

#[derive(Clone, Copy)]
struct Place {
    depth: usize,
    in_loop: bool,
    /// It has a parent scope, and may return.
    is_nested: bool,
    may_call: bool,
}

pub struct Generator {
    pub random: Random,
    errors: usize,
}

impl Generator {
    pub fn new(seed: u64) -> Self {
        Self { random: Random(seed), errors: 0 }
    }

    /// A fixture for `Sandbox::project`. It writes its values to `values` in the build tree.
    pub fn project(&mut self) -> String {
        let version = self.random.pick(&["3.10", "3.13", "3.20", "3.20...3.25"]);
        let top = Place { depth: 0, in_loop: false, is_nested: false, may_call: true };
        let nested = Place { is_nested: true, may_call: false, ..top };
        let [function, file, directory] = [(); 3].map(|()| self.block(nested, 4));
        let macro_body = self.block(Place { may_call: false, ..top }, 3);
        let [first, second] = [(); 2].map(|()| self.block(top, 6));
        let [a, b, c, dependent, fallback] = [(); 5].map(|()| self.random.pick(&["ON", "OFF"]));
        let depends = self.random.pick(&["A", "A;NOT B", "B OR C", "flag"]);
        let offers_inner = self.condition(1);
        let names = [&SWITCHES[..], &OUTPUTS, &["MODE"]].concat().join(" ");
        format!(
            r#"cmake_minimum_required(VERSION {version})
            project(p NONE)
            include(CMakeDependentOption)
            option(A "" {a})
            option(B "" {b})
            option(C "" {c})
            set(MODE red CACHE STRING "")
            set_property(CACHE MODE PROPERTY STRINGS red green Blue x1)
            set(count 0)
            set(word red)
            set(flag OFF)
            function(run argument)
            {function}
            set(word "${{argument}}" PARENT_SCOPE)
            endfunction()
            macro(paste name)
            {macro_body}
            set(flag ${{${{name}}}})
            endmacro()
            function(include_file)
            include(file.cmake)
            endfunction()
            {first}
            cmake_dependent_option(DEPENDENT "" {dependent} "{depends}" {fallback})
            if({offers_inner})
            option(INNER "" ON)
            endif()
            add_subdirectory(sub)
            {second}
            foreach(name flag word items count)
            set(SEEN_${{name}} "" CACHE STRING "")
            set(SEEN_${{name}} "${{${{name}}}}")
            endforeach()
            file(WRITE ${{CMAKE_BINARY_DIR}}/values "")
            foreach(name {names})
            file(APPEND ${{CMAKE_BINARY_DIR}}/values "${{name}}=${{${{name}}}}\n")
            endforeach()
            #- file.cmake
            {file}
            #- sub/CMakeLists.txt
            {directory}"#
        )
    }

    fn block(&mut self, place: Place, most: usize) -> String {
        let statements = (0..=self.random.below(most)).map(|_| self.statement(place));
        statements.collect::<Vec<_>>().join("\n")
    }

    fn condition(&mut self, depth: usize) -> String {
        let (switch, word) = (self.random.pick(&SWITCHES[..3]), self.random.pick(&WORDS));
        match self.random.below(if depth == 0 { 11 } else { 16 }) {
            0..=2 => self.random.pick(&SWITCHES).into(),
            3 => "flag".into(),
            4 => format!("\"${{{switch}}}\""),
            5 => format!(
                "{} STREQUAL \"{word}\"",
                self.random.pick(&["word", "MODE", "\"${word}\""])
            ),
            6 => format!("{} IN_LIST items", self.random.pick(&[word, "word", "MODE"])),
            7 => format!("count {} 1", self.random.pick(&["GREATER", "EQUAL", "LESS_EQUAL"])),
            8 => format!(
                "\"${{MODE}}-${{word}}\" MATCHES \"{}\"",
                self.random.pick(&["^[rg]", "e$", "n-|1"])
            ),
            9 => format!("DEFINED {}", self.random.pick(&["items", "flag"])),
            10 => "items".into(),
            11 => format!("NOT {}", self.condition(0)),
            12 => format!("NOT ({})", self.condition(depth - 1)),
            _ => {
                let operator = self.random.pick(&["AND", "OR"]);
                format!("{} {operator} {}", self.condition(depth - 1), self.condition(depth - 1))
            }
        }
    }

    fn statement(&mut self, place: Place) -> String {
        let inner = Place { depth: place.depth + 1, ..place };
        let (switch, word) = (self.random.pick(&SWITCHES[..3]), self.random.pick(&WORDS));
        let truth = self.random.pick(&["ON", "OFF", "1", "FALSE", "${flag}", "${A}"]);
        let scope = if place.is_nested && self.random.one_in(2) { "PARENT_SCOPE" } else { "" };
        let guarded = |this: &mut Self, statement: &str| {
            format!("if({})\n{statement}\nendif()", this.condition(2))
        };
        match self.random.below(if place.depth < 2 { 26 } else { 20 }) {
            0 | 1 => guarded(self, &format!("set({switch} {truth} {scope})")),
            2 => guarded(self, &format!("set({switch} \"{truth}\" CACHE BOOL \"\" FORCE)")),
            3 => format!("set({0} ${{{0}}} {scope})", self.random.pick(&[switch, "items", "count"])),
            4 => format!("set(flag {truth} {scope})"),
            5 => format!("set(word {} {scope})", self.random.pick(&[word, "${MODE}"])),
            6 => guarded(self, &format!("list(APPEND items {word})")),
            7 => format!("set(items ${{items}} ${{word}} {scope})"),
            8 => format!("list(REMOVE_ITEM items {word})"),
            9 => self.random.pick(&["list(LENGTH items count)", "list(FIND items red count)"]).into(),
            10 => "math(EXPR count \"${count} + 1\")".into(),
            11 => format!("string({} \"${{word}}\" word)", self.random.pick(&["TOUPPER", "TOLOWER"])),
            12 => "string(REGEX REPLACE \"e+\" \"o\" word \"${word}\")".into(),
            13 => format!("unset({})", self.random.pick(&[switch, "flag", "items"])),
            14 => {
                self.errors += 1;
                let error = format!("if({})\nmessage(FATAL_ERROR \"error-{}.\")\nendif()", self.condition(0), self.errors);
                guarded(self, &error)
            }
            15 if place.in_loop => {
                let exit = self.random.pick(&["break()", "continue()"]);
                guarded(self, exit)
            }
            15 | 16 if place.is_nested => guarded(self, "return()"),
            16 | 17 if place.may_call => self.random.pick(&["run(${word} ${items})", "paste(B)", "include_file()"]).into(),
            18 => "cmake_parse_arguments(arg red green Blue ${items})\nset(flag ${arg_red})\nset(word x${arg_green})".into(),
            15..=19 => format!("string(COMPARE EQUAL \"${{word}}\" {word} flag)"),
            20 | 21 => {
                let over = self.random.pick(&["IN LISTS items", "red Blue", "RANGE 1", "${items} x1"]);
                let body = self.block(Place { in_loop: true, ..inner }, 2);
                format!("foreach(item {over})\nset(word w${{item}})\n{body}\nendforeach()")
            }
            _ => {
                let [first, second] = [(); 2].map(|()| self.condition(2));
                let [then, or_else, otherwise] = [(); 3].map(|()| self.block(inner, 2));
                format!("if({first})\n{then}\nelseif({second})\n{or_else}\nelse()\n{otherwise}\nendif()")
            }
        }
    }
}
