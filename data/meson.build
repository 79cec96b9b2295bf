data_include = include_directories('.')
data_resource = gnome.compile_resources('hpb-data', 'data.gresource.xml', c_name: 'hpb_data')

schemas = gnome.compile_schemas(build_by_default: true, depend_files: app_id + '.gschema.xml')
install_data(app_id + '.gschema.xml', install_dir: datadir / 'glib-2.0/schemas')

i18n.merge_file(input: app_id + '.desktop.in', output: app_id + '.desktop', type: 'desktop',
  po_dir: '../po', install: true, install_dir: datadir / 'applications')
i18n.merge_file(input: app_id + '.metainfo.xml.in', output: app_id + '.metainfo.xml',
  po_dir: '../po', install: true, install_dir: datadir / 'metainfo')
install_data(app_id + '.mime.xml', rename: app_id + '.xml', install_dir: datadir / 'mime/packages')
install_data('icons' / app_id + '.svg', install_dir: datadir / 'icons/hicolor/scalable/apps')
install_data('heapboard-cli.bash', rename: 'heapboard-cli',
  install_dir: datadir / 'bash-completion/completions')
install_man('man/heapboard.1', 'man/heapboard-cli.1')
install_subdir('scenarios', exclude_files: 'index', strip_directory: true,
  install_dir: datadir / 'doc/heapboard/examples')
install_subdir('allocators', exclude_files: 'index', strip_directory: true,
  install_dir: datadir / 'doc/heapboard/examples')
install_subdir('../docs', strip_directory: true, install_dir: datadir / 'doc/heapboard')

gnome.post_install(
  glib_compile_schemas: true,
  update_desktop_database: find_program('update-desktop-database', required: false).found(),
  update_mime_database: find_program('update-mime-database', required: false).found())
