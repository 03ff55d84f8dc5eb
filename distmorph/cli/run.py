from typing import Annotated

from typer import Option

from distmorph.cli import options


def run(
    config: options.ConfigArgument,
    out: Annotated[
        str | None, Option(metavar="DIR", help="By default, runs/ and the config's name.")
    ] = None,
    ray_address: options.RayAddress = None,
) -> None:
    """Carry out a config. Running it again resumes it."""
    from distmorph.cli.outcome import follow
    from distmorph.runs.training import run_config

    follow(lambda progress: run_config(config, out, ray_address, progress))
