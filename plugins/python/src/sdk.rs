//! The Python SDK's source, which the binary carries so that nothing has to be installed.

/// The program that receives the modules and makes them importable.
pub const BOOT: &str = include_str!("../prose_host/_host/boot.py");

macro_rules! modules {
    ($($name:literal in $path:literal,)*) => {
        concat!($($name, "\0", include_str!(concat!("../prose_host/", $path)), "\0",)*)
    };
}

/// Each module's name and source, with a NUL after each.
pub const MODULES: &str = modules! {
    "prose_host" in "__init__.py",
    "prose_host._extras" in "_extras.py",
    "prose_host._fields" in "_fields.py",
    "prose_host._file" in "_file.py",
    "prose_host._fix" in "_fix.py",
    "prose_host._host" in "_host/__init__.py",
    "prose_host._host.attach" in "_host/attach.py",
    "prose_host._host.child" in "_host/child.py",
    "prose_host._host.flake8_check" in "_host/flake8_check.py",
    "prose_host._host.flake8_plugin" in "_host/flake8_plugin.py",
    "prose_host._host.flake8_setup" in "_host/flake8_setup.py",
    "prose_host._host.inputs" in "_host/inputs.py",
    "prose_host._host.link" in "_host/link.py",
    "prose_host._host.modules" in "_host/modules.py",
    "prose_host._host.options" in "_host/options.py",
    "prose_host._host.plugin" in "_host/plugin.py",
    "prose_host._host.program" in "_host/program.py",
    "prose_host._host.rules" in "_host/rules.py",
    "prose_host._host.session" in "_host/session.py",
    "prose_host._kinds" in "_kinds.py",
    "prose_host._names" in "_names.py",
    "prose_host._node" in "_node.py",
    "prose_host._nodes" in "_nodes.py",
    "prose_host._project" in "_project.py",
    "prose_host._ranged" in "_ranged.py",
    "prose_host._rule" in "_rule.py",
    "prose_host._text" in "_text.py",
    "prose_host._tree" in "_tree.py",
    "prose_host.testing" in "testing.py",
};
