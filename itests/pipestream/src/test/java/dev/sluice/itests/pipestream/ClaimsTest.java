package dev.sluice.itests.pipestream;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.support.Run;
import dev.sluice.itests.support.Sluice;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ClaimsTest extends InScratchFolder {

  @Test
  void claimOfTheOwnersCommandIsRedeemedInItsFolderAndByNoOtherWorker() throws IOException {
    write("in", "a\n".getBytes(UTF_8));
    for (String steps : List.of("split:lines,size=1 CHECK join", "CHECK")) {
      sluice
          .call(
              Stream.of(("pipe in " + steps + " out --defer --workers local").split(" ", -1))
                  .map(word -> word.replace("CHECK", "exec:test -e approved && tr a A"))
                  .toArray(String[]::new))
          .expectExit(1);
    }
    write("approved", new byte[0]);
    List<String> claims = call("claims list").expectExit(0).output().lines().toList();
    assertThat(claims).hasSize(2);
    String worker = sluice.warmWorker().address();

    try (var elsewhere = new Sluice(Files.createDirectory(folder.resolve("elsewhere")))) {
      elsewhere.env("SLUICE_HOME", sluice.home().toString());
      for (String claim : claims) {
        String id = claim.split("\t", 2)[0];
        assertThat(call("claims redeem " + id + " --worker " + worker).expectExit(2).messages())
            .contains("does not run it for callers");
        assertThat(elsewhere.call("claims", "redeem", id).expectExit(0).output()).isEqualTo("A\n");
      }
    }
  }

  @Test
  void deferredPartIsListedAndRedeemedOnceAfterARestart() throws IOException {
    write("in", "a\nb\nc\n".getBytes(UTF_8));
    String[] step = {"--step", "check=if test -e approved; then cat; else grep -v b; fi"};
    Run first = sluice.worker(step);
    Run job =
        call("pipe in split:lines,size=1 check join - --policy lenient --defer --workers "
                + first.address())
            .expectExit(3);
    assertThat(job.output()).isEqualTo("a\nc\n");
    first.kill();

    write("approved", new byte[0]);
    String worker = sluice.warmWorker(step).address();
    String id = call("claims list --worker " + worker).expectExit(0).output().split("\t", 2)[0];
    assertThat(job.messages())
        .containsOnlyOnce("missing from in: part 2")
        .contains("/claims/" + id);
    assertThat(call("claims redeem " + id + " - --worker " + worker).expectExit(0).output())
        .isEqualTo("b\n");
    assertThat(
            call("claims redeem pipestream://" + worker + "/claims/" + id + " out")
                .expectExit(1)
                .messages())
        .contains("redeemed already");
    assertNoOutput();
  }
}
