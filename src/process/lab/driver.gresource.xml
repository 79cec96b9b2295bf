<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/heapboard/Heapboard/driver">
    <file>hpb-driver.c</file>
    <file>hpb-driver.h</file>
    <file>hpb-guard.c</file>
    <file>hpb-hooks.c</file>
    <file>hpb-lab-events.h</file>
    <file>hpb-memlib.c</file>
    <file>hpb-payloads.c</file>
    <file>hpb-protocol.h</file>
  </gresource>
</gresources>
