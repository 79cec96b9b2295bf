<?xml version="1.0" encoding="UTF-8"?>
<schemalist>
  <schema id="org.heapboard.Heapboard" path="/org/heapboard/Heapboard/">
    <key name="width" type="i">
      <default>1240</default>
      <summary>The window’s width</summary>
    </key>
    <key name="height" type="i">
      <default>760</default>
      <summary>The window’s height</summary>
    </key>
    <key name="maximized" type="b">
      <default>false</default>
      <summary>Whether the window is maximized</summary>
    </key>
    <key name="speed" type="u">
      <range min="0" max="4"/>
      <default>1</default>
      <summary>The speed of play: 0 is half speed, and each step doubles it</summary>
    </key>
    <key name="export-theme" type="u">
      <range min="0" max="2"/>
      <default>0</default>
      <summary>The colours last chosen for an export: light, dark, or black and white</summary>
    </key>
    <key name="recent" type="as">
      <default>[]</default>
      <summary>The files last opened or saved</summary>
    </key>
  </schema>
</schemalist>
