"""Finds the places in the source where words would not reach the catalogues."""

import ast
import re
from collections.abc import Iterator

from resources.languages.update import SOURCE, marked_calls, placeholders

EXCUSE = "# stays English"
_PROSE = re.compile(r"[A-Za-z][a-z]+[,:;]? [A-Za-z{]|[}\d] [a-z]{3}|^[A-Z][a-z]{2,}[.…:]?$")
_SHOWING = ("gui", "paper", "cli", "evaluation", "language")
# Their arguments are for a program or a programmer.
_TECHNICAL_CALL = re.compile(
    r"(re\.\w+|_log\.\w+|logging\.\w+|typer\.\w+|.*\.execute\w*|TypeVar|Template|QKeySequence|cast"
    r"|(Value|Type|Key|Index|Lookup|Attribute|Runtime|Assertion|NotImplemented)Error)"
)


def modules():
    for path in sorted(SOURCE.rglob("*.py")):
        source = path.read_text(encoding="utf-8")
        yield path.relative_to(SOURCE).as_posix(), source, ast.parse(source)


def faults(name, source, tree) -> Iterator[str]:
    """One line for each. A comment that begins with EXCUSE excuses the statement or the line
    that it stands in or above; as the first line after the docstring, the whole module."""
    lines = source.splitlines()
    calls = list(marked_calls(tree))
    for entry, call in calls:
        given = {one.arg for one in call.keywords} - {"context"}
        used = {name for form in (entry.template, entry.plural) for name, _ in placeholders(form)}
        if given != used | ({"n"} if entry.plural else set()):
            yield f"{name}:{call.lineno}: the values are not the template's placeholders"
    marked = {call for _, call in calls}
    for node, within_function, excused in _walk(tree, lines, _module_is_excused(tree, lines)):
        where = f"{name}:{getattr(node, 'lineno', 0)}"
        called = getattr(node.func, "id", "") if isinstance(node, ast.Call) else ""
        if called in ("Text", "tr") and node not in marked and not name.startswith("language/"):
            yield f"{where}: the template is not written out"
        if called in ("tr", "translated") and not (within_function and name.startswith(_SHOWING)):
            yield f"{where}: translated before the reader's language is known; use Text"
        if not excused and _PROSE.search(words := _words(node)):
            yield f"{where}: not marked for translation: {words[:70]!r}"


def _module_is_excused(tree, lines):
    after = tree.body[0].end_lineno if tree.body else 0
    return any(line.startswith(EXCUSE) for line in lines[after : after + 2])


def _words(node):
    if isinstance(node, ast.JoinedStr):
        return "".join(one.value if isinstance(one, ast.Constant) else "{}" for one in node.values)
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else ""


def _walk(node, lines, excused, within_function=False):
    if isinstance(node, ast.stmt | ast.expr):
        above = lines[node.lineno - 2].lstrip() if node.lineno > 1 else ""
        excused |= EXCUSE in lines[node.lineno - 1] or above.startswith(EXCUSE)
    yield node, within_function, excused
    within_function |= isinstance(node, ast.FunctionDef | ast.Lambda)
    called = ast.unparse(node.func) if isinstance(node, ast.Call) else ""
    unseen = []
    if called in ("Text", "tr", "Entry"):
        unseen = [*node.args, *(one for one in node.keywords if one.arg == "context")]
    elif called.endswith("Action"):
        unseen = [*node.args[1:2], *(one for one in node.keywords if one.arg == "keys")]
    elif isinstance(node, ast.JoinedStr | ast.Expr):
        parts = getattr(node, "values", None) or [node.value]
        unseen = [one for one in parts if isinstance(one, ast.Constant)]
    elif isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == "__all__":
        unseen = [node.value]
    unseen += [getattr(node, "annotation", None), getattr(node, "returns", None)]
    unseen.append(getattr(node, "format_spec", None))
    excused |= bool(_TECHNICAL_CALL.fullmatch(called)) or isinstance(node, ast.Assert)
    for child in ast.iter_child_nodes(node):
        if not any(child is one for one in unseen):
            yield from _walk(child, lines, excused, within_function)
