"""Spares numba's compiler work that changes nothing in the machine code of a kernel."""

import functools
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from numba.core import postproc, transforms, types, typing
from numba.core.runtime.context import NRTContext

Method = Callable[..., Any]


def _remembering(resolve: Method) -> Method:
    """numba types `a * b` anew at each use and in each pass, in a fifth of its time."""
    known: dict[tuple[Any, ...], Any] = {}

    def resolve_once(owner: Any, subject: Any, args: tuple[Any, ...], kws: Any) -> Any:
        if kws or not all(isinstance(arg, types.Type | int) for arg in args):
            return resolve(owner, subject, args, kws)
        key = owner, subject, *args
        if key not in known:
            known[key] = resolve(owner, subject, args, kws)
        return known[key]

    return resolve_once


def _passing_over_plain_values(find_references: Method) -> Method:
    """To count references, numba takes each tuple and array apart: a quarter of all its code."""
    is_counted = functools.cache(lambda model: model.contains_nrt_meminfo())

    def find(context: Any, builder: Any, kind: Any, value: Any) -> list[Any]:
        models = context._context.data_model_manager
        if models[kind].has_nrt_meminfo():
            return list(find_references(context, builder, kind, value))
        members = (each for each in models[kind].traverse(builder) if is_counted(models[each[0]]))
        return [one for part, take in members for one in find(context, builder, part, take(value))]

    return find


def _without_early_lifetimes(post_process: Method) -> Method:
    """After many passes numba works out when each variable is alive, but it uses only the last."""

    def run(processor: Any, emit_dels: bool = False, extend_lifetimes: bool = False) -> None:
        function = processor.func_ir
        if emit_dels or function.is_generator:
            post_process(processor, emit_dels, extend_lifetimes)
        else:
            function.blocks = transforms.canonicalize_cfg(function.blocks)
            function.variable_lifetime = postproc.VariableLifetime(function.blocks)  # it is lazy
            function.generator_info = None

    return run


_SHORTCUTS = [
    (owner, name, shortened(getattr(owner, name)))
    for owner, name, shortened in (
        (typing.BaseContext, "resolve_function_type", _remembering),
        (types.BaseFunction, "get_call_type", _remembering),
        (NRTContext, "get_meminfos", _passing_over_plain_values),
        (postproc.PostProcessor, "run", _without_early_lifetimes),
    )
]


@contextmanager
def shortcuts() -> Iterator[None]:
    """The caller holds the compiler's lock, so no other code is compiled with these."""
    with ExitStack() as restoring:
        for owner, name, shortcut in _SHORTCUTS:
            restoring.callback(setattr, owner, name, getattr(owner, name))
            setattr(owner, name, shortcut)
        yield


def with_room_on_the_stack(work: Callable[..., Any], *args: Any) -> Any:
    """CPython maps and frees its stack 16 kB at a time, all the while that numba recurses.

    That is a sixth of the compiler's time. This frame is declared so large that it gets 1 MB, of
    which half is left for the frames above it.
    """
    return work(*args)


with_room_on_the_stack.__code__ = with_room_on_the_stack.__code__.replace(co_stacksize=2**16)
