import sys
from typing import Annotated

from typer import Argument, Option

import distmorph
from distmorph.cli import options
from distmorph.cli.startup import start_quickly


def segment(
    model: options.ModelArgument,
    file: Annotated[
        str, Argument(metavar="[FILE]", help="Words, in any format that train reads.")
    ] = "-",
    text: Annotated[
        bool, Option("--text", help="Running text: mark the boundaries, and keep all else.")
    ] = False,
    marker: Annotated[
        str | None, Option(metavar="TEXT", help="With --text; by default '@@ '.")
    ] = None,
    stems: Annotated[bool, Option("--stems", help="Give each word's stem alone.")] = False,
    morphemes: Annotated[
        bool, Option("--morphemes", help="Give labels, which the variants of a morpheme share.")
    ] = False,
    families: Annotated[
        bool, Option("--families", help="Give a label that a word's inflected forms share.")
    ] = False,
    terms: Annotated[
        bool,
        Option("--terms", help="Give the terms for a search index; with --text, line by line."),
    ] = False,
    protected: options.Protected = None,
    granularity: Annotated[
        float | None,
        Option(
            metavar="G", help="From 0, the surest cuts alone, to 1, down to roots. Usually 0.5."
        ),
    ] = None,
    probabilities: Annotated[
        bool, Option("--probabilities", help="Add a boundary's probability for each gap.")
    ] = False,
    roles: Annotated[
        bool, Option("--roles", help="Add each morph's role: prefix, stem, suffix or hyphen.")
    ] = False,
    nbest: Annotated[
        int | None, Option(metavar="K", help="Up to K lines a word, each with its cost in nats.")
    ] = None,
    as_csv: options.Csv = False,
    keep_columns: Annotated[
        bool, Option("--keep-columns", help="With --csv: the whole sheet, with our columns added.")
    ] = False,
    assignments: options.CorpusAssignments = None,
    encoding: options.Encoding = None,
    out: Annotated[
        str | None,
        Option(metavar="DIR", help="Write a file here for each file of a corpus. It resumes."),
    ] = None,
    ray_address: options.RayAddress = None,
    address: options.JobAddress = None,
) -> None:
    """Print word<TAB>morph morph for each word, seen in training or not."""
    start_quickly()
    from distmorph.corpora.command import SegmentCommand
    from distmorph.corpora.inputs import stored_settings
    from distmorph.corpora.options import SegmentOptions
    from distmorph.formats.lists.protected import read_protected_words

    chosen = SegmentOptions(
        text=text,
        marker=marker,
        stems=stems,
        morphemes=morphemes,
        families=families,
        granularity=granularity,
        probabilities=probabilities,
        roles=roles,
        nbest=nbest,
        csv=as_csv,
        keep_columns=keep_columns,
        terms=terms,
        protected=read_protected_words(protected),
    )
    chosen.check()
    if address:
        from distmorph.cli.following import Ship, corpus_for_job, model_for_job, run_as_job

        flags = [*chosen.flags(), *options.data_flags(assignments, encoding)]

        def arguments(ship: Ship) -> list[str]:
            files = [model_for_job(model, ship), corpus_for_job(file, ship)]
            words = [f"--protected={ship(protected)}"] if protected else []
            return ["segment", *flags, *words, *files]

        run_as_job(address, out, arguments)
    given, execution = options.corpus_settings(assignments, encoding, ray_address)
    if execution.ray_address and not out:
        raise distmorph.DistmorphError("--ray-address needs --out, a folder for the results.")
    if out:
        from distmorph.corpora.folders import segment_corpus

        segment_corpus(model, file, out, chosen, given, execution)
        return
    analyser = distmorph.load(model).analyser
    command = SegmentCommand(analyser, chosen, stored_settings(model), given)
    for block in command.blocks(file):
        sys.stdout.buffer.write(block)
        sys.stdout.flush()
