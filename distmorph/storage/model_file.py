"""`model.arrow`: a trained model in one self-contained file."""

from dataclasses import asdict
from typing import Any

from distmorph.base import Arrays, DistmorphError, group_of, in_group
from distmorph.models.registry import MODELS
from distmorph.segmentation.format1.evidence import Evidence
from distmorph.segmentation.format1.tagger import Tagger
from distmorph.segmentation.labels.learner import Corrections
from distmorph.segmentation.lexicon.weights import EARLIER_WEIGHTS
from distmorph.segmentation.pooling.unseen import Pooled
from distmorph.segmentation.trained import Pooling, Trained
from distmorph.storage.arrow_files import decode_arrays, encode_arrays
from distmorph.words.analyses import Annotations
from distmorph.words.letters import Letters

# By the names of their groups of arrays, in the file's order. The last two pool in format 1.
STAGES: dict[str, Any] = {
    "pooled": Pooled,
    "corrections": Corrections,
    "tagger": Tagger,
    "evidence": Evidence,
}


def encode_model(trained: Trained) -> bytes:
    arrays = {"alphabet": trained.alphabet, "known": trained.known, "votes": trained.votes}
    for index, chain in enumerate(trained.chains):
        arrays |= in_group(f"chain{index}", chain)
    if trained.annotations:
        arrays |= in_group("annotations", trained.annotations._asdict())
    arrays |= encode_stages(trained.pooling, trained.corrections)
    letters = asdict(trained.letters)
    # Stored models have it apart from the letters, and only if it is set.
    variants = {"reads_variants": True} if letters.pop("reads_variants") else {}
    return encode_arrays(
        arrays,
        model=trained.model.model_dump(mode="json"),
        letters=letters,
        draws=trained.draws,
        chains=len(trained.chains),
        lexicon_weights=trained.lexicon_weights,
        **variants,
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
        Letters(**metadata["letters"], reads_variants=metadata.get("reads_variants", False)),
        arrays["alphabet"],
        arrays["known"],
        arrays["votes"],
        metadata["draws"],
        [group_of(arrays, f"chain{index}") for index in range(metadata["chains"])],
        Annotations(**annotations) if annotations else None,
        *decode_stages(arrays),
        metadata.get("lexicon_weights", EARLIER_WEIGHTS),
    )


def encode_stages(pooling: Pooling | None, corrections: Corrections | None) -> Arrays:
    arrays: Arrays = {}
    for group, kind in STAGES.items():
        for stage in (pooling, corrections):
            if stage and type(stage) is kind:
                arrays |= in_group(group, stage.to_arrays())
    return arrays


def decode_stages(arrays: Arrays) -> tuple[Pooling | None, Corrections | None]:
    groups = {group: group_of(arrays, group) for group in STAGES}
    stages = {
        group: STAGES[group].from_arrays(stored) for group, stored in groups.items() if stored
    }
    corrections = stages.pop("corrections", None)
    return next(iter(stages.values()), None), corrections
