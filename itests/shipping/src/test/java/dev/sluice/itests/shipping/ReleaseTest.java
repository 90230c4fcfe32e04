package dev.sluice.itests.shipping;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.support.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A user clones Sluice, builds it offline, and then builds projects of their own against it. */
@Tag("interop")
@Timeout(600)
class ReleaseTest {
  private static final String MAIN_JOB =
      """
      cd sluice
      ./sluice pipe -q README.md split:lines gzip join README.md.gz --workers local
      gunzip <README.md.gz | cmp README.md
      """;

  @TempDir static Path scratch;
  private static Desk desk;
  private static Run firstRun;

  @BeforeAll
  @Timeout(900)
  static void cloneAndInstall() throws IOException {
    desk = new Desk(scratch).env("REPOSITORY", System.getProperty("maven.repository"));
    desk.prepare(
        """
        mkdir origin .m2
        (cd "$CHECKOUT" && git ls-files -zco --exclude-standard | tar --null --ignore-failed-read -cT -) | tar -xC origin
        cp -al "$REPOSITORY" .m2/repository 2>/dev/null || cp -aTn "$REPOSITORY" .m2/repository
        rm -rf .m2/repository/dev/sluice
        echo '<settings><offline>true</offline></settings>' >.m2/settings.xml
        if [ "$(id -u)" = 0 ]; then chown -R 65534 origin; find .m2 -type d -exec chown 65534 {} +; fi
        """);
    // Maven's script splits MAVEN_OPTS at spaces.
    desk.env(
        "MAVEN_OPTS",
        "-Duser.home=" + Files.createSymbolicLink(scratch.resolve("home"), desk.resolve("")));
    desk.run(
        """
        git -C origin init -q && git -C origin add .
        git -C origin -c user.name=test -c user.email=test@localhost commit -qm all
        git clone -q "file://$PWD/origin" sluice
        """);
    firstRun = desk.run(MAIN_JOB);
    desk.run(
        "cd sluice && mvn -B -q -Dquick -Prelease -Dmaven.test.skip -pl bom,archetype,bundles/testkit,runtime -am install");
  }

  @AfterAll
  static void close() {
    desk.close();
  }

  @Test
  void cloneRunsTheMainJobOnBothJdksWithoutAWarning() throws IOException {
    assertThat(firstRun.messages().lines())
        .singleElement()
        .asString()
        .startsWith("sluice: building");
    assertThat(desk.run("export JAVA_HOME='" + Desk.java25() + "'\n" + MAIN_JOB).messages())
        .isEmpty();
  }

  @Test
  void anotherUserInAnotherFolderBuildsTheSameJars() throws IOException {
    Path theirs = desk.resolve("sluice/runtime/target/sluice");
    assertThat(Build.jars(Build.STAGED))
        .isNotEmpty()
        .allSatisfy(
            jar ->
                assertThat(Files.mismatch(jar, theirs.resolve(Build.STAGED.relativize(jar))))
                    .as("%s", jar)
                    .isNegative());
    assertThat(theirs.resolve("catalog")).hasSameTextualContentAs(Build.STAGED.resolve("catalog"));
  }

  @Test
  void releaseHasSourceAndJavadocJars() {
    Run listing =
        desk.run(
            "for kind in sources javadoc; do unzip -l .m2/repository/dev/sluice/sluice-protocol-pimp/*/*-$kind.jar; done");
    assertThat(listing.output())
        .contains("/PimpClient.java", "/PimpClient.html")
        .doesNotContainPattern("internal/.*html");
  }

  @Test
  void separateProjectUsesEachProtocolFromAPlainMain() {
    desk.run("cp -r sluice/runtime/examples/java plain && cd plain && mvn -B -q package");
    for (String name : List.of("PipeStream", "Pimp", "Hyprstream", "Iota", "Ddml", "OpenLcb")) {
      assertThat(outputOfExample(name)).as(name).contains("hello");
    }
    assertThat(outputOfExample("Ordering").lines())
        .containsExactly("page", "page", "index", "id", "1", "2", "hello");
  }

  @Test
  void pluginsFromTheArchetypePassPaxExamAndDeployIntoARunningWorker() {
    Run worker = desk.start("exec sluice/sluice worker --listen 127.0.0.1:0").awaitMessage("ready");
    desk.run(
        generate("base64", "-Dkind=step,codec,crypto,transport")
            + """
        mvn -B -q verify
        for test in Step Codec Crypto Transport; do
          grep -q 'Failures: 0' target/surefire-reports/*My${test}Test.txt
        done
        grep -q 'Tests run: 1, Failures: 0, Errors: 0, Skipped: 0' target/failsafe-reports/*MyBundleIT.txt
        cp target/base64-*.jar ~/.sluice/deploy/
        """);
    worker.awaitMessage("deployed base64-");
    for (String name : List.of("codec \"cbor\"", "crypto \"SHA-256\"", "transport \"http\"")) {
      worker.awaitMessage("takes over " + name);
    }
    assertThat(
            desk.run("printf hello | sluice/sluice pipe - base64 - --workers " + worker.address())
                .output())
        .isEqualTo("aGVsbG8=");
  }

  @Test
  void pluginTakesItsLibrariesAlongAndItsConnectorIsASink() {
    Run job =
        desk.env(
                "JSOUP",
                "<dependency><groupId>org.jsoup</groupId><artifactId>jsoup</artifactId><version>1.24.1</version></dependency>")
            .run(
                generate("title", "")
                    + """
        sed -i "s#<dependencies>#&$JSOUP#" pom.xml
        sed -i 's#in.transferTo(encoder)#encoder.write(org.jsoup.Jsoup.parse(in, "UTF-8", "").title().getBytes())#' src/main/java/com/example/MyStep.java
        test "$(ls src/main/java/com/example | xargs)" = 'MyConnector.java MyStep.java'
        mvn -B -q package
        grep -q 'Failures: 0' target/surefire-reports/*MyConnectorTest.txt
        export SLUICE_HOME=$PWD/home
        mkdir -p home/deploy && cp target/title-*.jar home/deploy/
        echo '<title>hello</title>' | ../sluice/sluice pipe -q - title 'title:flat?suffix=.txt'
        cat flat/stdin.txt
        ../sluice/sluice help title
        unzip -p target/title-*.jar META-INF/MANIFEST.MF | tr -d '\\r\\n '
        """);
    // Sluice has a jsoup of its own, which the plug-in must not be leaning on.
    assertThat(job.output())
        .contains("aGVsbG8=", "suffix=.dat", "Bundle-ClassPath:.,lib/org.jsoup.jsoup.jar")
        .doesNotContainPattern("Import-Package:.*org\\.jsoup.*Private-Package:");
  }

  private static String outputOfExample(String name) {
    Run main =
        desk.run(
            "cd plain && \"$JAVA_HOME/bin/java\" -cp 'target/classes:target/lib/*' com.example."
                + name
                + "Example");
    assertThat(main.messages()).as(name).isEmpty();
    return main.output();
  }

  /** A script that makes a project from the archetype, and goes into it. */
  private static String generate(String name, String options) {
    return """
        mvn -B -q org.apache.maven.plugins:maven-archetype-plugin:3.4.1:generate -DarchetypeCatalog=internal \\
          -DarchetypeGroupId=dev.sluice -DarchetypeArtifactId=sluice-archetype -DarchetypeVersion=$VERSION \\
          -DgroupId=com.example -DartifactId=%1$s %2$s
        cd %1$s
        """
        .formatted(name, options);
  }
}
