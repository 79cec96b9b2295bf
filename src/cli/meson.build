sources = files(
  'hpb-cli-compare.c',
  'hpb-cli-export.c',
  'hpb-cli-lab.c',
  'hpb-cli-main.c',
  'hpb-cli-record.c',
  'hpb-cli-run.c',
  'hpb-cli-shell.c',
  'hpb-cli-teach.c',
  'hpb-cli.c',
  'hpb-stdio.c',
)
cli_dep = declare_dependency(sources: sources, dependencies: [export_dep, process_dep])
