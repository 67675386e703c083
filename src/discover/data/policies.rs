//! CMake's policies: which release brought each, and those that change what the walk works out.

use super::Version;

macro_rules! policies {
    ($($name:ident = $number:literal,)*) => {
        #[derive(Clone, Copy)]
        pub enum Policy {
            $($name = $number,)*
        }

        /// The numbers of them all.
        pub const FOLLOWED: &[u32] = &[$($number,)*];
    };
}

policies! {
    UniqueTargets = 2,
    LinksAreTrimmed = 4,
    KeepEmptyItems = 7,
    IncludeScopesPolicies = 11,
    NamedConstants = 12,
    OneLinkSignature = 23,
    ColonsMeanTarget = 28,
    TargetNamesAreChecked = 37,
    NoLinkToItself = 38,
    NoLinksForCustomTargets = 39,
    CommandsNeedTheirTarget = 40,
    DependencyMustExist = 46,
    ProjectManagesVersion = 48,
    NoAtReferences = 53,
    QuotedIsText = 54,
    InList = 57,
    TestOperator = 64,
    OptionHonoursVariable = 77,
    LinkAnyDirectory = 79,
    VersionKeepsZeros = 96,
    AliasNeedsANewName = 107,
    LoopVariableIsLocal = 124,
    SearchesKeepMissingPaths = 125,
    CacheKeepsVariable = 126,
    FullConditions = 127,
    WhileReportsErrors = 130,
    PathEqual = 139,
    ReturnTakesArguments = 140,
    StringsCapture = 159,
    SharedNeedsThePlatform = 164,
    EmptyValueIsDefined = 174,
    AnchorMatchesOnce = 186,
    NoParentListFile = 198,
    NoDeprecationVariables = 218,
    MacrosKeepBackslashes = 219,
    LanguagesReachTheTop = 220,
    PathIsPrefix = 222,
}

/// The last policy that each release has.
#[rustfmt::skip]
const LAST_POLICY: [(Version, u32); 38] = [
    ((2, 6), 7), ((2, 8), 14), ((3, 0), 50), ((3, 1), 54), ((3, 2), 56), ((3, 3), 63), ((3, 4), 65),
    ((3, 7), 66), ((3, 8), 67), ((3, 9), 69), ((3, 10), 71), ((3, 11), 72), ((3, 12), 75),
    ((3, 13), 81), ((3, 14), 88), ((3, 15), 94), ((3, 16), 97), ((3, 17), 102), ((3, 18), 108),
    ((3, 19), 114), ((3, 20), 120), ((3, 21), 126), ((3, 22), 128), ((3, 23), 129), ((3, 24), 139),
    ((3, 25), 142), ((3, 26), 143), ((3, 27), 151), ((3, 28), 155), ((3, 29), 161), ((3, 30), 170),
    ((3, 31), 180), ((4, 0), 185), ((4, 1), 197), ((4, 2), 204), ((4, 3), 210), ((4, 4), 219),
    ((4, 5), 226),
];

/// Early patch releases brought policies too.
const IN_PATCH_RELEASES: [(&str, u32); 3] = [("2.6.3", 11), ("2.6.4", 11), ("2.8.12", 23)];

/// CMake 4 has only the NEW behaviour of these, and takes no minimum version below this one.
pub const REMOVED_IN_4: u32 = 65;
pub const OLDEST_FOR_4: Version = (3, 5);

pub fn last_of(version: Version) -> u32 {
    LAST_POLICY.iter().rfind(|&&(since, _)| since <= version).map_or(0, |&(_, last)| last)
}

/// The last policy that `cmake_policy(VERSION)` makes NEW.
pub fn last_asked_for(version: &str) -> u32 {
    let patched = IN_PATCH_RELEASES.iter().find(|(release, _)| version.starts_with(release));
    patched.map_or_else(|| last_of(super::version(version)), |&(_, last)| last)
}

pub fn number(id: &str) -> Option<u32> {
    id.strip_prefix("CMP").filter(|digits| digits.len() == 4)?.parse().ok()
}
