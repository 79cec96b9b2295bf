# Each folder sees only the headers of those before it, so no view or dialog can know the window.
record_dialog = recorder ? files('dialogs/hpb-record-dialog.c', 'dialogs/hpb-record-job.c') : []
layers = [
  ['widgets', files(
    'widgets/hpb-canvas.c',
    'widgets/hpb-file-job.c',
    'widgets/hpb-source-view.c',
    'widgets/hpb-table-line.c',
    'widgets/hpb-widgets.c',
    'widgets/hpb-wrap-box.c',
  )],
  ['dialogs', record_dialog + files(
    'dialogs/hpb-compare-window.c',
    'dialogs/hpb-exam-window.c',
    'dialogs/hpb-exercise-dialog.c',
    'dialogs/hpb-export-dialog.c',
    'dialogs/hpb-gallery.c',
    'dialogs/hpb-help-window.c',
    'dialogs/hpb-problem-dialog.c',
    'dialogs/hpb-setting-field.c',
    'dialogs/hpb-settings-dialog.c',
    'dialogs/hpb-shortcuts.c',
    'dialogs/hpb-thumbnail.c',
  )],
  ['views', files(
    'views/hpb-answer-view.c',
    'views/hpb-caller-panel.c',
    'views/hpb-console.c',
    'views/hpb-editor.c',
    'views/hpb-gestures.c',
    'views/hpb-heap-view.c',
    'views/hpb-lesson-bar.c',
    'views/hpb-life-view-input.c',
    'views/hpb-life-view.c',
    'views/hpb-panel.c',
    'views/hpb-player.c',
    'views/hpb-popups.c',
    'views/hpb-practice.c',
    'views/hpb-recovery.c',
    'views/hpb-source-pane.c',
    'views/hpb-toolbar-actions.c',
    'views/hpb-toolbar-offers.c',
    'views/hpb-toolbar-target.c',
    'views/hpb-toolbar-trace.c',
    'views/hpb-toolbar.c',
    'views/hpb-trace-panel.c',
  )],
  ['window', files(
    'window/hpb-window-actions.c',
    'window/hpb-window-allocator.c',
    'window/hpb-window-export.c',
    'window/hpb-window-files.c',
    'window/hpb-window-lessons.c',
    'window/hpb-window-machines.c',
    'window/hpb-window-panes.c',
    'window/hpb-window-problems.c',
    'window/hpb-window-record.c',
    'window/hpb-window.c',
  )],
  ['app', files(
    'app/hpb-application.c',
    'app/hpb-dark.c',
  )],
]
needs = [export_dep, process_dep,
  dependency('gtk4', version: '>= 4.8'), dependency('gtksourceview-5')]
ui_resource = gnome.compile_resources('hpb-ui', 'ui.gresource.xml', c_name: 'hpb_ui')
folders = []
libraries = [static_library('hpb-ui-resource', ui_resource, dependencies: gio)]
foreach layer : layers
  folders += include_directories(layer[0])
  libraries += static_library('hpb-ui-' + layer[0], layer[1],
    include_directories: folders, dependencies: needs)
endforeach
ui_dep = declare_dependency(link_whole: libraries, include_directories: folders, dependencies: needs)
