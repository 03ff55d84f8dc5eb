"""Stored runs and models, as programs open them."""

from functools import cached_property

from distmorph.api.inflector import Inflector
from distmorph.api.segmenter import Segmenter
from distmorph.formats.files.streams import Source, take_source
from distmorph.models.paradigms import Paradigms
from distmorph.runs.loading import read_model
from distmorph.runs.ready import find_model
from distmorph.segmentation.analyser import Analyser
from distmorph.segmentation.trained import Trained
from distmorph.storage.run_directory import RunDirectory


class Run:
    """A finished run, as `train` and `resume` return it. It can stand for its path.

    Attributes
    ----------
    path : str
        The run directory, without the credentials of a URI.
    summary : dict
        Its `summary.json`, with the `status`, `sweeps`, `diagnostics` and `scores`.

    Examples
    --------
    >>> run = distmorph.train("wordfreq:en:2000", "runs/small", tracking_uri="none")
    >>> run.path, run.summary["status"]
    ('runs/small', 'finished')
    >>> run.model.segment("walked")
    ['walk', 'ed']
    """

    def __init__(self, directory: RunDirectory) -> None:
        self.path = directory.location
        self.summary = directory.read_summary()

    def __fspath__(self) -> str:
        return self.path

    def __repr__(self) -> str:
        return f"Run({self.path!r})"

    @cached_property
    def model(self) -> Segmenter:
        """The trained model, as `load` gives it."""
        return load(self.path)


def load(model: Source) -> Segmenter:
    """Open a trained model.

    Parameters
    ----------
    model : path or Run
        A run directory, a folder that `Segmenter.save` wrote, a `model.arrow`, or a Morfessor
        segmentation file. `wordfreq:LANG` is a model of that built-in list, which is trained on
        first use and kept in the user's cache folder.

    Returns
    -------
    Segmenter
        The model. For a `paradigms` model it is an `Inflector`.

    Raises
    ------
    DistmorphError
        If there is no model there, or its run is unfinished, damaged or of a later format.

    Examples
    --------
    >>> model = distmorph.load("runs/english")
    >>> model.segment("rebuilding")
    ['re', 'build', 'ing']
    """
    location = find_model(take_source(model))
    return front_of(read_model(location), location)


def front_of(trained: Trained, origin: str | None = None) -> Segmenter:
    front = Inflector if isinstance(trained.model, Paradigms) else Segmenter
    return front(Analyser(trained), origin)
