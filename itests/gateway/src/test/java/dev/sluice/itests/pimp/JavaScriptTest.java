package dev.sluice.itests.pimp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.support.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Locale;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Each of our three roles against the JavaScript ones, in each encoding. */
@Tag("interop")
class JavaScriptTest extends Scenario {
  enum Mode {
    TEXT("type=text/plain;charset=utf-8", "identity none"),
    BINARY("", "base64 none"),
    GZIP("compression=gzip", "base64 gzip");

    final String options;
    final String onTheWire;

    Mode(String options, String onTheWire) {
      this.options = options;
      this.onTheWire = onTheWire;
    }

    String word() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  private byte[] payload(Mode mode) throws IOException {
    byte[] bytes = mode == Mode.TEXT ? EMOJI.repeat(8000).getBytes(UTF_8) : noise(700_001);
    Files.write(folder.resolve("in"), bytes);
    return bytes;
  }

  private Run theirSender(Mode mode) {
    return node("peer.js", "send", url() + "/chunks", job.id(), job.writeKey(), "in", mode.word());
  }

  private void theirBuffer() {
    address =
        node("peer.js", "buffer", keys, job.id(), job.writeKey()).awaitMessage("ready").address();
  }

  @ParameterizedTest
  @EnumSource
  void theirSenderAndConsumerWorkAgainstOurBuffer(Mode mode) throws IOException {
    byte[] payload = payload(mode);
    buffer();
    client().create(job).join();
    Run consumer = node("peer.js", "consume", url());
    theirSender(mode).expectExit(0);
    assertThat(consumer.expectExit(0).stdout()).isEqualTo(payload);
    assertThat(node("served.js", "https://" + address, job.id()).expectExit(0).stdout())
        .isEqualTo(payload);
  }

  @ParameterizedTest
  @EnumSource
  void ourSenderWorksAgainstTheirBufferAndConsumer(Mode mode) throws IOException {
    byte[] payload = payload(mode);
    theirBuffer();
    sluice
        .env("PIMP_WRITE_KEY", job.writeKey())
        .run("pipe", "in", endpoint() + "?" + mode.options)
        .expectExit(0);
    Run consumer = node("peer.js", "consume", url()).expectExit(0);
    assertThat(consumer.stdout()).isEqualTo(payload);
    assertThat(consumer.messages()).contains(mode.onTheWire + " alike");
  }

  @ParameterizedTest
  @EnumSource
  void ourConsumerWorksAgainstTheirBufferAndSender(Mode mode) throws IOException {
    byte[] payload = payload(mode);
    theirBuffer();
    Run consumer = sluice.start("pipe", endpoint(), "-");
    theirSender(mode).expectExit(0);
    assertThat(consumer.expectExit(0).stdout()).isEqualTo(payload);
  }

  @Test
  void weTriggerTheirSenderWithoutShowingItOurToken() throws IOException {
    byte[] payload = payload(Mode.TEXT);
    buffer();
    String sender = node("peer.js", "sender", keys).awaitMessage("ready").address();
    String source =
        endpoint() + "?trigger=https://" + sender + "/&payload={\"file\":\"in\",\"mode\":\"text\"}";
    assertThat(sluice.run("pipe", source, "-").expectExit(0).stdout()).isEqualTo(payload);
  }
}
