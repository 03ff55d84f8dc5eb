"""`model.arrow`: a trained model in one self-contained file."""

from distmorph.base import DistmorphError, without_credentials
from distmorph.models.registry import MODELS
from distmorph.models.segmenter import Trained
from distmorph.storage.arrow_files import decode_arrays, encode_arrays


def encode_model(trained: Trained) -> bytes:
    arrays = {"alphabet": trained.alphabet, "known": trained.known, "votes": trained.votes}
    for index, chain in enumerate(trained.chains):
        arrays |= {f"chain{index}.{name}": array for name, array in chain.items()}
    settings = without_credentials(trained.model.model_dump(mode="json"))
    return encode_arrays(arrays, model=settings, draws=trained.draws, chains=len(trained.chains))


def decode_model(data: bytes, name: str) -> Trained:
    arrays, metadata = decode_arrays(data, name)
    if "model" not in metadata:
        raise DistmorphError(f"{name} is not a model: expected a run directory or its model.arrow.")
    kind = metadata["model"]["name"]
    if kind not in MODELS:
        raise DistmorphError(f"{name} holds a {kind!r} model. Upgrade distmorph to open it.")
    prefixes = [f"chain{index}." for index in range(metadata["chains"])]
    chains = [
        {key.removeprefix(prefix): array for key, array in arrays.items() if key.startswith(prefix)}
        for prefix in prefixes
    ]
    model = MODELS[kind].model_validate(metadata["model"])
    return Trained(
        model, arrays["alphabet"], arrays["known"], arrays["votes"], metadata["draws"], chains
    )
