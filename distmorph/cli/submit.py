from pathlib import Path
from typing import Annotated

from typer import Option

from distmorph.cli import options


def submit(
    config: options.ConfigArgument,
    address: Annotated[str, Option(metavar="URL", help="The job API, like http://HOST:8265.")],
    out: Annotated[
        str | None,
        Option(metavar="URI", help="By default, in ~/distmorph-runs on the head node."),
    ] = None,
    parameters: options.Parameters = None,
    no_wait: Annotated[bool, Option("--no-wait", help="Print the job's id, and return.")] = False,
) -> None:
    """Run a config as a job on a Ray cluster. Submitting it again resumes it."""
    from distmorph.cli.following import follow_job
    from distmorph.execution.jobs import Cluster
    from distmorph.experiments import submission
    from distmorph.experiments.grid import parse_experiment
    from distmorph.runs.configure import read_config

    experiment = parse_experiment(read_config(config), options.by_name(parameters))
    cluster = Cluster(address)
    job, out = submission.submit(cluster, experiment, Path(config).stem, out)
    follow_job(cluster, job, out, no_wait)
