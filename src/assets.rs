//! The CMake module and the demo project, which are embedded in the binary.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use include_dir::{Dir, DirEntry, include_dir};

use crate::files;

static MODULE: Dir = include_dir!("$CARGO_MANIFEST_DIR/assets/cmake");
static DEMO: Dir = include_dir!("$CARGO_MANIFEST_DIR/assets/demo");

const ENTRY: &str = "Cmtui.cmake";
const SIZE_LIMIT: u64 = 16 << 20;

/// Marks a directory as a copy of the demo, which may be opened again.
const DEMO_MARK: &str = ".cmtui-demo";

/// The [`digest`] of each file of each earlier release. Such a file has no edit to lose.
#[rustfmt::skip]
const RELEASED: [u64; 45] = [
    0x075b_5596_fe24_80d4, 0x0854_46a0_f84a_dea5, 0x0b4a_1451_6a46_af01, 0x0f79_99e6_f0f5_f5a8,
    0x0f79_f1de_b949_5978, 0x204c_15d9_ba12_0e48, 0x2107_3ce3_d6ba_ee0d, 0x24c3_84fd_e225_889c,
    0x3ef4_4df7_eb2d_dae3, 0x4068_c0d5_f799_c1e5, 0x431c_c7e1_bd08_dfce, 0x5475_3d07_24ad_b890,
    0x57a1_3d65_b072_7a4b, 0x605d_fa8f_96d3_0a07, 0x6577_464e_b6db_58c3, 0x6a5f_0ecd_37f1_a4c3,
    0x719b_d2eb_2440_f8d1, 0x74e1_8760_e228_b56a, 0x7876_956d_bd2d_db66, 0x79bf_9bce_a111_5908,
    0x8505_9063_4653_6718, 0x858b_48f3_d67d_4719, 0x877a_e61e_a999_e053, 0x896b_1a32_c65b_48c9,
    0x8a76_687c_c87c_9b09, 0x9292_22e4_c8b1_8c52, 0xa33c_fd90_05ef_5fd6, 0xa637_f627_0c4e_e180,
    0xa644_65d4_6ffc_72c5, 0xaa9f_c465_4541_7815, 0xaca9_51ba_8670_d973, 0xb00b_2892_c0ed_20dc,
    0xb055_1850_c8d4_2328, 0xbeae_1226_5570_c0e1, 0xc5a3_e85f_7f8a_2600, 0xd532_e5d3_1355_a66d,
    0xdb66_df0e_16db_70ee, 0xdf15_1dc9_5f4e_7fcc, 0xe09d_2668_4112_89d5, 0xe376_26af_c85a_6bfe,
    0xe843_0f1a_c580_3656, 0xe8af_596e_844c_f052, 0xe996_8726_f11c_836a, 0xefd3_6118_3777_78a9,
    0xeff4_c209_aea8_a734,
];

/// How the copy of the module that a project had compares with this one.
#[derive(Debug, PartialEq, Eq)]
pub enum Earlier {
    Missing,
    Same,
    Older { had: u32, has: u32 },
    Replaced,
}

/// Writes the module to `dir/cmake`. Only with `force` does it replace a newer release, or a file
/// that someone has changed.
pub fn write_module(dir: &Path, force: bool) -> Result<(PathBuf, Earlier)> {
    let target = dir.join("cmake");
    let mut outdated = Vec::new();
    let mut changed = None;
    for (path, bytes) in contents(&MODULE, &target) {
        let found = files::read(&path, SIZE_LIMIT)?.map(|old| digest(&old));
        if found != Some(digest(bytes)) {
            if found.is_some_and(|found| !RELEASED.contains(&found)) {
                changed.get_or_insert(path.clone());
            }
            outdated.push((path, bytes));
        }
    }
    let entry = target.join(ENTRY);
    let has = MODULE.get_file(ENTRY).map_or(1, |file| release(file.contents()));
    let earlier = match files::read(&entry, SIZE_LIMIT)?.map(|bytes| release(&bytes)) {
        None => Earlier::Missing,
        Some(had) if had > has && !force => bail!(
            "{} is release {had} of the module, newer than this cmtui's release {has}; \
             update cmtui, or go back with --force",
            entry.display()
        ),
        Some(had) if had < has => Earlier::Older { had, has },
        Some(_) if outdated.is_empty() => Earlier::Same,
        Some(_) => Earlier::Replaced,
    };
    if let Some(path) = changed.filter(|_| !force) {
        let cause = match earlier {
            Earlier::Older { had, has } => {
                format!("release {had} of the module, which is older than release {has}")
            }
            _ => "this version of the module".to_owned(),
        };
        bail!("{} differs from {cause}; --force replaces it", path.display());
    }
    // The entry point comes last, so that a copy that was cut short still counts as older.
    outdated.sort_by_key(|(path, _)| *path == entry);
    outdated.iter().try_for_each(|(path, bytes)| write(path, bytes))?;
    Ok((target, earlier))
}

/// The release that an entry point states. The first stated none.
fn release(entry: &[u8]) -> u32 {
    let text = String::from_utf8_lossy(entry);
    let stated = text.split_once("set(_cmtui_release ").and_then(|(_, rest)| rest.split_once(')'));
    stated.and_then(|(number, _)| number.parse().ok()).unwrap_or(1)
}

/// Without what a checkout or an editor on Windows adds.
fn digest(bytes: &[u8]) -> u64 {
    let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
    files::digest(bytes.iter().filter(|&&byte| byte != b'\r'))
}

/// Copies out the demo. In an earlier copy, only missing files are written, so edits survive.
pub fn write_demo(dir: &Path) -> Result<()> {
    let occupied = fs::read_dir(dir).is_ok_and(|mut entries| entries.next().is_some());
    if occupied && !dir.join(DEMO_MARK).exists() {
        bail!("{} is not empty and is no copy of the demo; name another directory", dir.display());
    }
    write(&dir.join(DEMO_MARK), b"")?;
    let files = contents(&DEMO, dir).into_iter().chain(contents(&MODULE, &dir.join("cmake")));
    files.filter(|(path, _)| !path.exists()).try_for_each(|(path, bytes)| write(&path, bytes))
}

fn contents(dir: &Dir<'static>, target: &Path) -> Vec<(PathBuf, &'static [u8])> {
    let of_entry = |entry: &'static DirEntry<'static>| match entry {
        DirEntry::Dir(inner) => contents(inner, target),
        DirEntry::File(file) => vec![(target.join(file.path()), file.contents())],
    };
    dir.entries().iter().flat_map(of_entry).collect()
}

fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    if let Some(dir) = path.parent() {
        fs::create_dir_all(dir).with_context(|| format!("cannot create {}", dir.display()))?;
    }
    files::replace(path, bytes)
}
