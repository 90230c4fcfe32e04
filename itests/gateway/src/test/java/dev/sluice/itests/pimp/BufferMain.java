package dev.sluice.itests.pimp;

import dev.sluice.api.crypto.Crypto;
import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.plugin.Home;
import dev.sluice.api.store.Store;
import dev.sluice.codec.json.JsonCodec;
import dev.sluice.crypto.bouncycastle.PrivateAuthority;
import dev.sluice.crypto.jdk.JdkCrypto;
import dev.sluice.protocol.pimp.Pimp;
import dev.sluice.protocol.pimp.PimpServer;
import dev.sluice.store.sqlite.SqliteStores;
import dev.sluice.transport.http.Http;
import java.io.IOException;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A buffer from a plain {@code main}, with an echoing trigger. Arguments are {@code KEY=VALUE}. */
public final class BufferMain {
  private BufferMain() {}

  public static void main(String[] arguments) throws IOException {
    Map<String, String> options =
        Stream.of(arguments)
            .map(pair -> pair.split("=", 2))
            .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1]));
    Home home = Home.standard();
    var pimp = new Pimp(new Http(), new JsonCodec(), Crypto.of(new JdkCrypto()));
    Store store = new SqliteStores(home).open(Endpoint.parse("sqlite:", home.folder()), "pimp");
    PimpServer server = pimp.serve(store, new PrivateAuthority().identity(home.keys()), options);
    server.onTrigger("echo", payload -> payload);
    System.err.println("ready on " + server.address());
  }
}
