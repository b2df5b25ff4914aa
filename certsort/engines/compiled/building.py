"""Compiling the inner loops: a hook of the package's build, and a script that builds them again after an edit.

The modules are joined into one, so that they can call each other as C, and their annotations become Cython's. An `int`
has 64 bits, and a local variable takes the type of what is assigned to it. A function with a `yield`, a lambda or a
generator expression stays a Python function, and one whose name starts with _ is inlined and cannot be called from
Python. CERTSORT_CHECK_BOUNDS=1 builds with a check of every index.
"""

import ast
import os
import re
import runpy
import shutil
import sys
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

HERE = Path(__file__).resolve().parent
PACKAGE = runpy.run_path(str(HERE / "__init__.py"))
EXTENSION = "_loops" + sysconfig.get_config_var("EXT_SUFFIX")
TYPES = {
    "int": "cython.longlong",
    "float": "cython.double",
    "bool": "cython.bint",
    "None": "cython.int",
}
NUMBERS = set(TYPES.values())
TYPES |= {"Ints": "cython.int[::1]", "Longs": "cython.longlong[::1]", "Reals": "cython.double[::1]"}
FAILURE = "exceptval(-123456789, check=True)"  # without a result that means failure, Cython asks Python after each call
LONG_NUMBER = re.compile(r"(?<![\w.])\d{10,}(?![\w.])")  # without a suffix, Cython takes it for a Python object
PRELUDE = '''
import cython
cdef extern from *:
    """
    #ifdef _MSC_VER
    #include <intrin.h>
    static __inline long long lowest(long long mask) { unsigned long at; _BitScanForward64(&at, mask); return at; }
    #else
    #define lowest __builtin_ctzll
    #endif
    """
    long long lowest(long long mask)
'''


class Translator(ast.NodeTransformer):
    def __init__(self) -> None:
        self.types = dict(TYPES)
        self.constants: dict[str, int | float] = {}
        self.names: set[str] = set()
        self.text = "".join(map(PACKAGE["source"], PACKAGE["LOOPS"]))

    def translated(self, module: str) -> str:
        lines = []
        for node in ast.parse(PACKAGE["source"](module)).body:
            if isinstance(node, ast.ImportFrom) and str(node.module).removeprefix("certsort.") in PACKAGE["LOOPS"]:
                continue
            name = getattr(node, "name", None) or (ast.unparse(node.targets[0]) if isinstance(node, ast.Assign) else "")
            if name in self.names:
                raise ValueError(f"{module}: another of the compiled modules defines {name} too")
            self.names.update([name] * bool(name))
            if isinstance(node, ast.Assign) and isinstance(node.value, ast.Constant | ast.UnaryOp):
                self.constants[name] = ast.literal_eval(node.value)
            if name != "lowest":
                lines.append(ast.unparse(ast.fix_missing_locations(self.visit(node))))
        return LONG_NUMBER.sub(r"\g<0>LL", "\n".join(lines))

    def c_type(self, annotation: ast.expr | None) -> ast.expr:
        name = ast.unparse(annotation).strip("'") if annotation else ""
        return _parsed(
            self.types.get(name) or next((t for t in ("list", "dict") if name.startswith(t + "[")), "object")
        )

    def visit_ClassDef(self, node: ast.ClassDef) -> ast.AST:
        if "NamedTuple" in map(ast.unparse, node.bases):
            return node
        self.types[node.name] = node.name
        node.decorator_list = [_parsed("cython.final")] * (f"({node.name}):" not in self.text) + [
            _parsed("cython.cclass")
        ]
        for place, member in enumerate(node.body):
            if isinstance(member, ast.AnnAssign):
                name, kind = ast.unparse(member.target), ast.unparse(self.c_type(member.annotation))
                node.body[place] = ast.parse(f"{name} = cython.declare({kind}, visibility='readonly')").body[0]
            else:
                self.visit(member)
        return node

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        for argument in node.args.args:
            argument.annotation = argument.annotation and self.c_type(argument.annotation)
        closures = (ast.Yield, ast.YieldFrom, ast.Lambda, ast.GeneratorExp)
        if node.name.startswith("__") or any(isinstance(part, closures) for part in ast.walk(node)):
            node.returns = None
        else:
            node.returns = self.c_type(node.returns)
            for part in ast.walk(node):
                if isinstance(part, ast.Return) and part.value is None:
                    part.value = ast.Constant(0)
            is_method = ast.unparse(node.args).startswith("self")
            kinds = ["final"] * is_method + ["inline", "cfunc"] if node.name.startswith("_") else ["ccall"]
            kinds += [FAILURE] * (ast.unparse(node.returns) in NUMBERS)
            node.decorator_list = [_parsed(f"cython.{kind}") for kind in kinds]
        node.body = list(map(self.visit, node.body))
        return node

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.AST:
        node.annotation = self.c_type(node.annotation)
        node.value = node.value and self.visit(node.value)
        return node

    def visit_Name(self, node: ast.Name) -> ast.AST:
        is_constant = node.id in self.constants and isinstance(node.ctx, ast.Load)
        return _parsed(repr(self.constants[node.id])) if is_constant else node

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        self.generic_visit(node)
        if isinstance(node.op, ast.LShift):  # C would shift a literal in 32 bits
            node.left = _cast("longlong", node.left)
        return node

    def visit_Compare(self, node: ast.Compare) -> ast.AST:
        """Else Cython takes its value for a Python object, and so each variable that the value is added to."""
        self.generic_visit(node)
        return _cast("bint", node)


