# The input functions: which of an earlier rule's files a job reads. They come in the order of the
# stages, and take each path from the rule that writes it.
from b3vol.workflow.datasets import DAMAGED_SOURCE

# This registered file has the Ibovespa's exact closes, but no dates.
UNDATED_IBOVESPA = "daily/ipeadata_d.rda"


def retrieved(file):
    return str(rules.retrieve.output.file).format(file=file)


def ready_to_ingest(dataset, file):
    """The file that stands for a registered one: itself, or what a rule in retrieve.smk makes of it."""
    if file.source == DAMAGED_SOURCE:
        return str(rules.repair_petr4.output.trades).format(period=dataset.repair_period(file))
    if file.file == UNDATED_IBOVESPA:
        return str(rules.assemble_ibovespa.output.closes)
    return retrieved(file.file)


def raw_files(wildcards):
    """A batch's raw files, each with the one ticker that it holds, or "" if it may hold any."""
    dataset = plan.datasets[wildcards.dataset]
    if dataset.settings.files:
        return dict.fromkeys(dataset.batches[wildcards.batch], "")
    if dataset.settings.source:
        files = dataset.registered_files(wildcards.batch)
        return {ready_to_ingest(dataset, file): file.ticker for file in files}
    output = rules.simulate.output.raw if dataset.settings.simulate else rules.fetch.output.listing
    return {
        str(output).format(ticker=slug, **wildcards): ticker
        for slug, ticker in dataset.tickers_by_slug.items()
    }


def all_batches(output, datasets):
    """One of `ingest`'s outputs, for every batch of these datasets that a study needs."""
    return [file for name in datasets for file in expand(output, dataset=name, batch=plan.batches_of(name))]


def checked_dataset(wildcards):
    """Nothing is computed before the study's tickers and days are known to be in the data."""
    return expand(rules.check.output.skipped, dataset=plan.study(wildcards).dataset.name)


def from_stage(stage, output):
    """An input: a stage's files for the job's tickers and days, if the job's study has that stage."""

    def files(wildcards):
        parts = plan.study(wildcards).parts(stage, wildcards)
        return list(dict.fromkeys(str(output).format(**part) for part in parts))

    return files


def cleaned_data(wildcards):
    """For a study with no filter, the data as ingested. Otherwise the output of `clean`.

    That still has every trade: the columns `price_outlier` and `quantity_outlier` flag the outliers.
    """
    if plan.study(wildcards).filters:
        return from_stage("clean", rules.clean.output.trades)(wildcards)
    return from_stage("clean", rules.ingest.output.data)(wildcards)


def those_it_reads(**inputs):
    """Of these input functions, the files of those that the job's analysis `reads`."""

    def files(wildcards):
        study = plan.study(wildcards)
        reads = study.analyses[wildcards.analysis].reads
        for name in reads:
            if name not in inputs or name not in study.stages:
                refuse(
                    f"the analysis {wildcards.analysis} of {study.name} reads `{name}`, which must be "
                    "both in the study's `stages()` and among its rule's inputs in analyse.smk"
                )
        return {name: inputs[name](wildcards) for name in reads}

    return unpack(files)


def splits_and_dividends(wildcards):
    return plan.study(wildcards).dataset.actions


def all_splits_and_dividends(wildcards):
    return [file for dataset in plan.datasets.values() for file in dataset.actions]


def analysed(study):
    """The results of every job of a study's analyses."""
    outputs = {"compare": rules.compare.output.frames, "model": rules.model.output.frames}
    return [str(outputs[rule]).format(**wildcards) for rule, wildcards in study.analysis_jobs()]


def drafts_among(files):
    return [str(file) for file in files if str(file).startswith(DRAFTS)]
