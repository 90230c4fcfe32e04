package dev.sluice.itests.gateway;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.crypto.CryptoProvider;
import dev.sluice.api.crypto.TlsIdentity;
import dev.sluice.api.endpoint.Connector;
import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.plugin.Home;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.store.Store;
import dev.sluice.api.store.StoreProvider;
import dev.sluice.api.transport.http.HttpTransport;
import dev.sluice.api.transport.multiplexed.MultiplexedTransport;
import dev.sluice.codec.cbor.CborCodec;
import dev.sluice.codec.json.JsonCodec;
import dev.sluice.connector.file.internal.FileConnector;
import dev.sluice.crypto.bouncycastle.BouncyCastleCrypto;
import dev.sluice.crypto.bouncycastle.PrivateAuthority;
import dev.sluice.crypto.jdk.JdkCrypto;
import dev.sluice.store.sqlite.SqliteStores;
import dev.sluice.testkit.CodecContract;
import dev.sluice.testkit.CryptoProviderContract;
import dev.sluice.testkit.HttpTransportContract;
import dev.sluice.testkit.MultiplexedTransportContract;
import dev.sluice.testkit.SinkContract;
import dev.sluice.testkit.SourceContract;
import dev.sluice.testkit.StoreContract;
import dev.sluice.transport.http.Http;
import dev.sluice.transport.quic.QuicTransport;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.io.TempDir;

/** The built-in providers keep the contracts that we ask of other people's. */
class ProviderContractsTest {
  private final Connector files = new FileConnector();
  private final QuicTransport quic = new QuicTransport();
  @TempDir Path folder;

  @AfterEach
  void closeQuic() {
    quic.close();
  }

  @Nested
  class Cbor extends CodecContract {
    @Override
    protected Codec codec() {
      return new CborCodec();
    }
  }

  @Nested
  class Json extends CodecContract {
    @Override
    protected Codec codec() {
      return new JsonCodec();
    }
  }

  @Nested
  class Jdk extends CryptoProviderContract {
    @Override
    protected CryptoProvider provider() {
      return new JdkCrypto();
    }
  }

  @Nested
  class BouncyCastle extends CryptoProviderContract {
    @Override
    protected CryptoProvider provider() {
      return new BouncyCastleCrypto();
    }
  }

  @Nested
  class Sqlite extends StoreContract {
    @Override
    protected Store open(String space) throws IOException {
      return new SqliteStores(new Home(folder))
          .open(Endpoint.parse(StoreProvider.DEFAULT, folder), space);
    }
  }

  @Nested
  class Quic extends MultiplexedTransportContract {
    @Override
    protected MultiplexedTransport transport() {
      return quic;
    }

    @Override
    protected TlsIdentity identity(String authority) throws IOException {
      return new PrivateAuthority().identity(folder.resolve(authority));
    }
  }

  @Nested
  class NettyHttp extends HttpTransportContract {
    private final Http http = new Http();

    @Override
    protected HttpTransport transport() {
      return http;
    }

    @AfterEach
    void close() {
      http.close();
    }
  }

  @Nested
  class FolderSink extends SinkContract {
    @Override
    protected Sink open() throws IOException {
      return files.sink(
          Endpoint.parse("./", folder),
          Options.parse(files.options(), Map.of(), folder),
          Sink.Mode.MANY);
    }

    @Override
    protected Optional<byte[]> committed(String name) throws IOException {
      Path file = folder.resolve(name);
      return Files.exists(file) ? Optional.of(Files.readAllBytes(file)) : Optional.empty();
    }
  }

  @Nested
  class WatchedFolder extends SourceContract {
    @Override
    protected Source open() throws IOException {
      Options options = Options.parse(files.options(), Map.of("settle", "0s"), folder);
      return files.source(Endpoint.parse("./", folder), options, Source.Mode.CONTINUOUS);
    }

    @Override
    protected void offer(byte[] bytes) throws IOException {
      Files.move(Files.write(folder.resolve(".a"), bytes), folder.resolve("a"));
    }

    @Override
    protected boolean isAcknowledged() {
      return Files.exists(folder.resolve("done/a"));
    }
  }
}