def _cast(kind: str, node: ast.expr) -> ast.expr:
    return _parsed(f"cython.cast(cython.{kind}, {ast.unparse(node)})")


def _parsed(text: str) -> ast.expr:
    return ast.parse(text, mode="eval").body


def build(folder: Path) -> Path | None:
    """Compile in this folder, and return the extension's file; or None where no C compiler works."""
    from Cython.Build import cythonize
    from setuptools import Distribution, Extension, errors

    text = "\n".join([PRELUDE, f"CHECKSUM = {PACKAGE['checksum']()}", *map(Translator().translated, PACKAGE["LOOPS"])])
    (folder / "_loops.pyx").write_text(text, encoding="utf-8")
    checked = os.environ.get("CERTSORT_CHECK_BOUNDS") == "1"
    directives = {"boundscheck": checked, "initializedcheck": checked, "wraparound": False, "infer_types": True}
    directives |= {"auto_pickle": False, "binding": False}
    # No flag names this processor, so that a wheel runs on any other of its architecture.
    flags = [] if os.name == "nt" else ["-O3", "-g0", "-ffp-contract=off"]
    extension = Extension("certsort.engines.compiled._loops", [str(folder / "_loops.pyx")], extra_compile_args=flags)
    modules = cythonize([extension], compiler_directives=directives, quiet=True, force=True)
    command = Distribution({"ext_modules": modules}).get_command_obj("build_ext")
    command.build_lib = command.build_temp = str(folder)
    try:
        command.ensure_finalized()
        command.run()
    except (errors.CCompilerError, errors.PlatformError, errors.ExecError, OSError) as error:
        print(f"certsort's inner loops were not compiled, and will run as Python: {error}", file=sys.stderr)
        return None
    return next(folder.rglob(EXTENSION))


def build_in_place() -> None:
    with tempfile.TemporaryDirectory() as folder:
        if built := build(Path(folder)):
            (HERE / EXTENSION).unlink(missing_ok=True)  # a running process may have the old file mapped
            shutil.copy(built, HERE)


class Hook(BuildHookInterface):  # type: ignore[misc]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self.scratch = tempfile.TemporaryDirectory()
        if version == "editable":
            build_in_place()
        elif built := build(Path(self.scratch.name)):
            build_data["force_include"][str(built)] = f"certsort/engines/compiled/{EXTENSION}"
            build_data.update(pure_python=False, infer_tag=True)


if __name__ == "__main__":
    build_in_place()
