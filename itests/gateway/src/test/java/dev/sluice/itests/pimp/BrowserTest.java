package dev.sluice.itests.pimp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.support.Run;
import java.io.IOException;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("interop")
class BrowserTest extends Scenario {
  @ParameterizedTest
  @ValueSource(strings = {"identity", "base64&compression=gzip"})
  void pageReloadedInMidStreamShowsTheWholeTextOnce(String encoding) throws IOException {
    String before = EMOJI.repeat(20) + "halfway, and some more";
    String after = EMOJI.repeat(30) + "the end";
    Run page = node("reload.js", job.id(), "halfway").awaitMessage("ready");
    buffer("cors-origins=http://" + page.address());
    Run sender = sluice.start("pipe", "-", endpoint() + "?encoding=" + encoding);
    sender.stdin().write(before.getBytes(UTF_8));
    sender.stdin().flush();
    page.stdin().write(("https://" + address).getBytes(UTF_8));
    page.stdin().close();

    page.awaitMessage("resumed from");
    sender.stdin().write(after.getBytes(UTF_8));
    sender.finish().expectExit(0);

    assertThat(page.expectExit(0).output()).isEqualTo(before + after);
    assertThat(page.messages()).doesNotContain("resumed from 0.");
  }
}
