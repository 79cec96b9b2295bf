sources = files(
  'hpb-analysis-tables.c',
  'hpb-answer-export.c',
  'hpb-answer-table.c',
  'hpb-compare-export.c',
  'hpb-exam-report.c',
  'hpb-export.c',
  'hpb-figure.c',
  'hpb-latex.c',
  'hpb-pages.c',
  'hpb-picture.c',
  'hpb-series.c',
  'hpb-shapes.c',
  'hpb-table.c',
  'hpb-trace-export.c',
  'hpb-web-page.c',
  'hpb-worksheet.c',
)
needs = [render_dep, dependency('cairo-pdf'), dependency('cairo-svg')]
export_dep = declare_dependency(
  link_with: static_library('hpb-export', sources, dependencies: needs),
  include_directories: '.',
  dependencies: needs)
