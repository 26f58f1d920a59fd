"""Hold the package to the structure that docs/architecture.md describes."""

import ast
from collections import Counter, defaultdict
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import xlqueue

PACKAGE = Path(xlqueue.__file__).parent
LAYERS_FROM_THE_TOP = [
    {"__main__"},
    {"cli"},
    {"__init__"},
    {"api", "excel"},
    {"jobs"},
    {"report"},
    {"planning"},
    {"reading"},
    {"output_columns"},
    {"inputs"},
    {"simulation", "rostering", "fitting", "timeline"},
    {"queueing"},
    {"numerics"},
    {"errors"},
    {"messages"},
    {"progress", "units", "version"},
]
DEPTH = {name: depth for depth, layer in enumerate(LAYERS_FROM_THE_TOP) for name in layer}
#: Each module's syntax tree, by its path within the package, such as ("queueing", "model").
TREES = {
    path.relative_to(PACKAGE).with_suffix("").parts: ast.parse(path.read_text(encoding="utf-8"))
    for path in PACKAGE.rglob("*.py")
}


def module_named(dotted_name):
    """Return the key in TREES of a module or package of xlqueue, or None for any other name."""
    top, *parts = dotted_name.split(".")
    candidates = (tuple(parts), (*parts, "__init__"))
    return next((key for key in candidates if top == "xlqueue" and key in TREES), None)


def imports_of(tree):
    """Yield the package's modules that a module imports, inside functions and for type checking too."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from filter(None, (module_named(alias.name) for alias in node.names))
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "Imports are absolute."
            for alias in node.names:
                if module := module_named(f"{node.module}.{alias.name}") or module_named(node.module):
                    yield module


IMPORTS = {(user, used) for user, tree in TREES.items() for used in imports_of(tree)}


def find_cycle(imports):
    """Return files or folders, side by side in one folder, that import each other in a ring, or None."""
    neighbours = defaultdict(set)
    for user, used in imports:
        for depth in range(1, len(user) + 1):
            if user[:depth] != used[:depth]:
                neighbours["/".join(user[:depth])].add("/".join(used[:depth]))
                break
    try:
        TopologicalSorter(neighbours).prepare()
    except CycleError as error:
        return error.args[1]
    return None


def test_imports_point_down_the_layers():
    between_folders = {(user[0], used[0]) for user, used in IMPORTS if user[0] != used[0]}
    assert ("inputs", "queueing") in between_folders
    assert [(user, used) for user, used in between_folders if DEPTH[used] <= DEPTH[user]] == []


def test_no_files_or_folders_import_each_other():
    assert find_cycle(IMPORTS) is None


def test_a_cycle_between_folders_is_found_even_where_no_two_files_form_one():
    imports = [(("a", "x", "one"), ("a", "y", "one")), (("a", "y", "two"), ("a", "x", "two"))]
    assert set(find_cycle(imports)) == {"a/x", "a/y"}


def test_a_class_name_has_one_meaning():
    classes = [node for tree in TREES.values() for node in tree.body if isinstance(node, ast.ClassDef)]
    uses = Counter(node.name.lstrip("_") for node in classes)
    assert [name for name, count in uses.items() if count > 1] == []


def imported_libraries(tree):
    """Yield the top-level name of everything that a module imports."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module.partition(".")[0]


def test_of_the_reports_and_jobs_only_the_writer_of_workbooks_imports_openpyxl():
    users = {module[:2] for module, tree in TREES.items() if "openpyxl" in imported_libraries(tree)}
    assert {folder for folder in users if folder[0] != "excel"} == {("report", "xlsx")}


def test_every_module_class_and_function_has_a_docstring():
    lacking = []
    for module, tree in TREES.items():
        for node in ast.walk(tree):
            name = getattr(node, "name", "")
            needs_one = isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef)
            if needs_one and not name.startswith("__") and not ast.get_docstring(node):
                lacking.append(("/".join(module), name))
    assert lacking == []
