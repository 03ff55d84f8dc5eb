"""`model.arrow`: a trained model in one self-contained file."""

from dataclasses import asdict

from distmorph.analysis.trained import Trained
from distmorph.base import DistmorphError, group_of, in_group, without_credentials
from distmorph.models.registry import MODELS
from distmorph.storage.arrow_files import decode_arrays, encode_arrays
from distmorph.words.analyses import Annotations
from distmorph.words.letters import Letters

GROUPS = ("pooled", "corrections", "tagger", "evidence")


def encode_model(trained: Trained) -> bytes:
    arrays = {"alphabet": trained.alphabet, "known": trained.known, "votes": trained.votes}
    for index, chain in enumerate(trained.chains):
        arrays |= in_group(f"chain{index}", chain)
    if trained.annotations:
        arrays |= in_group("annotations", trained.annotations._asdict())
    for group in GROUPS:
        arrays |= in_group(group, getattr(trained, group))
    return encode_arrays(
        arrays,
        model=without_credentials(trained.model.model_dump(mode="json")),
        letters=asdict(trained.letters),
        draws=trained.draws,
        chains=len(trained.chains),
    )


def decode_model(data: bytes, name: str) -> Trained:
    arrays, metadata = decode_arrays(data, name)
    if "model" not in metadata:
        raise DistmorphError(f"{name} is not a model: expected a run directory or its model.arrow.")
    kind = metadata["model"]["name"]
    if kind not in MODELS:
        raise DistmorphError(f"{name} holds a {kind!r} model. Upgrade distmorph to open it.")
    annotations = group_of(arrays, "annotations")
    return Trained(
        MODELS[kind].model_validate(metadata["model"]),
        Letters(**metadata["letters"]),
        arrays["alphabet"],
        arrays["known"],
        arrays["votes"],
        metadata["draws"],
        [group_of(arrays, f"chain{index}") for index in range(metadata["chains"])],
        Annotations(**annotations) if annotations else None,
        **{group: group_of(arrays, group) for group in GROUPS},
    )
