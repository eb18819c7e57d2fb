//! Module names in the layouts that real projects have.

use super::ModuleNamer;
use crate::scratch::Scratch;

fn name(tree: &Scratch, file: &str) -> String {
    name_from(tree, ".", file)
}

fn name_from(tree: &Scratch, root: &str, file: &str) -> String {
    ModuleNamer::new(&tree.join(root), &[]).name(&tree.join(file)).unwrap()
}

#[test]
fn packages_count_from_the_topmost_across_gaps() {
    let tree = Scratch::new("app/__init__.py app/models/__init__.py app/models/setup.py");
    assert_eq!(name(&tree, "app/models/__init__.py"), "app.models");
    assert_eq!(name(&tree, "app/gap/../gap/new.pyi"), "app.gap.new");
    assert_eq!(name(&tree, "app/src/load.py"), "app.src.load");
    assert_eq!(name_from(&tree, "app/models", "app/models/user.py"), "app.models.user");
    assert_eq!(name_from(&tree, "elsewhere", "app/models/user.py"), "app.models.user");
}

#[test]
fn src_is_a_root_unless_it_is_a_package_or_above_the_project() {
    let tree = Scratch::new("");
    assert_eq!(name(&tree, "src/acme/pay/a.py"), "acme.pay.a");
    assert_eq!(name(&tree, "env/lib/site-packages/six.py"), "six");
    assert_eq!(name_from(&tree, "usr/src/app", "usr/src/app/a.py"), "a");
    tree.write("src/__init__.py", "");
    assert_eq!(name(&tree, "src/a.py"), "src.a");
}

#[test]
fn without_packages_the_name_is_the_path_from_the_project() {
    let tree = Scratch::new("");
    assert_eq!(name(&tree, "tools/ci/run.py"), "tools.ci.run");
    assert_eq!(name_from(&tree, "elsewhere", "tools/ci/run.py"), "run");
    tree.write("tools/setup.cfg", "");
    assert_eq!(name(&tree, "tools/ci/run.py"), "ci.run");
}

#[test]
fn an_unrelated_file_renames_nothing() {
    let tree = Scratch::new("pyproject.toml acme/pay/__init__.py");
    for file in ["README.md", "py.typed", "errors.py", "setup.py", "web-ui/a.js", "logging.py"] {
        tree.write(&format!("acme/{file}"), "import logging\n");
        assert_eq!(name(&tree, "acme/pay/a.py"), "acme.pay.a", "after {file}");
    }
    tree.write("acme/celery.py", "from celery import Celery\n");
    tree.write("acme/pay/tasks.py", "from celery import shared_task\n");
    assert_eq!(name(&tree, "acme/pay/a.py"), "acme.pay.a");
}

#[test]
fn a_folders_own_imports_decide_for_all_of_its_files() {
    for (import, expected) in [
        ("from views import page", "models.other"),
        ("import models.other", "models.other"),
        ("from web.views import page", "web.models.other"),
        ("from web import (\n    views,\n)", "web.models.other"),
        ("from ..views import page", "web.models.other"),
        ("'''\nimport views\n'''", "web.models.other"),
    ] {
        let tree = Scratch::new("web/models/__init__.py web/models/other.py web/views/__init__.py");
        tree.write("web/models/order.py", import);
        assert_eq!(name(&tree, "web/models/other.py"), expected, "{import}");
    }
}

#[test]
fn a_crowd_of_files_does_not_hide_the_import_that_decides() {
    let tree = Scratch::new("web/views/__init__.py");
    tree.write("web/views/page.py", "import views.page");
    for number in 0..200 {
        tree.write(&format!("web/a{number}.py"), "import numpy");
    }
    assert_eq!(name(&tree, "web/views/page.py"), "views.page");
}

#[test]
fn imports_overrule_the_usual_layouts() {
    let tree = Scratch::new("pyproject.toml backend/app/__init__.py src/models/net.py");
    assert_eq!(name(&tree, "backend/app/main.py"), "app.main");
    tree.write("backend/app/main.py", "from backend.app import db");
    assert_eq!(name(&tree, "backend/app/main.py"), "backend.app.main");
    tree.write("src/train.py", "from src.models.net import Net");
    assert_eq!(name(&tree, "src/models/net.py"), "src.models.net");
}

