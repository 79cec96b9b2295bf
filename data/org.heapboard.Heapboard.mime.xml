<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="text/x-heapboard-scenario">
    <comment>Heapboard scenario</comment>
    <comment xml:lang="de">Heapboard-Szenario</comment>
    <comment xml:lang="es">Escenario de Heapboard</comment>
    <sub-class-of type="text/plain"/>
    <icon name="org.heapboard.Heapboard"/>
    <glob pattern="*.heap"/>
  </mime-type>
</mime-info>
