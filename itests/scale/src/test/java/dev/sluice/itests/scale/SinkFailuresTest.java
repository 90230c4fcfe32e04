package dev.sluice.itests.scale;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.plugin.Home;
import dev.sluice.api.route.Engine;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.OutageException;
import dev.sluice.itests.support.Ports;
import dev.sluice.runtime.platform.Catalog;
import dev.sluice.runtime.platform.Platform;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.assertj.core.api.AbstractThrowableAssert;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each sink tells an outage, which a source waits out, from a refusal that will last. */
@Tag("interop")
class SinkFailuresTest {
  @TempDir static Path folder;
  private static Platform gateway;

  @BeforeAll
  static void start() throws Exception {
    gateway = new Platform(new Home(folder.resolve("home")), Catalog.installed());
    gateway.require(Catalog.Kind.SCHEME, scheme -> true);
  }

  @AfterAll
  static void stop() {
    gateway.close();
  }

  @ParameterizedTest
  @CsvSource({
    "500, InternalError, true",
    "503, SlowDown, true",
    "400, RequestTimeout, true",
    "409, OperationAborted, true",
    "403, AccessDenied, false",
    "404, NoSuchBucket, false",
    "400, EntityTooLarge, false",
    "501, NotImplemented, false"
  })
  void s3IsJudgedByItsAnswer(int status, String code, boolean passing) throws IOException {
    try (Mock s3 =
        new Mock()
            .on("/", status, "<Error><Code>" + code + "</Code><Message>why</Message></Error>")) {
      assertFailure("s3://bucket/a?endpoint=" + s3.url(), passing).hasMessage("s3://bucket/a: why");
    }
  }

  @ParameterizedTest
  @CsvSource({"429, true", "503, true", "400, false", "401, false"})
  void searchClusterIsJudgedByItsAnswer(int status, boolean passing) throws IOException {
    try (Mock cluster = new Mock().on("/", status, "")) {
      assertFailure("opensearch://" + cluster.address() + "/docs?tls=false&retries=0", passing)
          .hasMessageContaining("answered " + status);
    }
  }

  @Test
  void serverThatIsDownIsAnOutage() throws IOException {
    Files.writeString(folder.resolve("brief.properties"), "max.block.ms=300");
    assertFailure("s3://bucket/a?endpoint=http://" + Ports.freeTcp(), true);
    assertFailure("kafka://" + Ports.freeTcp() + "/topic?config=brief.properties", true);
  }

  @Test
  void recordThatATopicWillNeverTakeIsNoOutage() throws Exception {
    Broker kafka = Broker.shared();
    assertFailure(kafka.endpoint(kafka.topic(1, Map.of("max.message.bytes", "100"))), false)
        .hasMessageContaining("too long");
  }

  private static AbstractThrowableAssert<?, ?> assertFailure(String endpoint, boolean passing)
      throws IOException {
    try (Sink sink =
        gateway.service(Engine.class).sink(Endpoint.parse(endpoint, folder), Sink.Mode.ONE)) {
      ByteStream words = ByteStreams.of(Metadata.named("a"), "words ".repeat(99).getBytes(UTF_8));
      return assertThatThrownBy(() -> Async.await(sink.write(words)))
          .matches(
              failure -> OutageException.explains(failure) == passing,
              passing ? "is an outage" : "lasts");
    }
  }
}
