sources = files(
  'hpb-call-text.c',
  'hpb-causes.c',
  'hpb-chunks.c',
  'hpb-help.c',
  'hpb-json.c',
  'hpb-message.c',
  'hpb-mishap-text.c',
  'hpb-numbers.c',
  'hpb-real-text.c',
  'hpb-report-labels.c',
  'hpb-report.c',
  'hpb-rules.c',
  'hpb-run.c',
  'hpb-sentence.c',
  'hpb-setting-form.c',
  'hpb-states.c',
  'hpb-template.c',
  'hpb-wordings.c',
)
needs = [script_dep, dependency('json-glib-1.0')]
explain_dep = declare_dependency(
  link_with: static_library('hpb-explain', sources, dependencies: needs),
  include_directories: '.',
  dependencies: needs)
