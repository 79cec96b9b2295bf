test('inputs',
  executable('test-inputs', 'test-inputs.c', 'targets.c', dependencies: support_dep,
    c_args: '-DHPB_INPUTS_DIR="@0@"'.format(meson.current_source_dir() / 'inputs')),
  protocol: 'tap', env: test_env, timeout: 600, suite: 'core')

# Only clang links this; build-aux/fuzz asks for it.
executable('fuzzer', 'fuzzer.c', 'targets.c', dependencies: support_dep,
  link_args: '-fsanitize=fuzzer', build_by_default: false)
