# The oracle must have the system's own malloc, and really call it.
oracle = []
if (host_machine.cpu_family() == 'x86_64' and not meson.is_cross_build()
    and meson.get_compiler('c').has_header('gnu/libc-version.h'))
  oracle = executable('glibc-oracle', 'oracle.c', c_args: ['-fno-builtin', '-D_DEFAULT_SOURCE'],
    override_options: ['b_sanitize=none'])
endif
test('glibc-exact',
  executable('test-glibc-exact', 'test-exact.c', 'workloads.c', dependencies: support_dep),
  depends: oracle, protocol: 'tap', env: test_env, timeout: 1200, priority: 1, suite: 'core')
test('glibc', executable('test-glibc', 'test-machine.c', dependencies: support_dep),
  protocol: 'tap', env: test_env, timeout: 1200, suite: 'core')
