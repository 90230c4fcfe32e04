package dev.sluice.itests.pipestream;

import static java.nio.file.attribute.PosixFilePermissions.fromString;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The permissions and times of what a job writes. */
class ModesTest extends InScratchFolder {
  private static final FileTime THEN = FileTime.from(Instant.parse("2020-01-02T03:04:06Z"));

  private String mode(String name) throws IOException {
    return PosixFilePermissions.toString(Files.getPosixFilePermissions(folder.resolve(name)));
  }

  @BeforeEach
  void makeFiles() throws IOException {
    for (Map.Entry<String, String> file :
        Map.of("in/a.sh", "rwxr-xr-x", "in/key", "rw-------").entrySet()) {
      write(file.getKey(), lines(3));
      Files.setPosixFilePermissions(folder.resolve(file.getKey()), fromString(file.getValue()));
      Files.setLastModifiedTime(folder.resolve(file.getKey()), THEN);
    }
  }

  @Test
  void packingAndUnpackingKeepModesAndTimesButNoSetIdBit() throws IOException {
    sluice.shell("chmod u+s in/a.sh; tar cf in.tar -C in .").finish().expectExit(0);
    call("pipe in join:zip in.zip").expectExit(0);
    call("pipe in.zip split:zip zip/").expectExit(0);
    call("pipe in.tar split:all tar/").expectExit(0);
    for (String out : List.of("zip", "tar")) {
      assertThat(mode(out + "/a.sh")).startsWith("rwx");
      assertThat((int) Files.getAttribute(folder.resolve(out + "/a.sh"), "unix:mode") & 07000)
          .isZero();
      assertThat(mode(out + "/key")).isEqualTo("rw-------");
      assertThat(Files.getLastModifiedTime(folder.resolve(out + "/key"))).isEqualTo(THEN);
    }
    call("pipe in.tar split:tar exec:rev changed/").expectExit(0);
    assertThat(mode("changed/a.sh")).startsWith("rw-");
    assertThat(mode("changed/key")).isEqualTo("rw-------");
    assertThat(Files.getLastModifiedTime(folder.resolve("changed/key"))).isGreaterThan(THEN);
  }

  @Test
  void whatIsMadeOfAPrivateFileIsPrivateUnlessTheSinkSaysOtherwise() throws IOException {
    for (String line :
        List.of(
            "in/key gzip a",
            "in/key split:lines gzip join b --workers local",
            "in/key split:lines gzip join c --resume",
            "in join d",
            "in jsonl:e",
            "in index:f",
            "in/key gzip file:g?mode=644")) {
      call("pipe " + line).expectExit(0);
    }
    for (String made : List.of("a", "b", "c", "d", "e", "f/index.db")) {
      assertThat(mode(made)).as(made).isEqualTo("rw-------");
    }
    assertThat(mode("g")).isEqualTo("rw-r--r--");
  }
}
