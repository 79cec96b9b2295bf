sources = files(
  'hpb-course.c',
  'hpb-lab.c',
  'hpb-shrink.c',
  'hpb-workloads.c',
)
needs = [base_dep, heap_dep]
labs = recorder and libdw.found()
summary('Users’ allocators', labs, bool_yn: true)
if labs
  sources += files(
    'hpb-binary.c',
    'hpb-child.c',
    'hpb-exchange.c',
    'hpb-lab-build.c',
    'hpb-lab-run.c',
    'hpb-workshop.c',
  )
  sources += gnome.compile_resources('hpb-driver-sources', 'driver.gresource.xml',
    c_name: 'hpb_driver_sources', source_dir: ['driver', '../../heap'])
  needs += [libdw, dependency('libelf')]
  # The driver is compiled with each allocator. Here it is only held to our warnings.
  static_library('hpb-driver', include_directories: '../../heap',
    override_options: ['b_sanitize=none'], sources: files(
      'driver/hpb-driver.c',
      'driver/hpb-guard.c',
      'driver/hpb-hooks.c',
      'driver/hpb-memlib.c',
      'driver/hpb-payloads.c',
    ))
else
  sources += files('hpb-lab-absent.c')
endif
lab_dep = declare_dependency(
  link_with: static_library('hpb-lab', sources, dependencies: needs),
  include_directories: '.',
  dependencies: needs)
