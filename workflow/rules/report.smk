# A study's exhibits have names of its own, so each study gets its own rules and its own target.
for name, study in flow.plan.ready.items():

    rule:
        name:
            f"{name}_tables"
        input:
            flow.results(study),
        output:
            flow.tables(study),
            study.folder / "comparison.csv",
            study.folder / "scorecard.csv",
        log:
            study.folder / "logs" / "tables.log",
        conda:
            ENVIRONMENT
        resources:
            **flow.resources("tables"),
        params:
            study=study,
            digest=flow.exhibit_digest(study, "tables"),
            script=script_digest("tables"),
        script:
            "../scripts/tables.py"

    if study.spec.figures:

        rule:
            name:
                f"{name}_figures"
            input:
                flow.results(study),
            output:
                flow.figures(study),
            log:
                study.folder / "logs" / "figures.log",
            conda:
                ENVIRONMENT
            resources:
                **flow.resources("figures"),
            params:
                study=study,
                digest=flow.exhibit_digest(study, "figures"),
                script=script_digest("figures"),
            script:
                "../scripts/figures.py"

    rule:
        name:
            f"{name}_page"
        input:
            flow.results(study),
            flow.tables(study),
            flow.figures(study),
            study.folder / "comparison.csv",
            study.folder / "scorecard.csv",
        output:
            flow.page(name),
        log:
            study.folder / "logs" / "page.log",
        localrule: True
        conda:
            ENVIRONMENT
        params:
            study=study,
            digest=flow.exhibit_digest(study, "page"),
            script=script_digest("page"),
        script:
            "../scripts/page.py"

    rule:
        name:
            name
        input:
            flow.page(name),


# A study that lacks data fails if it is asked for by name, once the others have finished.
for name in flow.plan.missing:

    rule:
        name:
            name
        input:
            [flow.page(other) for other in flow.plan.ready],
        output:
            flow.root / name / "not_run",
        log:
            flow.root / name / "logs" / "not_run.log",
        localrule: True
        conda:
            ENVIRONMENT
        script:
            "../scripts/not_run.py"


rule index:
    input:
        [flow.page(name) for name in flow.plan.ready],
        [study.folder / "scorecard.csv" for study in flow.plan.ready.values()],
    output:
        flow.page("index"),
        flow.root / "report" / "scorecard.md",
    log:
        flow.root / "report" / "logs" / "index.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        plan=flow.plan,
        digest=flow.index_digest(),
        script=script_digest("index"),
    script:
        "../scripts/index.py"
