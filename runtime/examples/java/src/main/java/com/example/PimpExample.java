package com.example;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.crypto.Crypto;
import dev.sluice.api.crypto.TlsIdentity;
import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.plugin.Home;
import dev.sluice.api.store.Store;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.codec.json.JsonCodec;
import dev.sluice.crypto.bouncycastle.PrivateAuthority;
import dev.sluice.crypto.jdk.JdkCrypto;
import dev.sluice.protocol.pimp.Job;
import dev.sluice.protocol.pimp.Pimp;
import dev.sluice.protocol.pimp.PimpClient;
import dev.sluice.protocol.pimp.PimpServer;
import dev.sluice.store.sqlite.SqliteStores;
import dev.sluice.transport.http.Http;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.UUID;

/** Writes a job to a buffer of its own, and polls it back. */
public final class PimpExample {
  private PimpExample() {}

  public static void main(String[] args) throws IOException {
    byte[] bytes = "hello".getBytes(UTF_8);
    String token = UUID.randomUUID().toString();
    var home = new Home(Path.of(""));
    TlsIdentity identity = new PrivateAuthority().identity(home.keys());
    Endpoint embedded = Endpoint.parse("sqlite:", home.folder());
    try (Store store = new SqliteStores(home).open(embedded, "pimp");
        var http = new Http()) {
      var pimp = new Pimp(http, new JsonCodec(), Crypto.of(new JdkCrypto()));
      try (PimpServer server =
          pimp.serve(store, identity, Map.of("token", token, "listen", "127.0.0.1:0"))) {
        PimpClient client =
            pimp.client(server.url(), Map.of("token", token, "ca", identity.authority()));

        Job job = Job.random();
        client.create(job).join();
        client.send(job, ByteStreams.of(Metadata.named("greeting"), bytes));
        ByteStream received = client.receive(job.id()).join();
        ByteStreams.asInputStream(received).transferTo(System.out);
      }
    }
  }
}
