from typing import Annotated

from typer import Argument, Option

import distmorph
from distmorph.allocator import reuse_freed_memory
from distmorph.cli import options
from distmorph.cli.startup import start_quickly


def train(
    inputs: Annotated[
        list[str] | None,
        Argument(
            metavar="INPUT...", help="Word lists, - for standard input, or wordfreq:LANG[:N]."
        ),
    ] = None,
    out: Annotated[
        str | None, Option(metavar="DIR", help="The run directory. By default, a new one in runs/.")
    ] = None,
    model: Annotated[
        str | None,
        Option(
            metavar="NAME",
            help="nested (the default), mdl, forest, paradigms, lexicon, multinomial, "
            "pitman-yor, lognormal or bootstrap.",
        ),
    ] = None,
    config: Annotated[str | None, Option(metavar="FILE", help="Settings in YAML.")] = None,
    assignments: Annotated[
        list[str] | None, Option("--set", metavar="KEY=VALUE", help="One setting. Repeatable.")
    ] = None,
    chains: Annotated[int | None, Option(metavar="N", help="Independent chains to pool.")] = None,
    shards: Annotated[
        int | None, Option(metavar="N", help="Share each chain's words among this many replicas.")
    ] = None,
    sweeps: Annotated[int | None, Option(metavar="N", help="Passes over the words.")] = None,
    seed: Annotated[int | None, Option(metavar="N", help="One seed, one result.")] = None,
    gold: Annotated[
        str | None, Option(metavar="FILE", help="Segmentations to score against, never train on.")
    ] = None,
    executor: options.Executor = None,
    workers: options.Workers = None,
    ray_address: options.RayAddress = None,
    tracking_uri: options.TrackingUri = None,
) -> None:
    """Learn to split the words of a list into morphs."""
    reuse_freed_memory()  # pooling then needs few new pages, which are slow to get
    start_quickly()
    from distmorph.cli.outcome import follow
    from distmorph.runs.configure import parse_assignments

    settings = parse_assignments(assignments or [])
    if inputs:
        settings["data.inputs"] = inputs
    follow(
        lambda progress: distmorph.train(
            out=out,
            model=model,
            config=config,
            settings=settings,
            chains=chains,
            shards=shards,
            sweeps=sweeps,
            seed=seed,
            gold=gold,
            executor=executor,
            workers=workers,
            ray_address=ray_address,
            tracking_uri=tracking_uri,
            progress=progress,
        )
    )
