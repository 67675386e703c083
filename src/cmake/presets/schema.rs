//! The fields of a presets file, with the schema versions that have each.

use std::ops::RangeInclusive;

use Shape::{
    Any, Bool, Condition, Either, Integer, List, Map, Name, Natural, Null, Object, Text, Word,
};

pub enum Shape {
    Any,
    Null,
    Bool,
    Integer,
    Natural,
    Text,
    /// Text that is not empty.
    Name,
    Word(&'static [&'static str]),
    List(&'static Shape),
    Map(&'static Shape),
    /// An object with the fields of these tables, and no others.
    Object(&'static [&'static [Field]]),
    /// An object whose fields depend on its `type`.
    Condition,
    Either(&'static [Shape]),
}

pub struct Field {
    pub name: &'static str,
    pub shape: Shape,
    pub versions: RangeInclusive<u32>,
    pub required: bool,
}

const fn since(version: u32, name: &'static str, shape: Shape) -> Field {
    Field { name, shape, versions: version..=u32::MAX, required: false }
}

const fn field(name: &'static str, shape: Shape) -> Field {
    since(1, name, shape)
}

const fn required(name: &'static str, shape: Shape) -> Field {
    Field { required: true, ..field(name, shape) }
}

const TEXTS: Shape = List(&Text);
const ONE_OR_MORE: Shape = Either(&[Text, TEXTS]);

/// Any object with fixed fields may have this one too.
pub const COMMENT: Field = since(10, "$comment", Any);

pub const ROOT: &[&[Field]] = &[&[
    required("version", Natural),
    field(
        "cmakeMinimumRequired",
        Object(&[&[field("major", Natural), field("minor", Natural), field("patch", Natural)]]),
    ),
    field("vendor", Map(&Any)),
    since(8, "$schema", Any),
    since(4, "include", TEXTS),
    field("configurePresets", List(&Object(&[NAMED, INHERITING, CONFIGURE]))),
    since(2, "buildPresets", List(&Object(&[NAMED, INHERITING, DEPENDENT, BUILD]))),
    since(2, "testPresets", List(&Object(&[NAMED, INHERITING, DEPENDENT, TEST]))),
    since(6, "packagePresets", List(&Object(&[NAMED, INHERITING, DEPENDENT, PACKAGE]))),
    since(6, "workflowPresets", List(&Object(&[NAMED, WORKFLOW]))),
]];

const NAMED: &[Field] = &[
    required("name", Name),
    field("displayName", Text),
    field("description", Text),
    field("vendor", Map(&Any)),
];

const INHERITING: &[Field] = &[
    field("inherits", ONE_OR_MORE),
    field("hidden", Bool),
    field("environment", Map(&Either(&[Text, Null]))),
    since(3, "condition", Either(&[Bool, Null, Condition])),
];

const DEPENDENT: &[Field] =
    &[field("configurePreset", Text), field("inheritConfigureEnvironment", Bool)];

const WITH_STRATEGY: Shape = Either(&[
    Text,
    Object(&[&[field("value", Text), field("strategy", Word(&["set", "external"]))]]),
]);

const VARIABLE: Shape = Either(&[
    Text,
    Bool,
    Null,
    Object(&[&[field("type", Text), required("value", Either(&[Text, Bool]))]]),
]);

const DIAGNOSTICS: &[Field] = &[
    Field { versions: 1..=11, ..field("dev", Bool) },
    field("deprecated", Bool),
    since(12, "author", Bool),
    since(12, "experimental", Bool),
    since(12, "installAbsoluteDestination", Bool),
    since(12, "policy", Bool),
    since(13, "strict", Bool),
    since(13, "nonTargetDirective", Bool),
];

const WARNINGS: &[Field] =
    &[field("uninitialized", Bool), field("unusedCli", Bool), field("systemVars", Bool)];

const ERRORS: &[Field] = &[since(12, "uninitialized", Bool), since(12, "unusedCli", Bool)];

const TRACE: &[Field] = &[
    field("mode", Word(&["on", "off", "expand"])),
    field("format", Word(&["human", "json-v1"])),
    field("source", ONE_OR_MORE),
    field("redirect", Text),
];

const CONFIGURE: &[Field] = &[
    field("generator", Text),
    field("architecture", WITH_STRATEGY),
    field("toolset", WITH_STRATEGY),
    field("binaryDir", Text),
    field("cmakeExecutable", Text),
    field("cacheVariables", Map(&VARIABLE)),
    field("warnings", Object(&[DIAGNOSTICS, WARNINGS])),
    field("errors", Object(&[DIAGNOSTICS, ERRORS])),
    field(
        "debug",
        Object(&[&[field("output", Bool), field("tryCompile", Bool), field("find", Bool)]]),
    ),
    since(3, "toolchainFile", Text),
    since(3, "installDir", Text),
    since(7, "trace", Object(&[TRACE])),
    since(10, "graphviz", Text),
];

const BUILD: &[Field] = &[
    field("jobs", Natural),
    field("targets", ONE_OR_MORE),
    field("configuration", Text),
    field("cleanFirst", Bool),
    field("verbose", Bool),
    field("nativeToolOptions", TEXTS),
    field("resolvePackageReferences", Word(&["on", "off", "only"])),
];

const TEST_OUTPUT: &[Field] = &[
    field("shortProgress", Bool),
    field("verbosity", Word(&["default", "verbose", "extra"])),
    field("debug", Bool),
    field("outputOnFailure", Bool),
    field("quiet", Bool),
    field("outputLogFile", Text),
    field("labelSummary", Bool),
    field("subprojectSummary", Bool),
    field("maxPassedTestOutputSize", Integer),
    field("maxFailedTestOutputSize", Integer),
    field("maxTestNameWidth", Integer),
    since(5, "testOutputTruncation", Word(&["tail", "middle", "head"])),
    since(6, "outputJUnitFile", Text),
];

const TEST_INDEX: &[Field] = &[
    field("start", Integer),
    field("end", Integer),
    field("stride", Integer),
    field("specificTests", List(&Integer)),
];

const TEST_MATCH: &[Field] = &[field("name", Text), field("label", Text)];

const TEST_INCLUDE: &[Field] =
    &[field("index", Either(&[Text, Object(&[TEST_INDEX])])), field("useUnion", Bool)];

const TEST_EXCLUDE: &[Field] = &[field(
    "fixtures",
    Object(&[&[field("any", Text), field("setup", Text), field("cleanup", Text)]]),
)];

const TEST_FILTER: &[Field] = &[
    field("include", Object(&[TEST_MATCH, TEST_INCLUDE])),
    field("exclude", Object(&[TEST_MATCH, TEST_EXCLUDE])),
];

const TEST_REPEAT: &[Field] = &[
    required("mode", Word(&["until-fail", "until-pass", "after-timeout"])),
    required("count", Integer),
];

const TEST_EXECUTION: &[Field] = &[
    field("stopOnFailure", Bool),
    field("enableFailover", Bool),
    Field { versions: 1..=10, ..field("jobs", Natural) },
    since(11, "jobs", Either(&[Natural, Word(&[""])])),
    field("resourceSpecFile", Text),
    field("testLoad", Integer),
    field("showOnly", Word(&["human", "json-v1", "json-v1-raw"])),
    field("repeat", Object(&[TEST_REPEAT])),
    field("interactiveDebugging", Bool),
    field("scheduleRandom", Bool),
    field("timeout", Integer),
    field("noTestsAction", Word(&["default", "error", "ignore"])),
    since(12, "testPassthroughArguments", TEXTS),
];

const TEST: &[Field] = &[
    field("configuration", Text),
    field("overwriteConfigurationFile", TEXTS),
    field("output", Object(&[TEST_OUTPUT])),
    field("filter", Object(&[TEST_FILTER])),
    field("execution", Object(&[TEST_EXECUTION])),
];

const PACKAGE: &[Field] = &[
    field("generators", TEXTS),
    field("configurations", TEXTS),
    field("variables", Map(&Text)),
    field("configFile", Text),
    field("output", Object(&[&[field("debug", Bool), field("verbose", Bool)]])),
    field("packageName", Text),
    field("packageVersion", Text),
    field("packageDirectory", Text),
    field("vendorName", Text),
];

const STEP: &[Field] =
    &[required("type", Word(&["configure", "build", "test", "package"])), required("name", Text)];

const WORKFLOW: &[Field] = &[required("steps", List(&Object(&[STEP])))];

const OPERAND: Shape = Either(&[Bool, Condition]);

pub const CONDITION_TYPE: &[Field] = &[required("type", Text)];

/// The other fields of a condition, by its type.
pub const CONDITIONS: [(&[&str], &[Field]); 6] = [
    (&["const"], &[required("value", Bool)]),
    (&["equals", "notEquals"], &[required("lhs", Text), required("rhs", Text)]),
    (&["inList", "notInList"], &[required("string", Text), required("list", TEXTS)]),
    (&["matches", "notMatches"], &[required("string", Text), required("regex", Text)]),
    (&["anyOf", "allOf"], &[required("conditions", List(&OPERAND))]),
    (&["not"], &[required("condition", OPERAND)]),
];
