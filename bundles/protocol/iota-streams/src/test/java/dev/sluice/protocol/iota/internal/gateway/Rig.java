package dev.sluice.protocol.iota.internal.gateway;

import dev.sluice.api.plugin.Counters;
import dev.sluice.api.plugin.Home;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.plugin.Service;
import dev.sluice.codec.json.JsonCodec;
import dev.sluice.crypto.bouncycastle.LightweightCrypto;
import dev.sluice.crypto.jdk.JdkCrypto;
import dev.sluice.crypto.jdk.KeccakCrypto;
import dev.sluice.protocol.iota.Author;
import dev.sluice.protocol.iota.Branching;
import dev.sluice.protocol.iota.Seed;
import dev.sluice.protocol.iota.Transport;
import dev.sluice.store.sqlite.SqliteStores;
import dev.sluice.transport.http.Http;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A running service in a home of its own. */
final class Rig implements AutoCloseable {
  final Http http = new Http();
  final Counters counters = new Counters();
  final Services services;
  final Service node;
  final Path folder;

  Rig(Path folder, Map<String, String> keys) throws IOException {
    this.folder = folder;
    var home = new Home(folder);
    services = new Services(http, home);
    services.json = new JsonCodec();
    services.providers = List.of(new JdkCrypto(), new KeccakCrypto(), new LightweightCrypto());
    services.stores = List.of(new SqliteStores(home));
    var service = new IotaService(services, http, counters);
    var all = new HashMap<>(Map.of("listen", "127.0.0.1:0"));
    all.putAll(keys);
    node = service.start(Options.parse(service.options(), all, folder));
  }

  String url() {
    return "http://" + node.address();
  }

  Author channel(Transport transport) throws IOException {
    Author author = services.iota().create(transport, seed("author"), Branching.MULTI_BRANCH);
    author.accept(
        services.iota().subscriber(transport, seed("alice"), author.announcement()).subscribe());
    return author;
  }

  Seed seed(String name) throws IOException {
    return Seed.read(Files.writeString(folder.resolve(name), name));
  }

  @Override
  public void close() {
    node.close();
    http.close();
  }
}
