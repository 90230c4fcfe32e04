package dev.sluice.itests.benchmarks;

import dev.sluice.api.crypto.Crypto;
import dev.sluice.api.crypto.TlsIdentity;
import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.plugin.Home;
import dev.sluice.api.store.Store;
import dev.sluice.api.store.StoreProvider;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.codec.json.JsonCodec;
import dev.sluice.crypto.jdk.JdkCrypto;
import dev.sluice.itests.support.Ports;
import dev.sluice.protocol.pimp.Job;
import dev.sluice.protocol.pimp.Pimp;
import dev.sluice.protocol.pimp.PimpClient;
import dev.sluice.protocol.pimp.PimpServer;
import dev.sluice.store.sqlite.SqliteStores;
import dev.sluice.transport.http.Http;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Map;
import java.util.UUID;

/** wrk, on 32 connections under TLS, asks for a finished job whose reply has about 4 KiB. */
final class Polls {
  private static final int PAYLOAD_BYTES = 2800;

  private Polls() {}

  static double sluice() throws IOException {
    return wrk("", servedJob());
  }

  /** nginx serves a file that holds the same reply. */
  static double nginx() throws IOException {
    Benchmarks.shell("curl -sf --noproxy '*' --cacert keys/ca.pem -o reply.json " + servedJob());
    String address = Ports.freeTcp();
    Files.writeString(
        Benchmarks.SCRATCH.resolve("nginx.conf"),
        """
        daemon off; user %s; worker_processes auto; pid nginx.pid; error_log stderr; events {}
        http {
          access_log off; keepalive_requests 100000000; open_file_cache max=1;
          server { listen %s ssl; ssl_protocols TLSv1.3; ssl_certificate keys/node.pem; ssl_certificate_key keys/node.key; root .; }
        }
        """
            .formatted(System.getProperty("user.name"), address));
    return wrk(
        "nginx -p \"$PWD\" -c nginx.conf & trap \"kill $!\" EXIT; sleep 1;",
        "https://" + address + "/reply.json");
  }

  private static String servedJob() throws IOException {
    TlsIdentity identity = Benchmarks.identity();
    String token = UUID.randomUUID().toString();
    var pimp = new Pimp(new Http(), new JsonCodec(), Crypto.of(new JdkCrypto()));
    Store store =
        new SqliteStores(new Home(Benchmarks.SCRATCH))
            .open(Endpoint.parse(StoreProvider.DEFAULT, Benchmarks.SCRATCH), "pimp");
    PimpServer server =
        pimp.serve(store, identity, Map.of("token", token, "listen", "127.0.0.1:0"));
    PimpClient client =
        pimp.client(server.url(), Map.of("token", token, "ca", identity.authority()));
    Job job = Job.random();
    client.create(job).join();
    client.send(job, ByteStreams.of(Metadata.named("job"), Entities.payload(PAYLOAD_BYTES))).join();
    return server.url() + "/pimp/" + job.id();
  }

  private static double wrk(String before, String url) {
    String report =
        Benchmarks.shell(
            before + "wrk -t1 -c32 -d12 " + url + " >/dev/null; wrk -t1 -c32 -d5 " + url);
    if (report.contains("Non-2xx") || report.contains("Socket errors")) {
      throw new IllegalStateException(report);
    }
    return Double.parseDouble(report.replaceFirst("(?s).*Requests/sec: *(\\S+).*", "$1"));
  }
}
