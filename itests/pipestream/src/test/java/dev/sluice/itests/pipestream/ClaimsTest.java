package dev.sluice.itests.pipestream;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.support.Run;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class ClaimsTest extends InScratchFolder {

  @Test
  void deferredPartIsListedAndRedeemedOnceAfterARestart() throws IOException {
    write("in", "a\nb\nc\n".getBytes(UTF_8));
    String[] step = {"--step", "check=if test -e approved; then cat; else grep -v b; fi"};
    Run first = sluice.worker(step);
    Run job =
        run("pipe in split:lines,size=1 check join - --policy lenient --defer --workers "
                + first.address())
            .expectExit(3);
    assertThat(job.output()).isEqualTo("a\nc\n");
    first.kill();

    write("approved", new byte[0]);
    String worker = sluice.worker(step).address();
    String id = run("claims list --worker " + worker).expectExit(0).output().split("\t", 2)[0];
    assertThat(job.messages())
        .containsOnlyOnce("missing from in: part 2")
        .contains("/claims/" + id);
    assertThat(run("claims redeem " + id + " - --worker " + worker).expectExit(0).output())
        .isEqualTo("b\n");
    assertThat(
            run("claims redeem pipestream://" + worker + "/claims/" + id + " out")
                .expectExit(1)
                .messages())
        .contains("redeemed already");
    assertNoOutput();
  }
}
