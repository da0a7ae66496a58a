<?xml version='1.0' encoding='ISO-8859-1'?>
<!DOCTYPE sdf3 [<!ENTITY e "x"><!-- > -->]>
<s:sdf3 xmlns:s="urn:sdf3"><applicationGraph><sdf><![CDATA[<]]><?pi?>
<actor name='&#233;&#x3a9;'><port name="o" type="OUT" rate="1"/><port name="i" type="in" rate="1"/></actor>
<channel srcActor="&#233;&#x3a9;" srcPort="o" dstActor="&#233;&#x3a9;" dstPort="i" initialTokens="1" sise="1"/><note/>
</sdf><sdfProperties><actorProperties actor="x"/></sdfProperties></applicationGraph></s:sdf3>
