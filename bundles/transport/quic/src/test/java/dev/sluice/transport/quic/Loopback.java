package dev.sluice.transport.quic;

import dev.sluice.api.crypto.CertificateAuthority;
import dev.sluice.api.crypto.TlsIdentity;
import dev.sluice.api.transport.HostPort;
import dev.sluice.api.transport.multiplexed.Link;
import dev.sluice.api.transport.multiplexed.LinkSettings;
import dev.sluice.api.transport.multiplexed.MultiplexedTransport;
import dev.sluice.crypto.bouncycastle.PrivateAuthority;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** A transport, keys, and the two ends of a link to come. */
abstract class Loopback {
  static final HostPort ANY_PORT = new HostPort("127.0.0.1", 0);
  static final Duration PATIENT = Duration.ofSeconds(30);

  final QuicTransport transport = new QuicTransport();
  final CertificateAuthority authority = new PrivateAuthority();
  final Peer server = new Peer();
  final Peer client = new Peer();
  @TempDir Path folder;
  TlsIdentity identity;

  @BeforeEach
  void makeKeys() throws IOException {
    identity = authority.identity(folder.resolve("keys"));
  }

  @AfterEach
  void closeTransport() {
    transport.close();
  }

  static LinkSettings settings(TlsIdentity identity, int streams) {
    return new LinkSettings("test", identity, true, PATIENT, PATIENT, streams, 0);
  }

  static byte[] noise(int length) {
    var bytes = new byte[length];
    new Random(length).nextBytes(bytes);
    return bytes;
  }

  MultiplexedTransport.Listener listen(LinkSettings settings) {
    return Peer.get(transport.listen(ANY_PORT, settings, server::accept));
  }

  Link dial(HostPort address, LinkSettings settings) {
    return Peer.get(transport.connect(address, settings, client::accept));
  }

  void connect(int streams) {
    dial(listen(settings(identity, streams)).address(), settings(identity, streams));
  }
}
