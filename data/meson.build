data_include = include_directories('.')
data_resource = gnome.compile_resources('hpb-data', 'data.gresource.xml', c_name: 'hpb_data')

schemas = gnome.compile_schemas(build_by_default: true, depend_files: app_id + '.gschema.xml')
install_data(app_id + '.gschema.xml', install_dir: datadir / 'glib-2.0/schemas')
