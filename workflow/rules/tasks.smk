# The jobs that a study's own code adds.
for name, study in flow.plan.ready.items():
    for task in flow.plan.tasks[name]:

        rule:
            name:
                f"{name}_{task.name}"
            input:
                task.inputs,
            output:
                task.outputs,
            log:
                study.folder / "logs" / f"{task.name}.log",
            priority: task.priority
            conda:
                ENVIRONMENT
            resources:
                **flow.resources("task"),
            params:
                task=task,
                study=study,
                digest=flow.task_digest(task),
                script=script_digest("task"),
            script:
                "../scripts/task.py"
