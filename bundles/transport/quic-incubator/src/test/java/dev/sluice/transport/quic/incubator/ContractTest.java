package dev.sluice.transport.quic.incubator;

import dev.sluice.api.crypto.TlsIdentity;
import dev.sluice.api.transport.multiplexed.MultiplexedTransport;
import dev.sluice.crypto.bouncycastle.PrivateAuthority;
import dev.sluice.testkit.MultiplexedTransportContract;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;

class ContractTest extends MultiplexedTransportContract {
  private final QuicTransport transport = new QuicTransport();
  @TempDir Path folder;

  @Override
  protected MultiplexedTransport transport() {
    return transport;
  }

  @Override
  protected TlsIdentity identity(String authority) throws IOException {
    return new PrivateAuthority().identity(folder.resolve(authority));
  }

  @AfterEach
  void close() {
    transport.close();
  }
}
