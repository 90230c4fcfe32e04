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
import org.junit.jupiter.api.Test;
import tech.kwik.core.QuicClientConnection;

/** Against Kwik, a QUIC stack that shares no code with Netty's. */
class KwikTest extends Loopback {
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
    QuicClientConnection kwik = builder(true).clientKeyManager(keys).clientKey("secret").build();
    var pushed = new CompletableFuture<InputStream>();
    kwik.setPeerInitiatedStreamCallback(stream -> pushed.complete(stream.getInputStream()));
    kwik.connect();
    byte[] bytes = noise(300_000);
    try (OutputStream out = kwik.createStream(false).getOutputStream()) {
      out.write(bytes);
    }
    assertThat(get(server.next().ended)).isEqualTo(bytes);
    server.run(link -> link.openOneWay().write(true, ByteBuffer.wrap(bytes)));
    assertThat(get(pushed).readAllBytes()).isEqualTo(bytes);
    kwik.close(3, "bye");
    assertThat(get(server.closed)).isEqualTo("3: bye");
  }

  @Test
  void aCallerWithoutACertificateIsTakenWhereThatIsAllowed() throws Exception {
    QuicClientConnection kwik = builder(false).build();
    kwik.connect();
    assertThat(server.call(Link::peerIdentity)).isEmpty();
    kwik.close();
  }

  @Test
  void aCallerWithoutACertificateIsRefusedOtherwise() throws Exception {
    QuicClientConnection kwik = builder(true).build();
    var ended = new CompletableFuture<Boolean>();
    kwik.setConnectionListener(event -> ended.complete(event.closedByPeer()));
    try {
      kwik.connect();
    } catch (ConnectException early) {
      // In TLS 1.3 a client has finished before it is checked, so the refusal comes now or later.
    }
    assertThat(get(ended)).isTrue();
    assertThat(server.link).isNotDone();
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
        .socketFactory(unused -> new PatientSocket())
        .maxOpenPeerInitiatedUnidirectionalStreams(4);
  }
}
