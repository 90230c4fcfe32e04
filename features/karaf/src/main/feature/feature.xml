<?xml version="1.0" encoding="UTF-8"?>
<!-- A library is marked as a dependency, so that one the container has already will do.
     Nothing is conditional on a requirement, after which Karaf could install no feature again,
     and no bundle exports a package that one of Karaf's own would take up. -->
<features xmlns="http://karaf.apache.org/xmlns/features/v1.6.0" name="sluice-${project.version}">
  <!-- The one that the offline KAR installs by itself. -->
  <feature name="sluice" version="${project.version}" description="The gateway and its five protocols">
    <feature>sluice-gateway</feature>
    <feature>sluice-pipestream</feature>
    <feature>sluice-pimp</feature>
    <feature>sluice-hyprstream</feature>
    <feature>sluice-iota-streams</feature>
    <feature>sluice-openlcb</feature>
  </feature>

  <feature name="sluice-gateway" version="${project.version}" description="Routes from Configuration Admin, on files and the basic steps" install="manual">
    <config name="org.apache.karaf.command.acl.sluice">cancel = admin</config>
    <feature>sluice-core</feature>
    <bundle>mvn:dev.sluice/sluice-ops-config/${project.version}</bundle>
    <bundle>mvn:dev.sluice/sluice-ops-commands/${project.version}</bundle>
    <bundle>mvn:dev.sluice/sluice-connector-file/${project.version}</bundle>
    <bundle>mvn:dev.sluice/sluice-step-basic/${project.version}</bundle>
    <bundle>mvn:dev.sluice/sluice-codec-libdeflate/${project.version}</bundle>
    <bundle dependency="true">mvn:org.snakeyaml/snakeyaml-engine/2.10</bundle>
    <bundle dependency="true">mvn:info.picocli/picocli/${picocli.version}</bundle>
  </feature>

  <feature name="sluice-pipestream" version="${project.version}" description="PipeStream" install="manual">
    <feature>sluice-pipestream-core</feature>
    <feature>sluice-netty</feature>
    <bundle>mvn:dev.sluice/sluice-transport-quic/${project.version}</bundle>
    <bundle>mvn:dev.sluice/sluice-transport-quic-native/${project.version}</bundle>
    <bundle dependency="true">mvn:io.netty/netty-codec-classes-quic/${netty.version}</bundle>
  </feature>

  <feature name="sluice-pimp" version="${project.version}" description="PIMP" install="manual">
    <feature>sluice-core</feature>
    <feature>sluice-http</feature>
    <feature>sluice-sqlite</feature>
    <bundle>mvn:dev.sluice/sluice-protocol-pimp/${project.version}</bundle>
  </feature>

  <feature name="sluice-hyprstream" version="${project.version}" description="hyprstream" install="manual">
    <feature>sluice-core</feature>
    <feature>sluice-sqlite</feature>
    <bundle>mvn:dev.sluice/sluice-protocol-hyprstream/${project.version}</bundle>
    <bundle>mvn:dev.sluice/sluice-transport-jeromq/${project.version}</bundle>
    <bundle>mvn:dev.sluice/sluice-transport-zeromq/${project.version}</bundle>
    <bundle>mvn:org.zeromq/jeromq/0.6.0</bundle>
    <bundle>mvn:eu.neilalexander/jnacl/1.0.0</bundle>
    <bundle>mvn:dev.sluice/sluice-codec-capnp/${project.version}</bundle>
  </feature>

  <feature name="sluice-iota-streams" version="${project.version}" description="IOTA Streams" install="manual">
    <feature>sluice-core</feature>
    <feature>sluice-http</feature>
    <feature>sluice-sqlite</feature>
    <bundle>mvn:dev.sluice/sluice-protocol-iota-streams/${project.version}</bundle>
  </feature>

  <feature name="sluice-openlcb" version="${project.version}" description="OpenLCB" install="manual">
    <feature>sluice-core</feature>
    <bundle>mvn:dev.sluice/sluice-protocol-openlcb/${project.version}</bundle>
    <bundle>mvn:dev.sluice/sluice-transport-socket/${project.version}</bundle>
    <bundle>mvn:dev.sluice/sluice-transport-serial/${project.version}</bundle>
    <bundle dependency="true">mvn:com.fazecast/jSerialComm/2.11.4</bundle>
  </feature>

  <feature name="sluice-pipestream-incubator" version="${project.version}" description="PipeStream on Netty 4.1, for a container without 4.2" install="manual">
    <feature>sluice-pipestream-core</feature>
    <bundle>mvn:dev.sluice/sluice-transport-quic-incubator/${project.version}</bundle>
    <bundle>mvn:dev.sluice/sluice-transport-quic-incubator-native/${project.version}</bundle>
    <bundle>mvn:io.netty/netty-transport-native-epoll/${netty41.version}/jar/linux-x86_64</bundle>
    <bundle>mvn:io.netty/netty-transport-native-epoll/${netty41.version}/jar/linux-aarch_64</bundle>
    <bundle dependency="true">mvn:io.netty/netty-common/${netty41.version}</bundle>
    <bundle dependency="true">mvn:io.netty/netty-buffer/${netty41.version}</bundle>
    <bundle dependency="true">mvn:io.netty/netty-resolver/${netty41.version}</bundle>
    <bundle dependency="true">mvn:io.netty/netty-transport/${netty41.version}</bundle>
    <bundle dependency="true">mvn:io.netty/netty-handler/${netty41.version}</bundle>
    <bundle dependency="true">mvn:io.netty/netty-transport-native-unix-common/${netty41.version}</bundle>
    <bundle dependency="true">mvn:io.netty/netty-transport-classes-epoll/${netty41.version}</bundle>
    <bundle dependency="true">mvn:io.netty/netty-codec/${netty41.version}</bundle>
    <bundle dependency="true">mvn:io.netty.incubator/netty-incubator-codec-classes-quic/${netty.incubator.version}</bundle>
  </feature>

  <feature name="sluice-compression" version="${project.version}" description="The steps zstd and decompress" install="manual">
    <feature>sluice-core</feature>
    <bundle>mvn:dev.sluice/sluice-step-compression/${project.version}</bundle>
    <bundle dependency="true">mvn:com.github.luben/zstd-jni/1.5.7-17</bundle>
    <bundle dependency="true">mvn:org.tukaani/xz/1.12</bundle>
    <bundle dependency="true">mvn:commons-codec/commons-codec/1.19.0</bundle>
    <bundle dependency="true">mvn:org.apache.commons/commons-compress/1.28.0</bundle>
    <bundle dependency="true">mvn:commons-io/commons-io/2.22.0</bundle>
    <bundle dependency="true">mvn:org.apache.commons/commons-lang3/3.18.0</bundle>
  </feature>

  <feature name="sluice-documents" version="${project.version}" description="Archives, PDFs, the search indexes and webhooks" install="manual">
    <feature>sluice-core</feature>
    <feature>sluice-http</feature>
    <feature>sluice-sqlite</feature>
    <bundle>mvn:dev.sluice/sluice-step-basic/${project.version}</bundle>
    <bundle>mvn:dev.sluice/sluice-step-documents/${project.version}</bundle>
    <bundle>mvn:dev.sluice/sluice-connector-search/${project.version}</bundle>
    <bundle>mvn:dev.sluice/sluice-connector-webhook/${project.version}</bundle>
    <feature prerequisite="true">wrap</feature>
    <bundle dependency="true">wrap:mvn:org.apache.pdfbox/pdfbox/3.0.8${pdfbox.wrap}</bundle>
    <bundle dependency="true">wrap:mvn:org.apache.pdfbox/pdfbox-io/3.0.8${pdfbox.wrap}</bundle>
    <bundle dependency="true">wrap:mvn:org.apache.pdfbox/fontbox/3.0.8${pdfbox.wrap}</bundle>
    <bundle dependency="true">mvn:commons-codec/commons-codec/1.19.0</bundle>
    <bundle dependency="true">mvn:org.apache.commons/commons-compress/1.28.0</bundle>
    <bundle dependency="true">mvn:commons-io/commons-io/2.22.0</bundle>
    <bundle dependency="true">mvn:org.apache.commons/commons-lang3/3.18.0</bundle>
  </feature>

  <feature name="sluice-office" version="${project.version}" description="The text of office documents and HTML" install="manual">
    <feature>sluice-documents</feature>
    <bundle>mvn:dev.sluice/sluice-step-office/${project.version}</bundle>
    <bundle dependency="true">mvn:org.jsoup/jsoup/1.24.1</bundle>
  </feature>

  <feature name="sluice-embed" version="${project.version}" description="Vectors for search by meaning" install="manual">
    <feature>sluice-documents</feature>
    <bundle>mvn:dev.sluice/sluice-step-embed/${project.version}</bundle>
  </feature>

  <feature name="sluice-console" version="${project.version}" description="Health, metrics, the API and the page" install="manual">
    <feature>sluice-gateway</feature>
    <feature>sluice-http</feature>
    <bundle>mvn:dev.sluice/sluice-ops-console/${project.version}</bundle>
  </feature>

  <feature name="sluice-redis" version="${project.version}" description="The Redis store" install="manual">
    <feature>sluice-core</feature>
    <bundle>mvn:dev.sluice/sluice-store-redis/${project.version}</bundle>
    <bundle dependency="true">mvn:redis.clients/jedis/8.0.2</bundle>
    <bundle dependency="true">mvn:org.apache.commons/commons-pool2/2.13.1</bundle>
    <bundle dependency="true">mvn:com.google.code.gson/gson/2.14.0</bundle>
    <bundle dependency="true">mvn:org.json/json/20260719</bundle>
    <bundle dependency="true">mvn:redis.clients.authentication/redis-authx-core/0.1.1-beta2</bundle>
  </feature>

  <feature name="sluice-kafka" version="${project.version}" description="Kafka as source and sink" install="manual">
    <feature>sluice-core</feature>
    <feature>sluice-jackson</feature>
    <bundle>mvn:dev.sluice/sluice-connector-kafka/${project.version}</bundle>
  </feature>

  <feature name="sluice-s3" version="${project.version}" description="S3 as source, sink and storage" install="manual">
    <feature>sluice-core</feature>
    <bundle>mvn:dev.sluice/sluice-connector-s3/${project.version}</bundle>
  </feature>

  <!-- What those share. -->
  <feature name="sluice-core" version="${project.version}" description="The API, the engine and crypto" hidden="true" install="manual">
    <bundle>mvn:dev.sluice/sluice-api/${project.version}</bundle>
    <bundle>mvn:dev.sluice/sluice-engine/${project.version}</bundle>
    <bundle>mvn:dev.sluice/sluice-crypto-jdk/${project.version}</bundle>
    <bundle>mvn:dev.sluice/sluice-crypto-bouncycastle/${project.version}</bundle>
    <bundle dependency="true">mvn:org.bouncycastle/bcprov-jdk18on/${bouncycastle.least}</bundle>
    <bundle dependency="true">mvn:org.bouncycastle/bcpkix-jdk18on/${bouncycastle.least}</bundle>
    <bundle dependency="true">mvn:org.bouncycastle/bcutil-jdk18on/${bouncycastle.least}</bundle>
    <!-- Karaf's own scr feature is not in its archive. These stand in for it offline. -->
    <bundle dependency="true">mvn:org.apache.felix/org.apache.felix.scr/2.2.18</bundle>
    <bundle dependency="true">mvn:org.osgi/org.osgi.service.component/1.5.1</bundle>
    <bundle dependency="true">mvn:org.osgi/org.osgi.util.promise/1.3.0</bundle>
    <bundle dependency="true">mvn:org.osgi/org.osgi.util.function/1.2.0</bundle>
  </feature>

  <feature name="sluice-pipestream-core" version="${project.version}" description="PipeStream without its transport" hidden="true" install="manual">
    <feature>sluice-core</feature>
    <feature>sluice-jackson</feature>
    <feature>sluice-sqlite</feature>
    <bundle>mvn:dev.sluice/sluice-protocol-pipestream/${project.version}</bundle>
    <bundle>mvn:dev.sluice/sluice-codec-cbor/${project.version}</bundle>
    <bundle>mvn:dev.sluice/sluice-codec-protobuf/${project.version}</bundle>
    <bundle dependency="true">mvn:com.fasterxml.jackson.dataformat/jackson-dataformat-cbor/${jackson.version}</bundle>
    <bundle dependency="true">mvn:com.google.protobuf/protobuf-java/4.36.2</bundle>
  </feature>

  <feature name="sluice-http" version="${project.version}" description="HTTP and JSON" hidden="true" install="manual">
    <feature>sluice-core</feature>
    <feature>sluice-netty</feature>
    <feature>sluice-jackson</feature>
    <bundle>mvn:dev.sluice/sluice-transport-http/${project.version}</bundle>
    <bundle>mvn:dev.sluice/sluice-connector-http/${project.version}</bundle>
    <bundle>mvn:dev.sluice/sluice-codec-json/${project.version}</bundle>
    <bundle dependency="true">mvn:io.netty/netty-codec-http/${netty.version}</bundle>
    <bundle dependency="true">mvn:io.netty/netty-codec-compression/${netty.version}</bundle>
  </feature>

  <feature name="sluice-sqlite" version="${project.version}" description="The embedded store" hidden="true" install="manual">
    <feature>sluice-core</feature>
    <bundle>mvn:dev.sluice/sluice-store-sqlite/${project.version}</bundle>
    <bundle dependency="true">mvn:org.xerial/sqlite-jdbc/3.54.1.0</bundle>
  </feature>

  <feature name="sluice-jackson" version="${project.version}" description="Jackson" hidden="true" install="manual">
    <bundle dependency="true">mvn:com.fasterxml.jackson.core/jackson-annotations/2.23</bundle>
    <bundle dependency="true">mvn:com.fasterxml.jackson.core/jackson-core/${jackson.version}</bundle>
    <bundle dependency="true">mvn:com.fasterxml.jackson.core/jackson-databind/${jackson.version}</bundle>
  </feature>

  <feature name="sluice-netty" version="${project.version}" description="Netty 4.2" hidden="true" install="manual">
    <bundle dependency="true">mvn:io.netty/netty-common/${netty.version}</bundle>
    <bundle dependency="true">mvn:io.netty/netty-buffer/${netty.version}</bundle>
    <bundle dependency="true">mvn:io.netty/netty-resolver/${netty.version}</bundle>
    <bundle dependency="true">mvn:io.netty/netty-transport/${netty.version}</bundle>
    <bundle dependency="true">mvn:io.netty/netty-handler/${netty.version}</bundle>
    <bundle dependency="true">mvn:io.netty/netty-transport-native-unix-common/${netty.version}</bundle>
    <bundle dependency="true">mvn:io.netty/netty-transport-classes-epoll/${netty.version}</bundle>
    <bundle dependency="true">mvn:io.netty/netty-codec-base/${netty.version}</bundle>
    <bundle>mvn:io.netty/netty-transport-native-epoll/${netty.version}/jar/linux-x86_64</bundle>
    <bundle>mvn:io.netty/netty-transport-native-epoll/${netty.version}/jar/linux-aarch_64</bundle>
  </feature>
</features>
