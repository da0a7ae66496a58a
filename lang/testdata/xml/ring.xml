<?xml version="1.0"?>
<!-- Two actors in a ring. -->
<sdf3 type="sdf" version="1.0">
 <applicationGraph name="ring">
  <sdf>
   <actor name="A"><port name="o" type="out" rate="2"/><port name="i" type="in" rate="2"/></actor>
   <actor name="B"><port name="o" type="out" rate="3"/><port name="i" type="in" rate="3"/></actor>
   <channel name="ab" srcActor="A" srcPort="o" dstActor="B" dstPort="i"/>
   <channel name="ba" srcActor="B" srcPort="o" dstActor="A" dstPort="i" initialTokens="4"/>
  </sdf>
  <sdfProperties>
   <actorProperties actor="A"><processor default="true"><executionTime time="5"/></processor></actorProperties>
   <actorProperties actor="B"><processor default="true"><executionTime time="1.5"/></processor></actorProperties>
  </sdfProperties>
 </applicationGraph>
</sdf3>
