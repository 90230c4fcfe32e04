package dev.sluice.transport.quic;

import static dev.sluice.transport.quic.Peer.get;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.crypto.Pem;
import dev.sluice.api.transport.HostPort;
import dev.sluice.api.transport.multiplexed.Link;
import dev.sluice.api.transport.multiplexed.LinkSettings;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.ConnectException;
import java.net.URI;
import java.nio.ByteBuffer;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Test;
import tech.kwik.core.QuicClientConnection;

/** Against Kwik, a QUIC stack that shares no code with Netty's. */
class KwikTest extends Loopback {
  private static final int DIALS = 5;

  /** Kwik can forget to go on with a write that takes more than one packet. */
  private static final int PIECE = 500;

  private final CompletableFuture<InputStream> pushed = new CompletableFuture<>();
  private final CompletableFuture<Long> refusal = new CompletableFuture<>();

  @Test
  void streamsGoBothWaysUnderMutualTls() throws Exception {
    X509Certificate node = Pem.certificates(identity.certificate()).get(0);
    var keys = KeyStore.getInstance("JKS");
    keys.load(null, null);
    keys.setKeyEntry(
        "node",
        Pem.privateKey(identity.key(), node),
        "secret".toCharArray(),
        new X509Certificate[] {node});
    QuicClientConnection kwik =
        dial(builder(true).clientKeyManager(keys).clientKey("secret"), server.link);
    byte[] bytes = noise(300_000);
    try (OutputStream out = kwik.createStream(false).getOutputStream()) {
      for (int at = 0; at < bytes.length; at += PIECE) {
        out.write(bytes, at, PIECE);
      }
    }
    assertThat(get(server.next().ended)).isEqualTo(bytes);
    server.run(link -> link.openOneWay().write(true, ByteBuffer.wrap(bytes)));
    assertThat(get(pushed).readAllBytes()).isEqualTo(bytes);
    kwik.close(3, "bye");
    assertThat(get(server.closed)).isEqualTo("3: bye");
  }

  @Test
  void aCallerWithoutACertificateIsTakenWhereThatIsAllowed() throws Exception {
    QuicClientConnection kwik = dial(builder(false), server.link);
    assertThat(server.call(Link::peerIdentity)).isEmpty();
    kwik.close();
  }

  @Test
  void aCallerWithoutACertificateIsRefusedOtherwise() throws Exception {
    dial(builder(true), refusal);
    assertThat(get(refusal)).as("a TLS alert").isBetween(0x100L, 0x1FFL);
    assertThat(server.link).isNotDone();
  }

  /**
   * Kwik's threads race in its handshake, and about one in 200 fails. So this redials until there
   * is an outcome.
   */
  private QuicClientConnection dial(
      QuicClientConnection.Builder builder, CompletableFuture<?> outcome) throws Exception {
    for (int attempt = 1; ; attempt++) {
      QuicClientConnection kwik = builder.build();
      kwik.setPeerInitiatedStreamCallback(stream -> pushed.complete(stream.getInputStream()));
      kwik.setConnectionListener(
          event -> {
            if (event.closedByPeer()) {
              refusal.complete(event.transportErrorCode());
            }
          });
      try {
        kwik.connect();
        outcome.get(10, TimeUnit.SECONDS);
        return kwik;
      } catch (ConnectException | TimeoutException e) {
        if (outcome.isDone()) {
          return kwik;
        }
        if (attempt == DIALS) {
          throw e;
        }
      }
    }
  }

  private QuicClientConnection.Builder builder(boolean requireCertificate) throws Exception {
    HostPort address =
        listen(new LinkSettings("test", identity, requireCertificate, PATIENT, PATIENT, 4, 0))
            .address();
    var trusted = KeyStore.getInstance("JKS");
    trusted.load(null, null);
    trusted.setCertificateEntry("ca", Pem.certificates(identity.authority()).get(0));
    return QuicClientConnection.newBuilder()
        .uri(URI.create("test://localhost:" + address.port()))
        .applicationProtocol("test")
        .customTrustStore(trusted)
        .maxOpenPeerInitiatedUnidirectionalStreams(4);
  }
}
