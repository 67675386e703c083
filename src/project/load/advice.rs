//! What lies beside the project's listfiles and affects advice: manifests, and known cures.

use super::failures::{POLICY_MINIMUM, add_hint};
use crate::discover::Discovery;
use crate::model::{Model, Remark, RuleId, Stage, Test};
use crate::project::Project;

pub fn add(model: &mut Model, project: &Project, discovery: &Discovery) {
    let manifests = [
        ("vcpkg.json", Remark::Vcpkg as fn(&'static str) -> Remark),
        ("conanfile.txt", Remark::Conan),
        ("conanfile.py", Remark::Conan),
    ];
    let present = manifests.into_iter().filter(|(file, _)| project.source.join(file).is_file());
    model.remarks.extend(present.map(|(file, remark)| remark(file)));
    let unset = project.setup.unset_for_preset.iter();
    model.remarks.extend(unset.map(|name| Remark::UnsetForPreset(name.as_str().into())));

    let refusals = model.rules().filter(|(_, rule)| {
        rule.location.as_ref().is_some_and(|at| discovery.old_minimums.contains(at))
    });
    for rule in refusals.map(|(id, _)| id).collect::<Vec<RuleId>>() {
        let cure = model.find(POLICY_MINIMUM).unwrap_or_else(|| add_hint(model, POLICY_MINIMUM));
        let is_cured = model.graph.test(cure, Stage::Declared, Test::Equals("3.5".into()));
        let stays = model.graph.not(is_cured);
        model.restrict(rule, stays);
    }
}
