"""Inner loops as machine code: numba compiles each once, and later runs load it from a file.

Importing numba and reading its own cache takes longer than most networks take to solve. So the object code is kept
here, and loaded by llvmlite alone. Where no folder is writable, each process compiles for itself.

A kernel is a plain function of numbers, of contiguous arrays, and of named tuples of those, and it returns an int.
It sees an array as a bare pointer: there is no `len`, no slice, no allocation and no check of an index. It may call
other such functions, by their bare names. The interpreter's lock is released while it runs.
"""

import ctypes
import hashlib
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any, Generic, ParamSpec

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int32]
Longs = NDArray[np.int64]
Reals = NDArray[np.float64]
Arguments = ParamSpec("Arguments")
_lock = threading.Lock()  # LLVM is not safe for threads


def lowest(mask: int) -> int:
    """The place of the lowest bit that is set. In a kernel it is one instruction."""
    return (int(mask) & -int(mask)).bit_length() - 1


def draw(seed: Longs) -> int:
    """The next of a stream of random numbers from 1 to 2**31 - 2, whose state is seed[0]."""
    seed[0] = seed[0] * 48271 % 2147483647
    return seed[0]  # type: ignore[no-any-return]


class Kernel(Generic[Arguments]):
    def __init__(self, function: Callable[Arguments, int]) -> None:
        self.function = function
        self._kinds = [kind for name, kind in function.__annotations__.items() if name != "return"]
        self._leaves = [leaf for kind in self._kinds for leaf in _leaves(kind)]
        self._dtypes = [None if leaf in (int, float) else _dtype(leaf) for leaf in self._leaves]
        self._entry: Any = None

    def __call__(self, *arguments: Arguments.args, **_: Arguments.kwargs) -> int:
        self.load()
        flat: list[Any] = [leaf for each in arguments for leaf in (each if isinstance(each, tuple) else [each])]
        for place, (value, dtype) in enumerate(zip(flat, self._dtypes, strict=True)):
            if dtype is not None:
                if value.dtype != dtype or not value.flags.c_contiguous:
                    raise TypeError(f"{self.function.__name__}: value {place} is not a contiguous array of {dtype}")
                flat[place] = value.ctypes.data
        result: int = self._entry(*flat)
        return result

    def is_compiled(self) -> bool:
        return self._entry is not None or self._stored() is not None

    def load(self) -> None:
        """Compile it if need be, which takes seconds."""
        with _lock:
            if self._entry is not None:
                return
            import llvmlite.binding as llvm  # type: ignore[import-untyped]

            if (code := self._stored()) is None:
                self._store(code := self._compile())
            self._engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _machine())
            self._engine.add_object_file(llvm.ObjectFileRef.from_data(code))
            self._engine.finalize_object()
            numbers: dict[type, Any] = {int: ctypes.c_int64, float: ctypes.c_double}
            kinds = [numbers.get(leaf, ctypes.c_void_p) for leaf in self._leaves]
            self._entry = ctypes.CFUNCTYPE(ctypes.c_int64, *kinds)(self._engine.get_function_address("entry"))

    def _files(self) -> Iterator[Path]:
        """Where the code may be kept. The name changes with all that the code depends on."""
        source = Path(self.function.__code__.co_filename)
        layout = [getattr(kind, "__annotations__", kind) for kind in self._kinds]
        sources = sorted({__file__, *(each.__code__.co_filename for each in _called(self.function))})
        digest = hashlib.sha256(
            b"".join(Path(each).read_bytes() for each in sources) + repr((layout, _host())).encode()
        )
        name = f"{source.stem}.{self.function.__name__}.{digest.hexdigest()[:20]}.o"
        if chosen := os.environ.get("CERTSORT_CACHE"):
            yield Path(chosen, name)
            return
        yield source.with_name("__pycache__") / name
        with suppress(RuntimeError):  # there is no home folder
            yield Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "certsort", name)

    def _stored(self) -> bytes | None:
        for path in self._files():
            with suppress(OSError):
                data = path.read_bytes()
                if hashlib.sha256(data[32:]).digest() == data[:32]:  # damaged code would crash the process
                    return data[32:]
        return None

    def _store(self, code: bytes) -> None:
        for path in self._files():
            with suppress(OSError):
                path.parent.mkdir(parents=True, exist_ok=True)
                partial = path.with_suffix(f".{os.getpid()}")
                partial.write_bytes(hashlib.sha256(code).digest() + code)
                partial.replace(path)
                return

    def _compile(self) -> bytes:
        import llvmlite.binding as llvm
        import numba
        from numba.cpython.unsafe.numbers import trailing_zeros

        options = {"error_model": "numpy", "_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
        jitted: dict[Any, Any] = {lowest: trailing_zeros}
        for function in _called(self.function):
            known = {name: jitted.get(each, each) for name, each in _functions(function).items()}
            again = FunctionType(function.__code__, function.__globals__ | known)
            jitted.setdefault(function, numba.njit(again, forceinline=True, **options))
        scope = {"kernel": jitted[self.function], **{f"kind{place}": kind for place, kind in enumerate(self._kinds)}}
        names = [f"value{place}" for place in range(len(self._leaves))]
        left, packed = iter(names), []
        for place, kind in enumerate(self._kinds):
            own = ", ".join(next(left) for _ in _leaves(kind))
            packed.append(f"kind{place}({own})" if hasattr(kind, "_fields") else own)
        exec(f"def entry({', '.join(names)}): return kernel({', '.join(packed)})", scope)
        types = [
            numba.from_dtype(np.dtype(leaf)) if dtype is None else numba.types.CPointer(numba.from_dtype(dtype))
            for leaf, dtype in zip(self._leaves, self._dtypes)
        ]
        compiled = numba.cfunc(numba.int64(*types), error_model="numpy", _nrt=False)(scope["entry"])
        module = llvm.parse_assembly(compiled.inspect_llvm())
        module.get_function(compiled.native_name).name = "entry"
        # LLVM would end the process at a symbol that only numba can give.
        if needed := [each.name for each in module.functions if each.is_declaration and each.name[:5] != "llvm."]:
            raise TypeError(f"the kernel {self.function.__name__} needs {', '.join(needed)}")
        code: bytes = _machine().emit_object(module)
        return code


def _functions(function: Callable[..., Any]) -> dict[str, FunctionType]:
    """The functions that this one names."""
    named = {name: function.__globals__.get(name) for name in function.__code__.co_names}
    return {name: each for name, each in named.items() if isinstance(each, FunctionType)}


def _called(function: Callable[..., Any]) -> list[Callable[..., Any]]:
    """The function and all that it calls, each after those that it calls in turn."""
    return list(
        dict.fromkeys([*(each for callee in _functions(function).values() for each in _called(callee)), function])
    )


def _leaves(kind: Any) -> list[Any]:
    return list(kind.__annotations__.values()) if hasattr(kind, "_fields") else [kind]


def _dtype(kind: Any) -> np.dtype[Any]:
    return np.dtype({Ints: np.int32, Longs: np.int64, Reals: np.float64}[kind])


@cache
def _host() -> tuple[str, str, str, str]:
    """LLVM's names for this system, its processor and what that can do; and the version of llvmlite."""
    import llvmlite
    import llvmlite.binding as llvm

    features = ""
    with suppress(RuntimeError):
        features = llvm.get_host_cpu_features().flatten()
    return llvm.get_process_triple(), llvm.get_host_cpu_name(), features, llvmlite.__version__


def _machine() -> Any:
    import llvmlite.binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    triple, processor, features, _ = _host()
    target = llvm.Target.from_triple(triple)
    addresses = "static" if target.name.startswith("x86") else "pic" if target.name.startswith("ppc") else "default"
    return target.create_target_machine(processor, features, opt=3, reloc=addresses, codemodel="jitdefault", jit=True)
