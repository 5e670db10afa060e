"""The memories of a law that declares none, by its material."""

from cfst_materials.memories.concrete_loops import CONCRETE_LOOPS
from cfst_materials.memories.steel_loops import STEEL_LOOPS
from cfst_materials.memories.unloading import ELASTIC_UNLOADING

USUAL_LOOPS = {"steel": STEEL_LOOPS.given(), "concrete": CONCRETE_LOOPS.given()}
# For a column with the option `unloading`. Cracked concrete retraces its path.
USUAL_UNLOADING = {
    "steel": ELASTIC_UNLOADING.given(yields_in_tension=True),
    "concrete": ELASTIC_UNLOADING.given(yields_in_tension=False),
}
