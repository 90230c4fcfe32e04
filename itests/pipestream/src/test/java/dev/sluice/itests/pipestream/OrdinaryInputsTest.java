package dev.sluice.itests.pipestream;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.support.Run;
import dev.sluice.itests.support.Samples;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Inputs that people bring, each in this process and over a worker. Exit 0 means that all is there.
 */
@ParameterizedClass
@ValueSource(strings = {"", "--workers local"})
@Tag("interop")
class OrdinaryInputsTest extends InScratchFolder {
  @Parameter String workers;

  @Test
  void filesOfOneNameAreToldApartByTheirArchives() throws IOException {
    for (String month : List.of("jan", "feb", "mar")) {
      write("months/" + month + ".zip", zip(UTF_8, Map.of("report.txt", "sales in " + month)));
    }
    assertThat(pipe("months split:zip out/").messages())
        .contains("several streams have the name report.txt");
    assertThat(output())
        .isEqualTo(
            Map.of(
                "jan.zip/report.txt",
                "sales in jan",
                "feb.zip/report.txt",
                "sales in feb",
                "mar.zip/report.txt",
                "sales in mar"));
    pipe("months split:zip text index:i");
    assertThat(run("search i sales").expectExit(0).output())
        .contains("jan.zip", "feb.zip", "mar.zip");
  }

  @Test
  void aNameThatAnArchiveHoldsTwiceIsNumbered() throws IOException {
    shell("echo one >a.txt; tar cf t.tar a.txt; echo two >a.txt; tar rf t.tar a.txt");
    pipe("t.tar split:tar out/");
    assertThat(output()).isEqualTo(Map.of("t.tar/a.txt", "one", "t.tar/a-2.txt", "two"));
  }

  @Test
  void textsOfOneStemAreBothKept() throws IOException {
    write("stem/a.pdf", Samples.pdf("otter"));
    write("stem/a.txt", "my own notes".getBytes(UTF_8));
    pipe("stem text out/");
    assertThat(output())
        .containsOnlyKeys("a.pdf.txt", "a.txt")
        .containsEntry("a.txt", "my own notes");
  }

  @Test
  void namesSurviveTheirEncodings() throws IOException {
    write(
        "in/cp437.zip",
        zip(Charset.forName("IBM437"), Map.of("müller.txt", "one", "möller.txt", "two")));
    shell("mkdir latin1; printf one >latin1/$'m\\xfcller'; printf two >latin1/$'m\\xf6ller'");
    pipe("in/cp437.zip split:zip out/");
    pipe("latin1 gzip out/");
    assertThat(
            shell(
                "cat out/$'m\\xc3\\xbcller.txt' out/$'m\\xc3\\xb6ller.txt'; gunzip -c out/$'m\\xc3\\xbcller.gz' out/$'m\\xc3\\xb6ller.gz'"))
        .isEqualTo("onetwoonetwo");
  }

  @Test
  void linksThatAreLeftOutAreNamed() {
    shell(
        "echo one >a.txt; ln a.txt same.txt; ln -s a.txt soft.txt; tar cf links.tar a.txt same.txt soft.txt");
    assertThat(pipe("links.tar split:tar out/").messages())
        .contains("1 symbolic link: links.tar/soft.txt", "1 left out");
    assertThat(folder.resolve("out/same.txt")).hasContent("one");
  }

  @Test
  void grepTakesBareFlagsAndWideText() throws IOException {
    write("log.txt", "error one\nfine\nERROR two\n".getBytes(UTF_8));
    write("wide.txt", "\uFEFFerror one\r\nfine\r\n".getBytes(UTF_16LE));
    assertThat(pipe("log.txt grep:error,invert,ignore-case -").output()).isEqualTo("fine\n");
    assertThat(pipe("wide.txt grep:error -").output()).isEqualTo("error one\r\n");
  }

  @Test
  void zerosAfterGzipAreAccepted() {
    shell("(echo hello | gzip; head -c 512 /dev/zero) >padded.gz");
    assertThat(pipe("padded.gz gunzip -").output()).isEqualTo("hello\n");
  }

