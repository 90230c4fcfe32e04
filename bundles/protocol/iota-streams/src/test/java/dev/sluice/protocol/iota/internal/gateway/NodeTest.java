package dev.sluice.protocol.iota.internal.gateway;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.plugin.Options;
import dev.sluice.api.transport.http.ClientSettings;
import dev.sluice.api.transport.http.HttpHandler;
import dev.sluice.api.transport.http.HttpRequest;
import dev.sluice.protocol.iota.Address;
import dev.sluice.protocol.iota.Author;
import dev.sluice.protocol.iota.Packet;
import dev.sluice.protocol.iota.Payloads;
import dev.sluice.protocol.iota.Shelf;
import dev.sluice.protocol.iota.Transport;
import dev.sluice.protocol.iota.ddml.Bytes;
import dev.sluice.protocol.iota.ddml.Ddml;
import dev.sluice.protocol.iota.internal.message.Message;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class NodeTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"URL", "sqlite:other.db", "messages"})
  void eachTransportCarriesAMessageThatNeedsFrames(String where) throws IOException {
    try (var rig = new Rig(folder, Map.of());
        Transport transport =
            rig.services.open(
                where.replace("URL", rig.url()), Options.parse(List.of(), Map.of(), folder))) {
      Author author = rig.channel(transport);
      Bytes large = new Ddml(Shelf.CRYPTO).hash(100_000, Bytes.utf8("large"));
      Address address = author.publish(Payloads.signed(Bytes.EMPTY, large));
      transport.send(address, Bytes.utf8("junk"));
      transport.send(address, Bytes.utf8("junk"));

      assertThat(transport.fetch(address)).hasSize(2);
      assertThat(author.read().next().map(Packet::masked)).contains(large);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "quota, 2KiB, 507, quota is used up",
    "max-per-index, 2, 409, already holds",
    "token, secret, 401, token"
  })
  void limitsAreRefusedAndCounted(String key, String value, int status, String reason)
      throws IOException {
    try (var rig = new Rig(folder, Map.of(key, value))) {
      Transport transport = rig.services.open(rig.url(), Map.of());
      var address = new Address(Bytes.of(new byte[40]), Message.NO_LINK);

      assertThatThrownBy(
              () ->
                  IntStream.range(0, 20).forEach(i -> transport.send(address, Bytes.utf8("#" + i))))
          .hasMessageContainingAll("HTTP " + status, reason);
      assertThat(rig.counters.get("iota.refused." + status)).isOne();
    }
  }

  @Test
  void theTokenLetsAClientWrite() throws IOException {
    try (var rig = new Rig(folder, Map.of("token", "secret"))) {
      assertThat(rig.channel(rig.services.open(rig.url(), Map.of("token", "secret"))).members())
          .hasSize(1);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "GET, messages?index=xyz, 0, 400",
    "GET, messages/00, 0, 404",
    "GET, outputs, 0, 404",
    "PUT, messages, 0, 405",
    "POST, messages, 5, 400",
    "POST, messages, 500, 400",
    "POST, messages, 32769, 413"
  })
  void badRequestsGetTheirStatus(String method, String path, int length, int status)
      throws IOException {
    try (var rig = new Rig(folder, Map.of())) {
      HttpRequest request =
          HttpRequest.of(method, URI.create(rig.url() + "/api/v1/" + path))
              .withBody("application/octet-stream", new byte[length]);
      HttpHandler client =
          rig.http.client(new ClientSettings(List.of(), true, Duration.ofSeconds(30)));
      assertThat(client.handle(request).join().status()).isEqualTo(status);
    }
  }

  @Test
  void plainHttpStaysOnLoopback() throws IOException {
    try (var rig = new Rig(folder, Map.of())) {
      var service = new IotaService(rig.services, rig.http, rig.counters);
      Options everywhere =
          Options.parse(service.options(), Map.of("listen", "0.0.0.0:14265"), folder);
      assertThatThrownBy(() -> service.check(everywhere)).hasMessageContaining("beyond loopback");
    }
  }
}
