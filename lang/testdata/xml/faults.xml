<sdf3><applicationGraph><sdf><actor name="A"><port name="o" type="out" rate="1;2"/><port name="i" type="in" rate="0*1,-1"/></actor><actor name="A"/>
<channel dstActor="a" dstPort="o" srcActor="A" srcPort="i"/></sdf></applicationGraph></sdf3>
