package dev.sluice.itests.pimp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.stream.StreamPipe;
import dev.sluice.itests.support.Run;
import dev.sluice.protocol.pimp.PimpClient;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("interop")
class PipeTest extends Scenario {
  @Test
  void fileCrossesABufferBetweenTwoCommands() throws IOException {
    buffer();
    Files.write(folder.resolve("in.bin"), noise(3_000_001));
    String messages = sluice.run("pipe", "in.bin", "pimp://" + address).expectExit(0).messages();
    String made = messages.replaceFirst("(?s).*the new job https:(\\S+).*", "pimp:$1");
    sluice.run("pipe", made, "out.bin").expectExit(0);
    assertThat(folder.resolve("out.bin")).hasSameBinaryContentAs(folder.resolve("in.bin"));
  }

  @Test
  void acknowledgedWritesSurviveKill9AndTheSenderCarriesOn() throws IOException {
    Run first = buffer();
    Run sender = sluice.start("pipe", "-", endpoint() + "?type=text/plain;charset=utf-8");
    sender.stdin().write(EMOJI.getBytes(UTF_8));
    sender.stdin().flush();
    PimpClient client = client();
    ByteStream live = client.receive(job.id()).join();
    assertThat(live.read(1000).join()).contains(ByteBuffer.wrap(EMOJI.getBytes(UTF_8)));

    first.kill();
    sender.stdin().write("the rest".getBytes(UTF_8));
    sender.stdin().close();
    Run second = buffer();
    sender.expectExit(0);
    assertThat(ByteStreams.readAll(live, 1000).join()).asString(UTF_8).isEqualTo("the rest");

    second.kill();
    buffer();
    assertThat(ByteStreams.readAll(client.receive(job.id()).join(), 1000).join())
        .asString(UTF_8)
        .isEqualTo(EMOJI + "the rest");
  }

  @Test
  void commandTriggersASenderAndPrintsItsResult() {
    buffer("write-origins=self");
    String source =
        "pimp://%s?trigger=https://%s/trigger/echo&payload={\"a\":null}"
            .formatted(address, address);
    assertThat(sluice.run("pipe", source, "-").expectExit(0).output()).isEqualTo("{\"a\":null}");
  }

  @Test
  void failedJobLeavesNoFile() throws IOException {
    buffer();
    var broken = new StreamPipe(Metadata.named("half"), 1);
    broken
        .write(ByteBuffer.allocate(999))
        .thenRun(() -> broken.fail(new StreamException("out of paper")));
    client().create(job).join();
    assertThatThrownBy(client().send(job, broken.stream())::join)
        .hasMessageContaining("out of paper");

    assertThat(sluice.run("pipe", endpoint(), "out.bin").expectExit(1).messages())
        .contains("out of paper");
    assertThat(folder.resolve("out.bin")).doesNotExist();
  }
}
