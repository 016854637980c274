"""What nearly every job needs. The server of `starting.py` imports this once for all of them."""

import gc
from importlib import import_module

from numba.core.registry import cpu_target

from macrobeliefs.estimation.stages import STAGES

for _module in ("macrobeliefs.workflow.job", *(stage.module for stage in STAGES.values())):
    import_module(_module)
cpu_target.target_context.refresh()  # numba's own tables, which its first kernel would fill
gc.freeze()
