"""Compiles a kernel together with the kernels that it calls, as one piece of machine code.

Left to itself, numba optimises every kernel, wraps it for Python and C and makes machine code of
it, and then does the same to it again inside each caller. Here a kernel is translated once into
a body, which is LLVM's intermediate code. Only a kernel that Python calls gets an entry: its
bodies are linked, optimised, wrapped and cached. Only this module and
`compiler_shortcuts.py` use numba's internals.
"""

import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba.core import compiler, event, typing
from numba.core.caching import FunctionCache
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher
from numba.core.runtime import rtsys
from numba.core.types.misc import unliteral

from pcdesk.engine.compiler_shortcuts import shortcuts, with_room_on_the_stack

Signature = tuple[Any, ...]  # the numba types of the arguments

_ANNOUNCE_EVERY_S = 1.0


class Kernel(CPUDispatcher):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.bodies: dict[Signature, Any] = {}
        # While a helper process compiles this kernel into the cache, this is set when it is over.
        self.helper_done: threading.Event | None = None
        self._compiler.compile = self._entry
        self._cache = _KernelCache(self.py_func)

    def is_compiled(self) -> bool:
        """Whether an entry is in memory or in the cache. Nothing is loaded."""
        with suppress(PermissionError):  # on Windows, another process is writing the index
            return bool(self.overloads or self._cache._cache_file._load_index())
        return True

    def compile(self, signature: Signature) -> Any:
        """numba calls this when Python calls the kernel with new types."""
        while self.helper_done is not None and not self.helper_done.is_set():
            with self._announced(signature):
                self.helper_done.wait(_ANNOUNCE_EVERY_S)
        return with_room_on_the_stack(super().compile, signature)

    def get_call_template(self, args: Signature, kws: dict[str, Any]) -> tuple[Any, ...]:
        """numba calls this to type a call from another kernel. Constants share one body."""
        parameters, args = self.fold_argument_types(args, kws)
        body = self._body(tuple(map(unliteral, args)))
        template = typing.make_concrete_template(self.__name__, self.__name__, [body.signature])
        return template, parameters, args, {}

    def get_overload(self, signature: Signature) -> Any:
        """numba calls this to find the code for a call from another kernel."""
        return self.bodies[tuple(signature)].fndesc

    def _body(self, signature: Signature) -> Any:
        with global_compiler_lock:
            if signature not in self.bodies:
                flags = self.targetdescr.options.parse_as_flags(
                    compiler.Flags(), self.targetoptions
                )
                flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
                library = _BodyLibrary(self.targetctx.codegen(), self.__name__)
                contexts = self.typingctx, self.targetctx
                with self._announced(signature), shortcuts():
                    body = compiler.compile_extra(
                        *contexts, self.py_func, signature, None, flags, {}, library
                    )
                self.targetctx.insert_user_function(body.fndesc, body.fndesc, [library])
                self.bodies[signature] = body
            return self.bodies[signature]

    def _entry(self, signature: Signature, _return_type: Any) -> Any:
        self._remove_stale_code()
        body = self._body(tuple(signature))
        context, function = body.target_context, body.fndesc
        library = _EntryLibrary(context.codegen(), self.__name__)
        library.enable_object_caching()
        linked = body.library.link_into(library._final_module)
        library.add_linking_library(rtsys.library)  # the wrapper counts references too
        with context.push_code_library(library):
            context.create_cpython_wrapper(
                library, function, body.environment, body.call_helper, release_gil=True
            )
        # LLVM may drop an internal function or change its arguments. It gets a name of its own,
        # or the loader would offer it to a caller that is no kernel.
        for inner in map(library.get_function, linked):
            inner.name, inner.linkage = f"internal.{inner.name}", "internal"
        entry_point = context.get_executable(library, function, body.environment)
        return body._replace(library=library, entry_point=entry_point)

    def _announced(self, signature: Signature) -> Any:
        details = {"dispatcher": self, "args": signature, "return_type": None}
        return event.trigger_event("numba:compile", data=details)

    def _remove_stale_code(self) -> None:
        """numba writes its index first, so a process killed just then would revive older code."""
        if not self.is_compiled():
            pattern = f"{self._cache._impl.filename_base}.*.nbc"
            for path in Path(self._cache.cache_path).glob(pattern):
                with suppress(OSError):
                    path.unlink()


class _KernelCache(FunctionCache):
    def load_overload(self, signature: Signature, context: Any) -> Any:
        """numba would first import all that it can compile, which takes longer than the loading."""
        rtsys.initialize(context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, context)


class _EntryLibrary(JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        """The wrapper needs no passes of its own, since it is optimised with the whole."""
        module.data_layout = self._codegen._data_layout


class _BodyLibrary(JITCodeLibrary):
    """Holds one kernel's code, and only names the libraries that it calls."""

    def finalize(self) -> None:
        self._finalized = True

    def link_into(self, module: Any) -> list[str]:
        """Add this body and all that it calls, each once. Returns the names of the bodies."""
        parts: list[Any] = [self]
        for part in parts:
            if isinstance(part, _BodyLibrary):
                parts += [one for one in dict.fromkeys(part._linking_libraries) if one not in parts]
                module.link_in(part._final_module, preserve=True)
        # An environment holds the Python objects that one entry needs. Were a caller to keep its
        # callee's, the cache would restore a copy from before the callee's entry had filled it.
        for variable in module.global_variables:
            if variable.name.startswith("_ZN08NumbaEnv"):
                variable.name, variable.linkage = "no_environment", "internal"
        defined = (function for function in module.functions if not function.is_declaration)
        names = [function.name for function in defined if function.linkage.name == "external"]
        for part in parts:  # numba's own come last, since only what is called by then is taken
            if not isinstance(part, _BodyLibrary):
                module.link_in(part._get_module_for_linking(), preserve=True)
        return names

    def _get_module_for_linking(self) -> Any:
        """numba calls this for a caller that is no kernel, such as a `register_jitable` one."""
        module = self.codegen.create_library(self.name)._final_module
        for name in self.link_into(module):
            module.get_function(name).linkage = "linkonce_odr"
        return module
