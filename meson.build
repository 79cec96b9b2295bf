project('heapboard', 'c',
  version: '1.0.0',
  meson_version: '>= 1.0.0',
  default_options: ['c_std=c11', 'warning_level=2', 'buildtype=debugoptimized'])

app_id = 'org.heapboard.Heapboard'
datadir = get_option('datadir')
library_dir = get_option('libdir') / 'heapboard'
cc = meson.get_compiler('c')
gnome = import('gnome')
i18n = import('i18n')

add_project_arguments(
  '-D_GNU_SOURCE',
  '-DGETTEXT_PACKAGE="heapboard"',
  '-DG_LOG_DOMAIN="Heapboard"',
  '-DHPB_APP_ID="@0@"'.format(app_id),
  '-DHPB_VERSION="@0@"'.format(meson.project_version()),
  '-DHPB_LOCALE_DIR="@0@"'.format(get_option('prefix') / get_option('localedir')),
  '-DHPB_SCHEMA_DIR="@0@"'.format(get_option('prefix') / datadir / 'glib-2.0/schemas'),
  '-DHPB_LIBRARY_DIR="@0@"'.format(get_option('prefix') / library_dir),
  '-DGLIB_VERSION_MIN_REQUIRED=GLIB_VERSION_2_74',
  '-DGLIB_VERSION_MAX_ALLOWED=GLIB_VERSION_2_74',
  '-DGDK_VERSION_MIN_REQUIRED=GDK_VERSION_4_8',
  '-DGDK_VERSION_MAX_ALLOWED=GDK_VERSION_4_8',
  cc.get_supported_arguments(
    '-Wshadow', '-Wmissing-prototypes', '-Wstrict-prototypes', '-Wformat-security',
    '-Wno-unused-parameter', '-Wno-missing-field-initializers'),
  language: 'c')

glib = dependency('glib-2.0', version: '>= 2.74')
gio = dependency('gio-2.0')
math = cc.find_library('m', required: false)

# What some systems lack, as a header and a symbol. The one file that uses each has a fallback.
features = {
  'FCHOWN': ['unistd.h', 'fchown'],
  'FLOCK': ['sys/file.h', 'flock'],
  'HUGE_PAGES': ['sys/mman.h', 'MADV_HUGEPAGE'], # Linux, which also has mremap
  'ISATTY': ['unistd.h', 'isatty'],
  'PROCFS': ['linux/magic.h', 'PROC_SUPER_MAGIC'],
  'XATTR': ['sys/xattr.h', 'llistxattr'], # Linux's calls; macOS has others of the same names
}
foreach name, needed : features
  if cc.has_header_symbol(needed[0], needed[1], args: '-D_GNU_SOURCE')
    add_project_arguments('-DHAVE_' + name, language: 'c')
  endif
endforeach
recorder = get_option('recorder').require(
  host_machine.system() == 'linux' and cc.has_header('sys/single_threaded.h')
    and cc.has_header_symbol('unistd.h', 'execveat', args: '-D_GNU_SOURCE'),
  error_message: 'recording needs Linux with glibc 2.34 or later').allowed()
summary('Recorder', recorder, bool_yn: true)
assert(cc.sizeof('intmax_t', prefix: '#include <stdint.h>') == 8,
  'int64_t is printed with %jd, so intmax_t must have 64 bits')

# Each layer sees only the headers of those before it, so a wrong include does not build.
subdir('data')
subdir('src/heap')
subdir('src/base')
subdir('src/script')
subdir('src/explain')
subdir('src/trace')
process_dep = []
if recorder
  subdir('src/process')
endif
subdir('src/process/lab')
subdir('src/model')
subdir('src/teach')
subdir('src/render')
subdir('src/export')
subdir('src/cli')
subdir('ui')
subdir('po')

cli = executable('heapboard-cli', dependencies: cli_dep, install: true)
preload = []
if recorder
  preload = shared_module('heapboard-record', dependencies: preload_dep,
    gnu_symbol_visibility: 'hidden',
    override_options: ['b_sanitize=none'], install: true, install_dir: library_dir)
endif
window = executable('heapboard', 'ui/app/hpb-main.c', dependencies: ui_dep, install: true)

if get_option('tests')
  window_tests = {}
  subdir('tests')
  foreach name, files : window_tests
    test(name, with_display,
      args: executable('test-' + name, files, dependencies: [support_dep, trial_dep, ui_dep]),
      depends: [schemas, preload], protocol: 'tap', env: test_env, timeout: 1800, suite: 'window',
      priority: priorities.get(name, 0))
  endforeach
  executable('bench-window', 'tests/bench/bench-window.c', dependencies: ui_dep)
endif
