<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/heapboard/Heapboard/ui">
    <file preprocess="xml-stripblanks">hpb-compare-window.ui</file>
    <file preprocess="xml-stripblanks">hpb-console.ui</file>
    <file preprocess="xml-stripblanks">hpb-exercise-dialog.ui</file>
    <file preprocess="xml-stripblanks">hpb-export-dialog.ui</file>
    <file preprocess="xml-stripblanks">hpb-heap-view.ui</file>
    <file preprocess="xml-stripblanks">hpb-player.ui</file>
    <file preprocess="xml-stripblanks">hpb-practice.ui</file>
    <file preprocess="xml-stripblanks">hpb-recovery.ui</file>
    <file preprocess="xml-stripblanks">hpb-settings-dialog.ui</file>
    <file preprocess="xml-stripblanks">hpb-toolbar.ui</file>
    <file preprocess="xml-stripblanks">hpb-trace-panel.ui</file>
    <file preprocess="xml-stripblanks">hpb-window.ui</file>
    <file>style.css</file>
    <file>editor/heapboard.lang</file>
  </gresource>
  <gresource prefix="/org/heapboard/Heapboard/ui/help">
    <file alias="window.md">../docs/window.md</file>
    <file alias="machines.md">../docs/machines.md</file>
    <file alias="scenarios.md">../docs/scenarios.md</file>
    <file alias="traces.md">../docs/traces.md</file>
    <file alias="teachers.md">../docs/teachers.md</file>
    <file alias="command-line.md">../docs/command-line.md</file>
  </gresource>
  <gresource prefix="/org/heapboard/Heapboard/icons/scalable/apps">
    <file alias="org.heapboard.Heapboard.svg">../data/icons/org.heapboard.Heapboard.svg</file>
  </gresource>
</gresources>
