libdw = dependency('libdw', required: get_option('libdw'))
summary('Callers by name', libdw.found(), bool_yn: true)
sources = files(
  'hpb-environment.c',
  'hpb-launch.c',
  'hpb-log.c',
  'hpb-recorder.c',
  'hpb-sites.c',
)
needs = [base_dep]
if libdw.found()
  sources += files('hpb-module.c', 'hpb-source-lines.c', 'hpb-wrappers.c')
  needs += [libdw, dependency('libelf')]
else
  sources += files('hpb-module-plain.c')
endif
process_dep = declare_dependency(
  link_with: static_library('hpb-process', sources, dependencies: needs),
  compile_args: '-DHAVE_RECORDER',
  include_directories: '.',
  dependencies: needs)

# Without the flags, the compiler takes the headers' word that exec's arguments are not null, and
# may turn the library's own functions into calls of each other.
preload_dep = declare_dependency(
  sources: files(
    'hpb-environment.c',
    'preload/hpb-channel.c',
    'preload/hpb-exec.c',
    'preload/hpb-preload.c',
    'preload/hpb-unwind.c',
  ),
  compile_args: ['-fno-builtin', '-fno-delete-null-pointer-checks'],
  link_args: '-Wl,-z,now',
  include_directories: '.')
