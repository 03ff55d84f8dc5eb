import sys
from typing import Annotated

from typer import Argument, Option

from distmorph.cli import options
from distmorph.cli.startup import start_quickly


def count(
    inputs: Annotated[list[str], Argument(metavar="INPUT...", help="Files, folders or URIs.")],
    out: Annotated[str | None, Option(metavar="FILE", help="By default, standard output.")] = None,
    assignments: options.CorpusAssignments = None,
    encoding: options.Encoding = None,
    ray_address: options.RayAddress = None,
    address: options.JobAddress = None,
) -> None:
    """Count a corpus's words once, as a list of count<TAB>word that train reads quickly."""
    if address:
        from distmorph.cli.following import corpus_for_job, run_as_job

        flags = options.data_flags(assignments, encoding)
        run_as_job(
            address, out, lambda ship: ["count", *flags, *(corpus_for_job(x, ship) for x in inputs)]
        )
    start_quickly()
    import pyarrow as pa

    from distmorph.execution.spreading import spreading
    from distmorph.formats.reading import read_word_lists
    from distmorph.formats.validation import data_settings
    from distmorph.storage.folder import new_file
    from distmorph.words.strings import STRING, join_lines

    given, execution = options.corpus_settings(assignments, encoding, ray_address)
    settings = data_settings(given)
    write = new_file(out) if out else sys.stdout.buffer.write
    with spreading(execution) as spread:
        words, counts, _ = read_word_lists(inputs, settings, spread)
    write(b"count\tword\n" + join_lines([pa.array(counts).cast(STRING), words]))
