<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <groupId>com.example</groupId>
  <artifactId>plain-java</artifactId>
  <version>1.0.0</version>
  <description>Each protocol from a plain main, in a project that is no part of Sluice's build</description>

  <properties>
    <maven.compiler.release>17</maven.compiler.release>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
  </properties>

  <dependencyManagement>
    <dependencies>
      <dependency>
        <groupId>dev.sluice</groupId>
        <artifactId>sluice-bom</artifactId>
        <version>0.1.0-SNAPSHOT</version>
        <type>pom</type>
        <scope>import</scope>
      </dependency>
    </dependencies>
  </dependencyManagement>

  <dependencies>
    <!-- PipeStream -->
    <dependency>
      <groupId>dev.sluice</groupId>
      <artifactId>sluice-protocol-pipestream</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.sluice</groupId>
      <artifactId>sluice-transport-quic</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.sluice</groupId>
      <artifactId>sluice-codec-cbor</artifactId>
    </dependency>
    <!-- PIMP -->
    <dependency>
      <groupId>dev.sluice</groupId>
      <artifactId>sluice-protocol-pimp</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.sluice</groupId>
      <artifactId>sluice-transport-http</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.sluice</groupId>
      <artifactId>sluice-codec-json</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.sluice</groupId>
      <artifactId>sluice-store-sqlite</artifactId>
    </dependency>
    <!-- hyprstream -->
    <dependency>
      <groupId>dev.sluice</groupId>
      <artifactId>sluice-protocol-hyprstream</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.sluice</groupId>
      <artifactId>sluice-transport-zeromq</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.sluice</groupId>
      <artifactId>sluice-codec-capnp</artifactId>
    </dependency>
    <!-- IOTA Streams -->
    <dependency>
      <groupId>dev.sluice</groupId>
      <artifactId>sluice-protocol-iota-streams</artifactId>
    </dependency>
    <!-- OpenLCB -->
    <dependency>
      <groupId>dev.sluice</groupId>
      <artifactId>sluice-protocol-openlcb</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.sluice</groupId>
      <artifactId>sluice-transport-socket</artifactId>
    </dependency>
    <!-- For all but OpenLCB -->
    <dependency>
      <groupId>dev.sluice</groupId>
      <artifactId>sluice-crypto-jdk</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.sluice</groupId>
      <artifactId>sluice-crypto-bouncycastle</artifactId>
    </dependency>
    <!-- For the one example that is a component. -->
    <dependency>
      <groupId>org.osgi</groupId>
      <artifactId>org.osgi.service.component.annotations</artifactId>
      <version>1.5.1</version>
      <scope>provided</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-resources-plugin</artifactId>
        <version>3.5.0</version>
      </plugin>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <version>3.6.1</version>
      </plugin>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <version>3.5.1</version>
      </plugin>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <version>3.16.0</version>
      </plugin>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <version>3.8.1</version>
        <executions>
          <execution>
            <goals>
              <goal>copy-dependencies</goal>
            </goals>
            <configuration>
              <outputDirectory>target/lib</outputDirectory>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
