<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.sluice</groupId>
    <artifactId>sluice-parent</artifactId>
    <version>0.1.0-SNAPSHOT</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>sluice-features-eclipse</artifactId>
  <packaging>pom</packaging>
  <description>An Eclipse feature and its p2 repository</description>

  <properties>
    <input>${project.build.directory}/input</input>
    <repository>${project.build.directory}/repository</repository>
  </properties>

  <dependencies>
    <!-- For the order of the build: the repository is made of the jars that it leaves. -->
    <dependency>
      <groupId>dev.sluice</groupId>
      <artifactId>sluice-runtime</artifactId>
      <version>${project.version}</version>
      <scope>provided</scope>
      <exclusions>
        <exclusion>
          <groupId>*</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-antrun-plugin</artifactId>
        <executions>
          <execution>
            <phase>${containers.phase}</phase>
            <goals>
              <goal>run</goal>
            </goals>
            <configuration>
              <target>
                <delete dir="${input}"/>
                <delete dir="${repository}"/>
                <!-- Left out: the launcher's commands, and what needs an SLF4J provider. -->
                <copy todir="${input}/plugins" flatten="true">
                  <fileset dir="${sluice.root}/runtime/target/sluice"
                      includes="bundles/* lib/sluice-api.jar lib/picocli.jar"
                      excludes="*/*-shell.jar */*-commands.jar */*gogo* */*-lcc.jar */*-channel.jar */*-kafka.jar */*-s3.jar */*edis*"/>
                </copy>
                <subant genericantfile="${basedir}/src/main/ant/source-bundle.xml" inheritall="false">
                  <property name="input" value="${input}"/>
                  <property name="bundles" location="${sluice.root}/bundles"/>
                  <dirset dir="${sluice.root}/bundles" includes="*/src/main/java */*/src/main/java"/>
                </subant>
                <makeurl file="${repository}" property="repository.url" validate="false"/>
                <copy file="src/main/sluice.target" todir="${repository}">
                  <filterchain>
                    <expandproperties/>
                  </filterchain>
                </copy>
                <loadresource property="osgi.version">
                  <string value="${project.version}"/>
                  <filterchain>
                    <replacestring from="-" to="."/>
                  </filterchain>
                </loadresource>
                <copy todir="${input}/features/dev.sluice">
                  <fileset dir="src/main/feature"/>
                  <filterchain>
                    <expandproperties/>
                  </filterchain>
                </copy>
              </target>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <groupId>org.eclipse.tycho.extras</groupId>
        <artifactId>tycho-p2-extras-plugin</artifactId>
        <!-- The last for Maven 3.8. -->
        <version>3.0.5</version>
        <executions>
          <execution>
            <phase>${containers.phase}</phase>
            <goals>
              <goal>publish-features-and-bundles</goal>
            </goals>
            <configuration>
              <sourceLocation>${input}</sourceLocation>
              <artifactRepositoryLocation>${repository}</artifactRepositoryLocation>
              <metadataRepositoryLocation>${repository}</metadataRepositoryLocation>
              <compress>false</compress>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
