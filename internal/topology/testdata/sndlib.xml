<?xml version="1.0" encoding="UTF-8"?>
<network xmlns="http://sndlib.zib.de/network" version="1.0">
 <networkStructure>
  <nodes coordinatesType="geographical">
   <node id="Köln"><coordinates><x>7</x><y>51</y></coordinates></node>
   <node id="NO"><coordinates><x>7</x><y>52</y></coordinates></node>
   <node id="007"/>
  </nodes>
  <links>
   <link id="1"><source>Köln</source><target>NO</target></link>
   <link id="2"><source>NO</source><target>K&#246;ln</target></link>
   <link id="3"><source> NO </source><target>007</target></link>
  </links>
 </networkStructure>
 <demands>
  <demand id="d"><source>007</source><target>Köln</target><demandValue>2</demandValue></demand>
 </demands>
</network>
