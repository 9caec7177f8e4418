<?xml version="1.0" encoding="utf-8"?>
<ParameterHandler><!-- <Mesh> -->
<Constants>a=1&lt;2</Constants>
<Mesh><Periodic_20directions><value><![CDATA[x]]></value><pattern>1</pattern></Periodic_20directions></Mesh>
</ParameterHandler>
