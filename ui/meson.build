sources = files(
  'hpb-application.c',
  'hpb-canvas.c',
  'hpb-compare-window.c',
  'hpb-console.c',
  'hpb-dark.c',
  'hpb-editor.c',
  'hpb-exercise-dialog.c',
  'hpb-export-dialog.c',
  'hpb-heap-view.c',
  'hpb-help-window.c',
  'hpb-panel.c',
  'hpb-player.c',
  'hpb-practice.c',
  'hpb-recovery.c',
  'hpb-settings-dialog.c',
  'hpb-shortcuts.c',
  'hpb-toolbar.c',
  'hpb-trace-panel.c',
  'hpb-widgets.c',
  'hpb-window-actions.c',
  'hpb-window-export.c',
  'hpb-window-files.c',
  'hpb-window.c',
  'hpb-wrap-box.c',
)
needs = [render_dep, dependency('gtk4', version: '>= 4.8'), dependency('gtksourceview-5')]
ui_resource = gnome.compile_resources('hpb-ui', 'ui.gresource.xml', c_name: 'hpb_ui')
ui_dep = declare_dependency(
  link_whole: static_library('hpb-ui', sources, ui_resource, dependencies: needs),
  include_directories: '.',
  dependencies: needs)
