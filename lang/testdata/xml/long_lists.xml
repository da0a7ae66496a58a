<sdf3><applicationGraph><csdf>
<actor name="Fetch-L"><port name="o" type="out" rate="1000,2000,3000,4000,5000,6000,7000,8000,9000,1000,2000,3000,4000,5000,6000,7000,8000,9000"/></actor>
<actor name="time"><port name="i" type="in" rate="45000"/></actor>
<channel name="tokens" srcActor="Fetch-L" srcPort="o" dstActor="time" dstPort="i"/>
</csdf><csdfProperties><actorProperties actor="Fetch-L"><processor><executionTime time="1001,2002,3003,4004,5005,6006,7007,8008,9009,1001,2002,3003,4004,5005,6006,7007,8008,9009"/></processor></actorProperties></csdfProperties></applicationGraph></sdf3>
