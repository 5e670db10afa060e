"""From specimens and a model to the parts, laws and mesh that the kernels take."""