#[test]
fn a_stray_init_file_makes_no_package() {
    let tree = Scratch::new(
        "__init__.py src/__init__.py src/shop/__init__.py web/__init__.py web/manage.py",
    );
    tree.write("pyproject.toml", "[project]\nname = 'shop'");
    tree.write("src/shop/cart.py", "import shop.cart");
    assert_eq!(name(&tree, "src/shop/cart.py"), "shop.cart");
    assert_eq!(name(&tree, "web/polls/views.py"), "polls.views");
}

#[test]
fn a_configuration_inside_a_package_makes_no_root() {
    let tree = Scratch::new(
        "pyproject.toml shop/__init__.py shop/pyproject.toml shop/gap/prose.toml shop/gap/a.py",
    );
    assert_eq!(name_from(&tree, "shop/gap", "shop/gap/a.py"), "shop.gap.a");
}

#[test]
fn services_in_one_folder_each_have_their_own_root() {
    let tree = Scratch::new(".git/HEAD services/pay/app/db.py services/mail/app/db.py");
    for service in ["pay", "mail"] {
        tree.write(&format!("services/{service}/app/main.py"), "from app import db");
    }
    let namer = ModuleNamer::new(&tree, &[]);
    for service in ["pay", "mail"] {
        let app = tree.join("services").join(service).join("app");
        assert_eq!(namer.name(&app.join("db.py")).unwrap(), "app.db");
        assert_eq!(namer.find("app.db", &app.join("main.py")), Some(app.join("db.py")));
    }
}

#[test]
fn a_run_from_within_a_namespace_package_gives_the_same_names() {
    let tree = Scratch::new("acme/pay/card.py");
    tree.write("acme/pay/bank.py", "from acme.pay import card");
    for root in [".", "acme", "acme/pay"] {
        assert_eq!(name_from(&tree, root, "acme/pay/card.py"), "acme.pay.card", "from {root}");
    }
}

#[test]
fn packaging_metadata_beats_the_layout_and_the_imports() {
    let project = "pyproject.toml";
    let setup = "from setuptools import setup, find_packages, find_namespace_packages\n";
    for (file, text, expected) in [
        (project, "tool.setuptools.package-dir = { '' = 'ours' }", "acme.pay.a"),
        (project, "tool.setuptools.package-dir = { 'x.y' = 'ours/acme' }", "x.y.pay.a"),
        (project, "tool.setuptools.package-dir = { top = '.' }", "top.ours.acme.pay.a"),
        (project, "tool.setuptools.packages.find.where = ['ours']", "acme.pay.a"),
        (project, "tool.setuptools.packages.find.include = ['ours*']", "ours.acme.pay.a"),
        (project, "tool.poetry.packages = [{ include = 'acme/pay', from = 'ours' }]", "acme.pay.a"),
        (project, "tool.hatch.build.targets.wheel.packages = ['ours/acme']", "acme.pay.a"),
        (project, "tool.hatch.build.sources = { 'ours/acme' = 'x/y' }", "x.y.pay.a"),
        (project, "tool.pdm.build.package-dir = 'ours'", "acme.pay.a"),
        (project, "tool.maturin.python-source = 'ours'", "acme.pay.a"),
        (project, "tool.uv.build-backend.module-root = 'ours'", "acme.pay.a"),
        (project, "tool.flit.module.name = 'ours.acme'", "ours.acme.pay.a"),
        (project, "this is [not TOML", "pay.a"),
        ("setup.cfg", "[options]\npackage_dir =\n  =ours\npackages = find:", "acme.pay.a"),
        ("setup.cfg", "[options]\npackages = find_namespace:", "ours.acme.pay.a"),
        ("setup.py", "setup(package_dir={'': 'ours'})", "acme.pay.a"),
        ("setup.py", "ROOT = 'ours'\nsetup(packages=find_packages(where=ROOT))", "acme.pay.a"),
        ("setup.py", "setup(packages=find_namespace_packages())", "ours.acme.pay.a"),
        ("setup.py", "setup(packages=['ours.acme.pay'])", "ours.acme.pay.a"),
        ("setup.py", "setup()  # package_dir={'': 'ours'}", "pay.a"),
    ] {
        let tree = Scratch::new("dist-a/ours/acme/pay/__init__.py");
        tree.write("dist-a/ours/acme/pay/a.py", "import pay.a");
        let preamble = if file == "setup.py" { setup } else { "" };
        tree.write(&format!("dist-a/{file}"), &format!("{preamble}{text}"));
        let namer = ModuleNamer::new(&tree, &[]);
        let module = tree.join("dist-a/ours/acme/pay/a.py");
        assert_eq!(namer.name(&module).unwrap(), expected, "{text}");
        assert_eq!(namer.find(expected, &tree.join("main.py")).as_ref(), Some(&module), "{text}");
        assert_eq!(namer.find(expected, &module).as_ref(), Some(&module), "{text}");
    }
}

