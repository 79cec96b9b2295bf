test_env = environment({
  'HPB_BUILD': meson.project_build_root(),
  'G_TEST_SRCDIR': meson.current_source_dir(),
  'HPB_SANITIZED': get_option('b_sanitize') == 'none' ? '' : '1',
  'HPB_NO_RECORDER': recorder ? '' : '1',
  'HPB_NO_LIBDW': recorder and libdw.found() ? '' : '1',
  'LC_ALL': 'C.UTF-8',
  'LANGUAGE': '',
  'G_SLICE': 'always-malloc',
  'PYTHONDONTWRITEBYTECODE': '1',
  'UBSAN_OPTIONS': 'halt_on_error=1:print_stacktrace=1:exitcode=99',
  'ASAN_OPTIONS': 'exitcode=99',
  'LSAN_OPTIONS': 'print_suppressions=0:suppressions=' + meson.current_source_dir() / 'leaks.supp',
  'TSAN_OPTIONS': 'exitcode=99:suppressions=' + meson.current_source_dir() / 'races.supp',
})

tsan_dep = []
if get_option('b_sanitize') == 'thread'
  wraps = []
  foreach name : [
    'g_mutex_lock', 'g_mutex_unlock', 'g_cond_wait', 'g_cond_wait_until', 'g_once_impl',
    'g_once_init_enter', 'g_once_init_leave', 'g_atomic_rc_box_release_full', 'g_async_queue_push',
    'g_async_queue_pop', 'g_thread_pool_new', 'g_thread_pool_push', 'g_thread_pool_free',
    'g_task_new', 'g_task_set_task_data', 'g_task_run_in_thread', 'g_task_return_boolean',
    'g_task_return_pointer', 'g_task_return_error', 'g_free', 'g_array_append_vals',
    'g_array_set_size', 'g_ptr_array_add', 'g_hash_table_insert', 'g_hash_table_lookup',
    'g_object_unref',
  ]
    wraps += '-Wl,--wrap=' + name
  endforeach
  tsan_dep = declare_dependency(sources: 'tsan-glib.c', link_args: wraps)
endif
support_dep = declare_dependency(
  link_with: static_library('support', 'support.c', 'model-state.c', dependencies: export_dep,
    c_args: '-DHPB_BUILD_DIR="@0@"'.format(meson.current_build_dir())),
  include_directories: '.',
  dependencies: [export_dep, tsan_dep])
subdir('trial')
with_display = find_program('with-display')
python = find_program('/usr/bin/python3', 'python3')

# The slowest tests start first, so that no core is left idle at the end.
priorities = {'install': 3, 'portable': 3, 'engine': 2, 'random-actions': 2, 'desktop': 2,
              'released': 1, 'limits': 1, 'window': 1}
threaded = ['lifetimes', 'object-graph', 'model', 'cancel', 'timeline']

foreach name : ['lifetimes',
                'algorithms', 'checker', 'engine', 'model', 'cancel', 'render', 'object-graph', 'drawings', 'real-drawing', 'terms', 'recorded', 'programs', 'timeline', 'gestures', 'exercises']
  test(name,
    executable('test-' + name, 'test-@0@.c'.format(name), dependencies: [support_dep, trial_dep]),
    protocol: 'tap', env: test_env, timeout: 1200, priority: priorities.get(name, 0),
    suite: name in threaded ? ['core', 'threads'] : 'core')
endforeach
foreach name : ['index', 'checkpoint']
  test(name, executable('test-' + name, 'test-@0@.c'.format(name), dependencies: support_dep),
    protocol: 'tap', env: test_env, timeout: 600, suite: 'core')
endforeach
test('lock', executable('test-lock', 'test-lock.c', dependencies: base_dep),
  protocol: 'tap', env: test_env, suite: 'core')

foreach name : ['recorder', 'logs',
                'report', 'latex', 'web_page',
                'released', 'scenarios', 'export', 'policies', 'traces', 'grading', 'files',
                'allocators', 'notations', 'answer', 'lists', 'published', 'tags',
                'callers', 'holes', 'graphs', 'sentences', 'own_allocator', 'own_exports',
                'courses', 'planted_bugs', 'hostile_code']
  test(name, python, args: files('test_@0@.py'.format(name)), depends: [cli, preload],
    protocol: 'tap', env: test_env, timeout: 1200, priority: priorities.get(name, 0), suite: 'core')
endforeach

# The sanitizers need more address space than the limits allow, and would only slow the rest.
foreach name : ['limits', 'install', 'portable', 'integration', 'desktop', 'translations', 'structure']
  test(name, name == 'desktop' ? with_display : python,
    args: (name == 'desktop' ? [python.full_path()] : []) + files('test_@0@.py'.format(name)),
    depends: [cli, window, schemas], protocol: 'tap', env: test_env, timeout: 1800,
    priority: priorities.get(name, 0),
    suite: name in ['install', 'portable'] ? 'packaging' : 'unsanitized')
endforeach

# Beside the programs, these find the schema and the translations as they do.
foreach name : ['window', 'lessons', 'toolbar', 'panes', 'settings', 'answer-view', 'problem-window', 'pointer',
                'dark', 'life-window', 'log-window', 'random-actions']
  window_tests += {name: files('test-@0@.c'.format(name), 'window-support.c')}
endforeach
if recorder
  window_tests += {'record-window': files('test-record-window.c', 'window-support.c')}
endif
if labs
  window_tests += {'allocator-window': files('test-allocator-window.c', 'window-support.c')}
endif

subdir('glibc')
subdir('bench')
subdir('fuzz')
