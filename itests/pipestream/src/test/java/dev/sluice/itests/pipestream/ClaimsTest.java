package dev.sluice.itests.pipestream;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.support.Run;
import java.io.IOException;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ClaimsTest extends InScratchFolder {

  @ParameterizedTest
  @ValueSource(strings = {"split:lines,size=1 CHECK join", "CHECK"})
  void claimOfTheOwnersCommandIsRedeemedInItsFolderAndByNoOtherWorker(String steps)
      throws IOException {
    write("in", "a\n".getBytes(UTF_8));
    write("elsewhere/empty", new byte[0]);
    sluice
        .call(
            Stream.of(("pipe in " + steps + " out --defer --workers local").split(" ", -1))
                .map(word -> word.replace("CHECK", "exec:test -e approved && tr a A"))
                .toArray(String[]::new))
        .expectExit(1);
    write("approved", new byte[0]);
    String id = call("claims list").expectExit(0).output().split("\t", 2)[0];

    assertThat(
            call("claims redeem " + id + " --worker " + sluice.warmWorker().address())
                .expectExit(2)
                .messages())
        .contains("does not run it for callers");
    assertThat(sluice.shell("cd elsewhere; $SLUICE claims redeem " + id).expectExit(0).output())
        .isEqualTo("A\n");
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
