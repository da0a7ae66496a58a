<sdf3 type="csdf"><applicationGraph><csdf name="a&amp;b">
<actor name="1"><port name="o" type="out" rate="3*1,0,2"/><port name="i" type="in" rate="2*0,5,0,0"/></actor>
<channel srcActor="1" srcPort="o" dstActor="1" dstPort="i" initialTokens="9"/>
</csdf><csdfProperties><actorProperties actor="1"><processor><executionTime time="1,5,2*0.25,1e3"/></processor></actorProperties></csdfProperties></applicationGraph></sdf3>
