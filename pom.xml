<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <groupId>dev.sluice</groupId>
  <artifactId>sluice-parent</artifactId>
  <version>0.1.0-SNAPSHOT</version>
  <packaging>pom</packaging>
  <description>A streaming gateway made of OSGi bundles</description>

  <modules>
    <module>bundles/api</module>
    <module>bundles/codec/capnp</module>
    <module>bundles/codec/cbor</module>
    <module>bundles/codec/json</module>
    <module>bundles/codec/protobuf</module>
    <module>bundles/connector/file</module>
    <module>bundles/connector/kafka</module>
    <module>bundles/connector/s3</module>
    <module>bundles/connector/search</module>
    <module>bundles/connector/webhook</module>
    <module>bundles/crypto/bouncycastle</module>
    <module>bundles/crypto/jdk</module>
    <module>bundles/engine</module>
    <module>bundles/ops/channel</module>
    <module>bundles/ops/config</module>
    <module>bundles/ops/console</module>
    <module>bundles/ops/lcc</module>
    <module>bundles/ops/shell</module>
    <module>bundles/protocol/hyprstream</module>
    <module>bundles/protocol/iota-streams</module>
    <module>bundles/protocol/openlcb</module>
    <module>bundles/protocol/pimp</module>
    <module>bundles/protocol/pipestream</module>
    <module>bundles/step/basic</module>
    <module>bundles/step/documents</module>
    <module>bundles/store/redis</module>
    <module>bundles/store/sqlite</module>
    <module>bundles/testkit</module>
    <module>bundles/transport/http</module>
    <module>bundles/transport/quic</module>
    <module>bundles/transport/serial</module>
    <module>bundles/transport/socket</module>
    <module>bundles/transport/zeromq</module>
    <module>itests/architecture</module>
    <module>itests/benchmarks</module>
    <module>itests/bridges</module>
    <module>itests/gateway</module>
    <module>itests/hyprstream</module>
    <module>itests/iota</module>
    <module>itests/openlcb</module>
    <module>itests/osgi</module>
    <module>itests/pimp</module>
    <module>itests/pipestream</module>
    <module>itests/scale</module>
    <module>itests/support</module>
    <module>runtime</module>
    <module>runtime/examples/plugin</module>
  </modules>

  <properties>
    <maven.test.skip>false</maven.test.skip>
    <maven.compiler.release>17</maven.compiler.release>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
    <project.build.outputTimestamp>2026-12-20T00:00:00Z</project.build.outputTimestamp>
    <sluice.root>${maven.multiModuleProjectDirectory}</sluice.root>
    <!-- JUnit tags left out of a plain build. The interop profile clears this. -->
    <excludedGroups>interop</excludedGroups>
    <!-- Streams are chains of futures, whose last link nobody reads. -->
    <errorprone>-Xplugin:ErrorProne -XepExcludedPaths:.*/target/.* -Xep:FutureReturnValueIgnored:OFF</errorprone>
    <bouncycastle.version>1.87</bouncycastle.version>
    <felix.version>7.0.5</felix.version>
    <jackson.version>2.23.0</jackson.version>
    <netty.version>4.2.21.Final</netty.version>
    <picocli.version>4.7.7</picocli.version>
  </properties>

  <dependencyManagement>
    <dependencies>
      <dependency>
        <groupId>io.netty</groupId>
        <artifactId>netty-bom</artifactId>
        <version>${netty.version}</version>
        <type>pom</type>
        <scope>import</scope>
      </dependency>
      <dependency>
        <groupId>org.junit</groupId>
        <artifactId>junit-bom</artifactId>
        <version>5.14.5</version>
        <type>pom</type>
        <scope>import</scope>
      </dependency>
    </dependencies>
  </dependencyManagement>

  <dependencies>
    <dependency>
      <groupId>org.jspecify</groupId>
      <artifactId>jspecify</artifactId>
      <version>1.0.1</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.osgi</groupId>
      <artifactId>osgi.annotation</artifactId>
      <version>8.1.0</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.osgi</groupId>
      <artifactId>org.osgi.service.component.annotations</artifactId>
      <version>1.5.1</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.junit.jupiter</groupId>
      <artifactId>junit-jupiter</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.assertj</groupId>
      <artifactId>assertj-core</artifactId>
      <version>3.27.7</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>net.jqwik</groupId>
      <artifactId>jqwik</artifactId>
      <version>1.9.3</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.awaitility</groupId>
      <artifactId>awaitility</artifactId>
      <version>4.4.0</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <pluginManagement>
      <plugins>
        <plugin>
          <artifactId>maven-clean-plugin</artifactId>
          <version>3.5.0</version>
        </plugin>
        <plugin>
          <artifactId>maven-resources-plugin</artifactId>
          <version>3.5.0</version>
        </plugin>
        <plugin>
          <artifactId>maven-compiler-plugin</artifactId>
          <version>3.16.0</version>
        </plugin>
        <plugin>
          <artifactId>maven-jar-plugin</artifactId>
          <version>3.5.1</version>
        </plugin>
        <plugin>
          <artifactId>maven-dependency-plugin</artifactId>
          <version>3.8.1</version>
        </plugin>
        <plugin>
          <groupId>org.codehaus.mojo</groupId>
          <artifactId>exec-maven-plugin</artifactId>
          <version>3.6.4</version>
        </plugin>
        <plugin>
          <artifactId>maven-surefire-plugin</artifactId>
          <version>3.6.1</version>
          <configuration>
            <systemPropertyVariables>
              <sluice.root>${sluice.root}</sluice.root>
              <java.util.logging.config.file>${sluice.root}/.mvn/logging.properties</java.util.logging.config.file>
            </systemPropertyVariables>
            <properties>
              <configurationParameters>
                junit.jupiter.execution.timeout.default = 3 m
                jqwik.database =
                jqwik.reporting.onlyfailures = true
                jqwik.seeds.whenfixed = ALLOW
                jqwik.tries.default = 200
              </configurationParameters>
            </properties>
          </configuration>
        </plugin>
      </plugins>
    </pluginManagement>

    <plugins>
      <plugin>
        <groupId>biz.aQute.bnd</groupId>
        <artifactId>bnd-maven-plugin</artifactId>
        <version>7.4.0</version>
        <configuration>
          <skipIfEmpty>false</skipIfEmpty>
          <!-- A module that needs more says so in a bnd.bnd beside its pom. -->
          <bnd><![CDATA[
            Bundle-SymbolicName: dev.$[replacestring;$[project.artifactId];-;.]
            Import-Package: !org.jspecify.*, *
            -noimportjava: true
            -noextraheaders: true
            -fixupmessages.tests: "The JAR is empty"
          ]]></bnd>
        </configuration>
        <executions>
          <execution>
            <goals>
              <goal>bnd-process</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <archive>
            <manifestFile>${project.build.outputDirectory}/META-INF/MANIFEST.MF</manifestFile>
            <addMavenDescriptor>false</addMavenDescriptor>
          </archive>
        </configuration>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <profile>
      <!-- On unless -Dquick is given, as the launcher does. -->
      <id>lint</id>
      <activation>
        <property>
          <name>!quick</name>
        </property>
      </activation>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-compiler-plugin</artifactId>
            <configuration>
              <failOnWarning>true</failOnWarning>
              <compilerArgs>
                <arg>-Xlint:all,-processing,-serial,-try,-classfile,-path</arg>
                <arg>-XDcompilePolicy=simple</arg>
                <arg>--should-stop=ifError=FLOW</arg>
              </compilerArgs>
              <annotationProcessorPaths>
                <path>
                  <groupId>com.google.errorprone</groupId>
                  <artifactId>error_prone_core</artifactId>
                  <version>2.42.0</version>
                </path>
                <path>
                  <groupId>com.uber.nullaway</groupId>
                  <artifactId>nullaway</artifactId>
                  <version>0.14.4</version>
                </path>
              </annotationProcessorPaths>
            </configuration>
            <executions>
              <execution>
                <id>default-compile</id>
                <configuration>
                  <compilerArgs combine.children="append">
                    <arg>${errorprone} -Xep:NullAway:ERROR -XepOpt:NullAway:AnnotatedPackages=dev.sluice -XepOpt:NullAway:ExcludedFieldAnnotations=picocli.CommandLine.ParentCommand,picocli.CommandLine.Option,picocli.CommandLine.Parameters,picocli.CommandLine.Mixin,picocli.CommandLine.Spec</arg>
                  </compilerArgs>
                </configuration>
              </execution>
              <execution>
                <id>default-testCompile</id>
                <configuration>
                  <compilerArgs combine.children="append">
                    <arg>${errorprone} -Xep:NullAway:OFF -XepOpt:NullAway:AnnotatedPackages=dev.sluice</arg>
                  </compilerArgs>
                </configuration>
              </execution>
            </executions>
          </plugin>
          <plugin>
            <groupId>com.diffplug.spotless</groupId>
            <artifactId>spotless-maven-plugin</artifactId>
            <version>3.11.0</version>
            <configuration>
              <java>
                <googleJavaFormat>
                  <version>1.28.0</version>
                </googleJavaFormat>
              </java>
            </configuration>
            <executions>
              <execution>
                <goals>
                  <goal>check</goal>
                </goals>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
    <profile>
      <!-- Adds the tests that need outside peers. A missing peer fails them. -->
      <id>interop</id>
      <properties>
        <excludedGroups>none</excludedGroups>
      </properties>
    </profile>
  </profiles>
</project>