  @Test
  void csvIsCutBetweenRecords() throws IOException {
    String csv =
        IntStream.range(0, 1000)
            .mapToObj(
                i ->
                    i
                        + (i % 2 == 0 ? ",plain," : ",\"line\n\"\"" + i + "\"\"\",")
                        + i % 10
                        + "\r\n")
            .collect(Collectors.joining("", "id,note,amount\r\n", ""));
    write("notes.csv", csv.getBytes(UTF_8));
    assertThat(pipe("notes.csv split:csv,size=1KiB exec:cat join:csv -").output()).isEqualTo(csv);
  }

  @Test
  void aCommandIsHeardAndItsNumbersAreSummed() throws IOException {
    write("log.txt", lines(3));
    Run run = pipe("log.txt split:lines 'exec:nosuchcmd | cat; echo 2.65727e+09' join:sum -");
    assertThat(run.messages()).contains("nosuchcmd");
    assertThat(run.output().strip()).isEqualTo("2657270000");
  }

  @Test
  void aFoldersFilesAreJoined() {
    shell(
        "mkdir in; printf 'a,b\\n1,2\\n' >in/1.csv; printf 'a,b\\n3,4\\n' >in/2.CSV; echo no >in/notes.txt");
    assertThat(pipe("'file:in?include=*.csv' join:csv -").output()).isEqualTo("a,b\n1,2\n3,4\n");
  }

  @Test
  void aSignalToAWholePipelineKeepsTheOldOutput() {
    shell(
        "echo old >out.txt; set -m; { (echo half; sleep 60) | $SLUICE pipe - out.txt "
            + workers
            + "; } & until ls -A | grep -q '^.sluice-'; do sleep 0.05; done; kill -TERM -- -$!; while kill -0 -- -$!; do sleep 0.05; done");
    assertThat(folder.resolve("out.txt")).hasContent("old");
  }

  @Test
  void aGlobThatChoosesNothingKeepsTheOldOutput() throws IOException {
    write("exports/a.csv", lines(2));
    shell("echo old >all.csv");
    Run run = sluice.shell("$SLUICE pipe 'file:exports?include=*.cvs' join:csv all.csv " + workers);
    assertThat(run.finish().expectExit(1).messages()).contains("no file is left to join");
    assertThat(folder.resolve("all.csv")).hasContent("old");
  }

  @Test
  void aForgottenSinkIsNamed() {
    Run run = sluice.shell("$SLUICE pipe in.csv split:csv join:csv " + workers);
    assertThat(run.finish().expectExit(2).messages()).contains("the sink is missing");
  }

  @Test
  void headEndsTheJobQuietly() throws IOException {
    write("in", lines(500_000));
    Run run = pipe("in split:lines join - " + workers + " | head -1 #");
    assertThat(run.output()).isEqualTo("line 0\n");
    assertThat(run.messages()).isEmpty();
  }

  private Run pipe(String route) {
    return sluice.shell("$SLUICE pipe " + route + " " + workers).finish().expectExit(0);
  }

  private String shell(String script) {
    return sluice.shell(script).finish().expectExit(0).output();
  }

  private Map<String, String> output() throws IOException {
    Path out = folder.resolve("out");
    var contents = new TreeMap<String, String>();
    try (Stream<Path> files = Files.walk(out)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        contents.put(out.relativize(file).toString(), Files.readString(file).strip());
      }
    }
    return contents;
  }

  private static byte[] zip(Charset names, Map<String, String> files) throws IOException {
    var bytes = new ByteArrayOutputStream();
    try (var zip = new ZipOutputStream(bytes, names)) {
      for (Map.Entry<String, String> file : files.entrySet()) {
        zip.putNextEntry(new ZipEntry(file.getKey()));
        zip.write(file.getValue().getBytes(UTF_8));
      }
    }
    return bytes.toByteArray();
  }
}
