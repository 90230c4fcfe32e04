<?xml version="1.0" encoding="UTF-8"?>
<!-- Packs the sources in the base folder as Eclipse wants them, if their bundle is in the repository. -->
<project default="pack">
  <property name="module" location="../../.."/>
  <pathconvert property="artifact" dirsep="-">
    <path location="${module}"/>
    <map from="${bundles}" to="sluice"/>
  </pathconvert>
  <available property="published" file="${input}/plugins/${artifact}.jar"/>

  <target name="pack" if="published">
    <loadproperties>
      <zipentry zipfile="${input}/plugins/${artifact}.jar" name="META-INF/MANIFEST.MF"/>
      <filterchain>
        <linecontainsregexp>
          <regexp pattern="^Bundle-(SymbolicName|Version):"/>
        </linecontainsregexp>
      </filterchain>
    </loadproperties>
    <jar destfile="${input}/plugins/${artifact}-source.jar" basedir=".">
      <manifest>
        <attribute name="Bundle-ManifestVersion" value="2"/>
        <attribute name="Bundle-SymbolicName" value="${Bundle-SymbolicName}.source"/>
        <attribute name="Bundle-Version" value="${Bundle-Version}"/>
        <attribute name="Eclipse-SourceBundle" value="${Bundle-SymbolicName};version=&quot;${Bundle-Version}&quot;;roots:=&quot;.&quot;"/>
      </manifest>
    </jar>
  </target>
</project>
