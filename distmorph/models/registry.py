"""The models by name."""

from distmorph.models.mdl import Mdl
from distmorph.models.nested import Nested
from distmorph.models.protocol import Model

DEFAULT_MODEL = "nested"

MODELS: dict[str, type[Model]] = {
    "nested": Nested,
    "mdl": Mdl,
}
