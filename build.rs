fn main() {
    // The embedding macro notices changed files, but not added or removed ones.
    println!("cargo::rerun-if-changed=assets");
    println!("cargo::rerun-if-changed=themes");
}
