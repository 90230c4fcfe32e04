package dev.sluice.itests.benchmarks;

import dev.sluice.api.transport.HostPort;
import dev.sluice.itests.support.Ports;
import dev.sluice.itests.support.Sluice;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.UUID;

/**
 * How long a token takes from a model server to a client: through {@code /run} and each store, and
 * through nginx, which stores nothing. {@code STREAMS} and {@code DURATION} vary it.
 */
final class RunLatency {
  private static final int STREAMS = Integer.parseInt(setting("STREAMS", "1000"));
  private static final int SECONDS = Integer.parseInt(setting("DURATION", "20"));

  private RunLatency() {}

  static String measure() throws IOException {
    return "%d streams of 20 tokens a second: SQLite %s; a tenth as many %s; Redis %s; nginx %s"
        .formatted(
            STREAMS, sluice("sqlite:", STREAMS), sluice("sqlite:", STREAMS / 10), redis(), nginx());
  }

  /** Like SQLite, it has a token on disk before it says so. */
  private static String redis() throws IOException {
    String address = Ports.freeTcp();
    try (var processes = new Sluice(Files.createTempDirectory(Benchmarks.SCRATCH, "redis"))) {
      processes
          .shell(
              "exec redis-server --bind 127.0.0.1 --port %d --appendonly yes --appendfsync always >&2"
                  .formatted(HostPort.parse(address).port()))
          .awaitMessage("Ready to accept");
      return sluice("redis://" + address, STREAMS);
    }
  }

  private static String sluice(String store, int streams) throws IOException {
    Path folder = Files.createTempDirectory(Benchmarks.SCRATCH, "run");
    String address = Ports.freeTcp();
    String token = UUID.randomUUID().toString();
    try (var load = new TokenLoad();
        var processes =
            new Sluice(folder).env("SLUICE_JAVA_OPTS", setting("SLUICE_JAVA_OPTS", ""))) {
      Files.writeString(
          folder.resolve("sluice.yaml"),
          """
          services:
            pimp: {listen: "%s", token: "%s", tls: false, store: "%s"}
          routes:
            chat: {from: "pimp:chat", steps: ["http:http://%s/,end=[DONE]"], to: "pimp:reply"}
          """
              .formatted(address, token, store, load.modelAddress()));
      processes.start("run", "sluice.yaml").awaitMessage("gateway ready");
      return load.measure(address, token, streams, SECONDS);
    }
  }

  private static String nginx() throws IOException {
    Path folder = Files.createTempDirectory(Benchmarks.SCRATCH, "nginx");
    String address = Ports.freeTcp();
    try (var load = new TokenLoad();
        var processes = new Sluice(folder)) {
      Files.writeString(
          folder.resolve("nginx.conf"),
          """
          daemon off; user %s; worker_processes auto; worker_rlimit_nofile 16384;
          pid nginx.pid; error_log stderr;
          events { worker_connections 8192; }
          http {
            access_log off; proxy_buffering off; proxy_http_version 1.1;
            server { listen %s; location / { proxy_pass http://%s; } }
          }
          """
              .formatted(System.getProperty("user.name"), address, load.modelAddress()));
      processes
          .shell("exec nginx -p \"$PWD\" -c nginx.conf")
          .awaitThat(() -> Files.exists(folder.resolve("nginx.pid")));
      return load.measure(address, "none", STREAMS, SECONDS);
    }
  }

  private static String setting(String variable, String usual) {
    return System.getenv().getOrDefault(variable, usual);
  }
}
