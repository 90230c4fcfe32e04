<?xml version="1.0" encoding="UTF-8"?>
<feature id="dev.sluice" label="Sluice" version="${osgi.version}">
  <description>The gateway, its five protocols, the document steps and the console.</description>

  <!-- p2 finds the libraries from what these import. -->
  <plugin id="dev.sluice.api" version="${osgi.version}" unpack="false"/>
  <plugin id="dev.sluice.codec.capnp" version="${osgi.version}" unpack="false"/>
  <plugin id="dev.sluice.codec.cbor" version="${osgi.version}" unpack="false"/>
  <plugin id="dev.sluice.codec.json" version="${osgi.version}" unpack="false"/>
  <plugin id="dev.sluice.codec.libdeflate" version="${osgi.version}" unpack="false"/>
  <plugin id="dev.sluice.codec.protobuf" version="${osgi.version}" unpack="false"/>
  <plugin id="dev.sluice.connector.file" version="${osgi.version}" unpack="false"/>
  <plugin id="dev.sluice.connector.http" version="${osgi.version}" unpack="false"/>
  <plugin id="dev.sluice.connector.search" version="${osgi.version}" unpack="false"/>
  <plugin id="dev.sluice.connector.webhook" version="${osgi.version}" unpack="false"/>
  <plugin id="dev.sluice.crypto.bouncycastle" version="${osgi.version}" unpack="false"/>
  <plugin id="dev.sluice.crypto.jdk" version="${osgi.version}" unpack="false"/>
  <plugin id="dev.sluice.engine" version="${osgi.version}" unpack="false"/>
  <plugin id="dev.sluice.ops.config" version="${osgi.version}" unpack="false"/>
  <plugin id="dev.sluice.ops.console" version="${osgi.version}" unpack="false"/>
  <plugin id="dev.sluice.protocol.hyprstream" version="${osgi.version}" unpack="false"/>
  <plugin id="dev.sluice.protocol.iota.streams" version="${osgi.version}" unpack="false"/>
  <plugin id="dev.sluice.protocol.openlcb" version="${osgi.version}" unpack="false"/>
  <plugin id="dev.sluice.protocol.pimp" version="${osgi.version}" unpack="false"/>
  <plugin id="dev.sluice.protocol.pipestream" version="${osgi.version}" unpack="false"/>
  <plugin id="dev.sluice.step.basic" version="${osgi.version}" unpack="false"/>
  <plugin id="dev.sluice.step.compression" version="${osgi.version}" unpack="false"/>
  <plugin id="dev.sluice.step.documents" version="${osgi.version}" unpack="false"/>
  <plugin id="dev.sluice.step.office" version="${osgi.version}" unpack="false"/>
  <plugin id="dev.sluice.step.embed" version="${osgi.version}" unpack="false"/>
  <plugin id="dev.sluice.store.sqlite" version="${osgi.version}" unpack="false"/>
  <plugin id="dev.sluice.transport.http" version="${osgi.version}" unpack="false"/>
  <plugin id="dev.sluice.transport.jeromq" version="${osgi.version}" unpack="false"/>
  <plugin id="dev.sluice.transport.quic" version="${osgi.version}" unpack="false"/>
  <plugin id="dev.sluice.transport.quic.native" version="${osgi.version}" fragment="true" unpack="false"/>
  <plugin id="dev.sluice.transport.serial" version="${osgi.version}" unpack="false"/>
  <plugin id="dev.sluice.transport.socket" version="${osgi.version}" unpack="false"/>
  <plugin id="dev.sluice.transport.zeromq" version="${osgi.version}" unpack="false"/>

  <!-- Nothing imports these. -->
  <plugin id="org.apache.felix.configadmin" version="0.0.0" unpack="false"/>
  <plugin id="org.xerial.sqlite-jdbc" version="0.0.0" unpack="false"/>
  <plugin id="io.netty.transport-native-epoll.linux-x86_64" version="${netty.version}" fragment="true" os="linux" arch="x86_64" unpack="false"/>
  <plugin id="io.netty.transport-native-epoll.linux-aarch_64" version="${netty.version}" fragment="true" os="linux" arch="aarch64" unpack="false"/>
</feature>