#[test]
fn a_namespace_is_found_across_distributions() {
    let tree = Scratch::new(
        "api/src/otel/trace/__init__.py sdk/src/otel/sdk/run.py sdk/src/json.py \
         sdk/build/lib/otel/old.py my-scripts/requests.py",
    );
    let namer = ModuleNamer::new(&tree, &[]);
    let importer = tree.join("sdk/src/otel/sdk/run.py");
    let trace = tree.join("api/src/otel/trace/__init__.py");
    assert_eq!(namer.find("otel.trace", &importer), Some(trace.clone()));
    assert_eq!(namer.find("otel", &importer), Some(tree.join("sdk/src/otel")));
    for foreign in ["otel.old", "requests", "json", "", "otel./etc"] {
        assert_eq!(namer.find(foreign, &trace), None, "{foreign}");
    }
}

#[test]
fn the_deepest_configured_root_wins() {
    let tree = Scratch::new("lib/__init__.py lib/a/__init__.py");
    let namer = ModuleNamer::new(&tree, &[".".into(), "lib".into()]);
    assert_eq!(namer.name(&tree.join("lib/a/b.py")).unwrap(), "a.b");
    assert_eq!(namer.name(&tree.join("src/c.py")).unwrap(), "src.c");
}

#[test]
fn src_takes_globs_and_warns_about_entries_that_match_nothing() {
    let tree = Scratch::new("[x]/libs/one/app/a.py [x]/deep/er/py/kit/b.py");
    let src = ["libs/*", "**/py", "gone", "none/*", "libs/[a"].map(String::from);
    let namer = ModuleNamer::new(&tree.join("[x]"), &src);
    assert_eq!(namer.name(&tree.join("[x]/libs/one/app/a.py")).unwrap(), "app.a");
    assert_eq!(namer.name(&tree.join("[x]/deep/er/py/kit/b.py")).unwrap(), "kit.b");
    let warnings = namer.warnings();
    assert_eq!(warnings.len(), 3, "{warnings:?}");
    for (warning, entry) in warnings.iter().zip(&src[2..]) {
        assert!(warning.contains(&format!("`{entry}`")), "{warning}");
    }
}

#[cfg(unix)]
#[test]
fn src_works_through_links() {
    use std::os::unix::fs::symlink;
    let tree = Scratch::new("real/prose.toml store/app/a.py outside/b.py");
    symlink("real", tree.join("link")).unwrap();
    symlink("../store", tree.join("real/ours")).unwrap();
    symlink("../outside", tree.join("store/kit")).unwrap();
    for root in ["real", "link"] {
        let namer = ModuleNamer::new(&tree.join(root), &["ours".into()]);
        for way in ["real/ours", "link/ours", "store"] {
            assert_eq!(namer.name(&tree.join(way).join("app/a.py")).unwrap(), "app.a", "{way}");
            assert_eq!(namer.name(&tree.join(way).join("kit/b.py")).unwrap(), "kit.b", "{way}");
        }
    }
}
