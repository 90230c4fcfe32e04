package dev.sluice.itests.hyprstream;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.support.Run;
import dev.sluice.itests.support.Sluice;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Against peers made of libzmq, libsodium and the capnp tool. */
@Tag("interop")
class LibzmqTest {
  private static final String SIGNER =
      "d04ab232742bb4ab3a1368bd4615e4e6d0224ab71a016baf8520a332c9778737";
  private static final String CURVE =
      "0faa684ed28867b97f4a6a2dee5df8ce974e76b7018e3f22a1c4cf2678570f20";
  private static final String BY_FILES = "public-key=sluice.pub&peer-key=peer.pub";

  @TempDir Path folder;
  private Sluice sluice;

  @BeforeEach
  void open() {
    sluice = new Sluice(folder);
  }

  @AfterEach
  void close() {
    sluice.close();
  }

  @ParameterizedTest
  @CsvSource({"tcp,zeromq", "curve,zeromq", "ipc,zeromq", "tcp,jeromq", "curve,jeromq"})
  void libzmqClientsUseOurProxy(String way, String transport) throws IOException {
    Gateway gateway = gateway(way, transport);
    String query = BY_FILES + (transport.equals("jeromq") ? "&pace=false" : "");
    if (way.equals("curve")) {
      String key = Files.readString(sluice.home().resolve("keys/hyprstream-curve.pub")).strip();
      sluice.env("CURVE", key);
      query += "&server-key=" + key;
    } else if (way.equals("ipc")) {
      assertThat(Files.getPosixFilePermissions(folder.resolve("in.sock")))
          .isEqualTo(PosixFilePermissions.fromString("rw-------"));
    }
    Run publisher = peer("publish", gateway.publishers(), gateway.subscribers());
    assertThat(sluice.run("pipe", gateway.source(query), "-").expectExit(0).output())
        .isEqualTo("from libzmq");
    publisher.expectExit(0);

    Run subscriber = peer("subscribe", gateway.publishers(), gateway.subscribers());
    sluice.run("pipe", text(), gateway.sink(query)).expectExit(0);
    assertThat(folder.resolve("text.txt")).hasBinaryContent(subscriber.expectExit(0).stdout());

    peer("churn", gateway.publishers(), gateway.subscribers()).expectExit(0);
  }

  @ParameterizedTest
  @CsvSource({"tcp,zeromq", "curve,zeromq", "ipc,zeromq", "tcp,jeromq", "curve,jeromq"})
  void ourClientsUseALibzmqProxy(String way, String transport) throws IOException {
    String query = "transport=" + transport + (transport.equals("jeromq") ? "&pace=false" : "");
    if (way.equals("curve")) {
      sluice.env("CURVE", CURVE);
      query += "&server-key=" + CURVE;
    }
    String at = way.equals("ipc") ? "ipc://" + folder + "/%s.sock" : "tcp://127.0.0.1:0";
    Gateway proxy = Gateway.of(peer("proxy", at.formatted("in"), at.formatted("out")));
    Run receiver = sluice.start("pipe", proxy.source(query), "-");
    sluice.run("pipe", text(), proxy.sink(query)).expectExit(0);
    assertThat(folder.resolve("text.txt")).hasBinaryContent(receiver.expectExit(0).stdout());
  }

  @Test
  void pausedPublisherIsKeptWhetherItSendsHeartbeatsOrCloses() throws IOException {
    Gateway gateway = gateway("tcp", "zeromq");
    peer("held", gateway.publishers(), gateway.subscribers()).expectExit(0);
  }

  @Test
  void tenThousandLiveTopicsFitTheHeap() throws IOException {
    sluice.env("SLUICE_JAVA_OPTS", "-Xmx512m");
    Gateway gateway = gateway("tcp", "zeromq");
    peer("crowd", gateway.publishers(), gateway.subscribers()).expectExit(0);
    assertThat(gateway.run().messages()).doesNotContain("OutOfMemory");
  }

  private Gateway gateway(String way, String transport) throws IOException {
    String sockets =
        switch (way) {
          case "ipc" -> "publishers: 'ipc://in.sock', subscribers: 'ipc://out.sock'";
          case "curve" -> Gateway.TCP + ", curve-clients: ['" + CURVE + "']";
          default -> Gateway.TCP;
        };
    // The peers expect a topic's first message to be there however slow the machine is.
    return Gateway.start(
        sluice,
        folder,
        "%s, transport: %s, trusted-signers: ['%s'], message-ttl: 10m"
            .formatted(sockets, transport, SIGNER),
        "");
  }

  private String text() throws IOException {
    return Files.writeString(folder.resolve("text.txt"), "from Sluice\n".repeat(5000)).toString();
  }

  private Run peer(String role, String publishers, String subscribers) {
    Path script = Sluice.ROOT.resolve("itests/gateway/src/test/python/hyprstream/peer.py");
    return sluice.shell(
        "exec /usr/bin/python3 '%s' %s '%s' '%s'".formatted(script, role, publishers, subscribers));
  }
}
