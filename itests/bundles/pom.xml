<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.sluice</groupId>
    <artifactId>sluice-parent</artifactId>
    <version>0.1.0-SNAPSHOT</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <!--
    A JVM for each bundle would spend half its time on loading and compiling the same libraries.
    So in a build that has this module, the bundles leave their tests to it.
  -->
  <artifactId>sluice-itests-bundles</artifactId>
  <description>The bundles' own tests, in one JVM</description>

  <properties>
    <test.waiting>true</test.waiting>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.sluice</groupId>
      <artifactId>sluice-runtime</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>dev.sluice</groupId>
      <artifactId>sluice-testkit</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>dev.sluice</groupId>
      <artifactId>sluice-kit</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.commons</groupId>
      <artifactId>commons-csv</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.apache.kafka</groupId>
      <artifactId>kafka-clients</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>tech.kwik</groupId>
      <artifactId>kwik</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-antrun-plugin</artifactId>
        <executions>
          <execution>
            <phase>process-test-classes</phase>
            <goals>
              <goal>run</goal>
            </goals>
            <configuration>
              <skip>${maven.test.skip}</skip>
              <target>
                <delete dir="${project.build.testOutputDirectory}"/>
                <copy todir="${project.build.testOutputDirectory}">
                  <!-- The incubator needs another Netty. -->
                  <fileset dir="${sluice.root}/bundles" includes="*/target/test-classes/** */*/target/test-classes/**"
                      excludes="transport/quic-incubator/**"/>
                  <regexpmapper from="target/test-classes/(.*)" to="\1" handledirsep="true"/>
                </copy>
                <available file="${project.build.testOutputDirectory}" property="found"/>
                <fail unless="found" message="No bundle has compiled tests."/>
              </target>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <!-- The limits on what a document may inflate to are tested at their lowest. -->
          <argLine>-da:tech.kwik... ${test.jvm} ${test.verifier} -Xmx256m -XX:ReservedCodeCacheSize=256m</argLine>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
