"""Learn how words are built from plain word lists.

The names in `__all__`, and the two in `integrations`, are the whole public API.
Each is imported on first use.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from distmorph.api.evaluation import evaluate
    from distmorph.api.glossing import gloss
    from distmorph.api.inflector import Inflector
    from distmorph.api.loading import Run, load
    from distmorph.api.segmenter import Segmenter
    from distmorph.api.training import fit, resume, train
    from distmorph.base import DistmorphError

__all__ = [
    "DistmorphError",
    "Inflector",
    "Run",
    "Segmenter",
    "evaluate",
    "fit",
    "gloss",
    "load",
    "resume",
    "train",
]
__version__ = "0.3.0"

_HOMES = {
    "DistmorphError": "base",
    "Inflector": "api.inflector",
    "Run": "api.loading",
    "Segmenter": "api.segmenter",
    "evaluate": "api.evaluation",
    "fit": "api.training",
    "gloss": "api.glossing",
    "load": "api.loading",
    "resume": "api.training",
    "train": "api.training",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'distmorph' has no attribute {name!r}")
    return getattr(import_module(f"distmorph.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
