from typing import Annotated

from typer import Option

import distmorph
from distmorph.cli import options


def resume(
    run: options.RunArgument,
    sweeps: Annotated[int | None, Option(metavar="TOTAL", help="Sweeps in all.")] = None,
    executor: options.Executor = None,
    workers: options.Workers = None,
    ray_address: options.RayAddress = None,
    tracking_uri: options.TrackingUri = None,
) -> None:
    """Continue an interrupted run, or extend a finished one."""
    from distmorph.cli.outcome import follow

    follow(
        lambda progress: distmorph.resume(
            run,
            sweeps=sweeps,
            executor=executor,
            workers=workers,
            ray_address=ray_address,
            tracking_uri=tracking_uri,
            progress=progress,
        )
    )
