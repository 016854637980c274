"""Compile each kernel once, and let kernels call each other by name, as a linker would.

Numba copies a callee into every caller, and optimises and compiles it again at each level of the
calls. For a likelihood, that repetition is most of the time of compiling.
"""

from typing import Any

import llvmlite.binding as llvm
from numba.core import codegen, compiler

_in_this_process: set[bytes] = set()


class KernelLibrary(codegen.JITCodeLibrary):
    """One kernel's code. `objects` is the machine code of all that it needs, with its own last."""

    def __init__(self, generator: Any, name: str, inlined: bool, unrolled: bool) -> None:
        super().__init__(generator, name)
        self.inlined, self.unrolled = inlined, unrolled
        self.objects: dict[bytes, None] = {}
        self.enable_object_caching()

    def add_linking_library(self, library: Any) -> None:
        self.objects |= getattr(library, "objects", {})
        if getattr(library, "inlined", True):  # as is all of numba's own code
            super().add_linking_library(library)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        """Optimise, without vectorising loops.

        The loops that matter are vectorised by hand. LLVM's own vector loops are slow to compile,
        and test at run time how far apart arrays lie, which would let the rounding depend on it.
        Unrolling slows the short loops over a model's variables.
        """
        options = llvm.create_pipeline_tuning_options(speed_level=3 if self.unrolled else 2)
        options.loop_vectorization = options.slp_vectorization = False
        options.loop_unrolling = self.unrolled
        builder = llvm.create_pass_builder(self._codegen._tm, options)
        passes = builder.getModulePassManager()
        passes.add_refprune_pass()
        passes.run(self._final_module, builder)

    def finalize(self) -> None:
        super().finalize()
        if not self.inlined:
            self.objects[self._get_compiled_object()] = None
            _in_this_process.update(self.objects)


class SeparateCompiler(compiler.Compiler):
    unrolled = False

    def compile_extra(self, function: Any) -> Any:
        generator, inlined = self.state.targetctx.codegen(), self.state.flags.forceinline
        self.state.library = KernelLibrary(generator, function.__qualname__, inlined, self.unrolled)
        return super().compile_extra(function)


class UnrollingCompiler(SeparateCompiler):
    unrolled = True


def packed(compiled: Any) -> tuple[Any, dict[bytes, None], bool]:
    """A compiled kernel and its callees, as they are stored."""
    own = compiled._replace(type_annotation=None)._reduce()
    return own, compiled.library.objects, compiled.library.inlined


def unpacked(context: Any, own: Any, objects: dict[bytes, None], inlined: bool) -> Any:
    """Load a stored kernel, after those of its callees that this process does not have yet."""
    for code in list(objects)[: None if inlined else -1]:
        if code not in _in_this_process:
            context.codegen()._engine._ee.add_object_file(llvm.ObjectFileRef.from_data(code))
    _in_this_process.update(objects)
    compiled = compiler.CompileResult._rebuild(context, *own)
    compiled.library.objects, compiled.library.inlined = objects, inlined
    return compiled
