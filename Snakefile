# The rules come with the installed package. Add any of your own below.

from macrobeliefs.workflow.project import installed_rules


configfile: "config/config.yaml"


include: installed_rules()


rule all:
    default_target: True
    input:
        REPORT,
