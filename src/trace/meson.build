sources = files(
  'hpb-calls.c',
  'hpb-detect.c',
  'hpb-extents.c',
  'hpb-foreign.c',
  'hpb-functions.c',
  'hpb-peak.c',
  'hpb-read-ltrace.c',
  'hpb-read-mtrace.c',
  'hpb-read-rep.c',
  'hpb-read-valgrind.c',
  'hpb-reader.c',
  'hpb-recorded.c',
  'hpb-source.c',
  'hpb-trace.c',
)
needs = [explain_dep]
trace_dep = declare_dependency(
  link_with: static_library('hpb-trace', sources, dependencies: needs),
  include_directories: '.',
  dependencies: needs)
