<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/heapboard/Heapboard/ui">
    <file alias="hpb-compare-window.ui" preprocess="xml-stripblanks">dialogs/hpb-compare-window.ui</file>
    <file alias="hpb-console.ui" preprocess="xml-stripblanks">views/hpb-console.ui</file>
    <file alias="hpb-exam-window.ui" preprocess="xml-stripblanks">dialogs/hpb-exam-window.ui</file>
    <file alias="hpb-exercise-dialog.ui" preprocess="xml-stripblanks">dialogs/hpb-exercise-dialog.ui</file>
    <file alias="hpb-export-dialog.ui" preprocess="xml-stripblanks">dialogs/hpb-export-dialog.ui</file>
    <file alias="hpb-gallery.ui" preprocess="xml-stripblanks">dialogs/hpb-gallery.ui</file>
    <file alias="hpb-heap-view.ui" preprocess="xml-stripblanks">views/hpb-heap-view.ui</file>
    <file alias="hpb-lesson-bar.ui" preprocess="xml-stripblanks">views/hpb-lesson-bar.ui</file>
    <file alias="hpb-player.ui" preprocess="xml-stripblanks">views/hpb-player.ui</file>
    <file alias="hpb-practice.ui" preprocess="xml-stripblanks">views/hpb-practice.ui</file>
    <file alias="hpb-problem-dialog.ui" preprocess="xml-stripblanks">dialogs/hpb-problem-dialog.ui</file>
    <file alias="hpb-record-dialog.ui" preprocess="xml-stripblanks">dialogs/hpb-record-dialog.ui</file>
    <file alias="hpb-recovery.ui" preprocess="xml-stripblanks">views/hpb-recovery.ui</file>
    <file alias="hpb-settings-dialog.ui" preprocess="xml-stripblanks">dialogs/hpb-settings-dialog.ui</file>
    <file alias="hpb-source-pane.ui" preprocess="xml-stripblanks">views/hpb-source-pane.ui</file>
    <file alias="hpb-toolbar.ui" preprocess="xml-stripblanks">views/hpb-toolbar.ui</file>
    <file alias="hpb-trace-panel.ui" preprocess="xml-stripblanks">views/hpb-trace-panel.ui</file>
    <file alias="hpb-window.ui" preprocess="xml-stripblanks">window/hpb-window.ui</file>
    <file alias="style.css">app/style.css</file>
    <file alias="editor/heapboard.lang">views/heapboard.lang</file>
  </gresource>
  <gresource prefix="/org/heapboard/Heapboard/ui/help">
    <file alias="window.md">../docs/window.md</file>
    <file alias="machines.md">../docs/machines.md</file>
    <file alias="scenarios.md">../docs/scenarios.md</file>
    <file alias="problems.md">../docs/problems.md</file>
    <file alias="traces.md">../docs/traces.md</file>
    <file alias="own-allocator.md">../docs/own-allocator.md</file>
    <file alias="teachers.md">../docs/teachers.md</file>
    <file alias="command-line.md">../docs/command-line.md</file>
  </gresource>
  <gresource prefix="/org/heapboard/Heapboard/icons/scalable/apps">
    <file alias="org.heapboard.Heapboard.svg">../data/icons/org.heapboard.Heapboard.svg</file>
  </gresource>
</gresources>
