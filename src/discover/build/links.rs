//! `target_link_libraries()`, and what must have been found for a link or an include directory.

use super::commands::{check_changeable, sections};
use super::targets::{Link, Origin, Union};
use super::{Build, dependencies, expressions};
use crate::discover::data::policies::Policy;
use crate::discover::findings::Cause;
use crate::discover::logic::Guard;
use crate::discover::state::{Context, State};
use crate::discover::symbolic::Item;

pub fn target_link_libraries(s: &mut State, build: &mut Build, arguments: &[Item]) {
    const KEYWORDS: [&str; 6] = [
        "PUBLIC",
        "PRIVATE",
        "INTERFACE",
        "LINK_PUBLIC",
        "LINK_PRIVATE",
        "LINK_INTERFACE_LIBRARIES",
    ];
    let Some((&target, rest)) = arguments.split_first() else {
        return s.reject_arguments(arguments, "it has no arguments");
    };
    let (mut signatures, mut has_own, mut links) = <([Union; 2], Union, Vec<_>)>::default();
    let is_configuration =
        |item: &Item| matches!(s.values.as_str(item.value), Some("debug" | "optimized"));
    let (has_configurations, mut own) = (rest.iter().any(is_configuration), Vec::new());
    let is_clear = rest.first().is_some_and(|first| s.values.is_settled(first.value));
    for (item, [public, private, interface, old_public, old_private, old_interface]) in
        sections(s, rest, KEYWORDS)
    {
        let (logic, when) = (&mut s.values.logic, item.when);
        let has_keyword = logic.any([public, private, interface, old_public, old_private]);
        if is_clear && !s.values.may_be_any_list(item.value) {
            signatures[0].add([!has_keyword, when]);
            signatures[1].add([has_keyword, when]);
            has_own.add([s.and(!interface, !old_interface), when]);
        }
        let is_public = s.and(!private, !old_private);
        if is_clear && !has_configurations {
            let is_own = s.and(!interface, !old_interface);
            own.push(Item { when: s.and(is_own, when), ..item });
        }
        links.push((item, is_public));
    }
    let is_strict = s.is_new(Policy::OneLinkSignature);
    let is_local_only = !s.is_new(Policy::LinkAnyDirectory);
    build.targets.each(s, target, false, |s, name, target| {
        check_changeable(s, (name, target), &mut has_own);
        let text = s.text_of(name);
        let here = s.stack.directory().id;
        let is_built = target.is_built(s);
        let mixed = [0, 1].map(|n| {
            let counts = if signatures[n].is_empty() { Guard::NEVER } else { is_strict };
            let earlier = target.signatures[1 - n].and(s, counts);
            let earlier = s.and(earlier, is_built);
            signatures[n].and(s, earlier)
        });
        let mixed = s.any(mixed);
        let elsewhere =
            target.when(s, |one| one.origin == Origin::Built && one.directory.id != here);
        let elsewhere = s.and(elsewhere, is_local_only);
        let elsewhere = has_own.and(s, elsewhere);
        for (when, how) in [
            (mixed, "both with and without a keyword such as PRIVATE"),
            (elsewhere, "from another directory, with CMP0079 not NEW"),
        ] {
            if when != Guard::NEVER {
                s.refuse(when, format!("the target \"{text}\" is linked {how}"));
            }
        }
        let path = s.path;
        [0, 1].into_iter().for_each(|n| target.signatures[n].include(s, &signatures[n], path));
        target.links.extend(links.iter().map(|&(item, is_public)| Link { path, item, is_public }));
    });
    s.under(target.when, |s| {
        s.each_text(target.value, |s, name| {
            own.iter().for_each(|&item| dependencies::link(s, build, name, item))
        });
        if !s.stack.site.command.words.iter().any(|word| word.text.contains("$<")) {
            own.iter().for_each(|&item| check_trimmed(s, item));
        }
    });
    use_found(s, build, rest);
    expressions::note(s, build, rest);
}

fn check_trimmed(s: &mut State, link: Item) {
    for suspect in s.values.links_in(link.value).iter() {
        if let Some(text) = s.values.as_text(suspect.value).filter(|text| text.trim() != &**text) {
            let is_strict = s.is_new(Policy::LinksAreTrimmed);
            let when = s.all([link.when, suspect.when, is_strict]);
            s.refuse(when, format!("\"{text}\" is linked, which starts or ends with a space"));
        }
    }
}

/// Arguments that must have been found: no `X-NOTFOUND`, and a target for each name with `::`.
pub fn use_found(s: &mut State, build: &mut Build, arguments: &[Item]) {
    let is_strict = s.is_new(Policy::ColonsMeanTarget);
    for argument in arguments {
        for suspect in s.values.links_in(argument.value).iter() {
            let (when, text) = (s.and(argument.when, suspect.when), s.text_of(suspect.value));
            match text.strip_suffix("-NOTFOUND") {
                Some(entry) => {
                    let sought = s.findings.sought.get(&suspect.value).cloned();
                    s.fail(when, Cause::Need(sought.unwrap_or_else(|| entry.into())));
                }
                None if text.contains(char::is_whitespace) => {}
                None => {
                    let when = s.and(when, is_strict);
                    build.targets.require(s, Item { when, ..*suspect }, true);
                }
            }
        }
    }
}
