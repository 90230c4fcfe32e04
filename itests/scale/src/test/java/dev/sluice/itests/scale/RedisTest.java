package dev.sluice.itests.scale;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.support.Ports;
import dev.sluice.itests.support.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Two gateways on one Redis, with TLS and a password. */
class RedisTest extends WithServers {
  private final List<String> pimp = new ArrayList<>();
  private final List<String> pipestream = new ArrayList<>();
  private String address;
  private Run redis;

  @BeforeEach
  void startAll() throws IOException {
    run("keys").expectExit(0);
    address = Ports.freeTcp();
    startRedis();
    sluice
        .env("PIMP_TOKEN", "0123456789abcdef0123456789abcdef")
        .env("STORE", "rediss://:p%40ss@" + address + "?ca=home/keys/ca.pem");
    for (int i = 0; i < 2; i++) {
      pimp.add(Ports.freeTcp());
      pipestream.add(Ports.freeUdp());
      gateway(
          i + ".yaml",
          """
          services:
            pimp: {listen: "%s", token: "${PIMP_TOKEN}", store: "${STORE}"}
            pipestream: {listen: "%s", worker: true, store: "${STORE}", steps: {gate: "test -e open && echo ran >> runs && cat"}}
          """
              .formatted(pimp.get(i), pipestream.get(i)));
    }
    Files.writeString(folder.resolve("in"), "text\n");
  }

  private void startRedis() {
    String tls =
        " --port 0 --tls-cert-file home/keys/node.pem --tls-key-file home/keys/node.key --tls-auth-clients no --tls-port ";
    redis =
        serve(
            sluice,
            address,
            "exec redis-server --bind 127.0.0.1 --requirepass p@ss --appendonly yes --appendfsync always"
                + tls
                + port(address));
  }

  @Test
  void jobWrittenThroughOneGatewayIsReadThroughTheOtherAlsoAfterAnOutage() {
    UUID job = UUID.randomUUID();
    run("pipe in pimp://" + pimp.get(0) + "/" + job).expectExit(0);
    String poll =
        "curl -s --noproxy '*' -o /dev/null -w '%{http_code}' --cacert home/keys/ca.pem https://"
            + pimp.get(1)
            + "/pimp/"
            + job;
    redis.kill();
    assertThat(sh(poll)).isEqualTo("503");
    startRedis();
    redis.awaitThat(() -> sh(poll).equals("200"));
    assertThat(run("pipe pimp://" + pimp.get(1) + "/" + job + " -").expectExit(0).output())
        .isEqualTo("text\n");
  }

  @Test
  void oneOfFiftyRedemptionsAcrossBothGatewaysWins() throws IOException {
    String deferred =
        run("pipe in split:lines gate join out --defer --workers " + pipestream.get(0))
            .expectExit(1)
            .messages();
    String claim = deferred.replaceFirst("(?s).*/claims/(\\w+).*", "$1");
    Files.createFile(folder.resolve("open"));
    // The routes of one file start together, and each redeems over a connection of its own.
    String routes =
        IntStream.range(0, 50)
            .mapToObj(
                i ->
                    "  r%d: {from: \"pipestream://%s/claims/%s\", to: won-%d}\n"
                        .formatted(i, pipestream.get(i % 2), claim, i))
            .collect(Collectors.joining("", "routes:\n", ""));
    Run rivals = gateway("rivals.yaml", routes);
    rivals.awaitThat(
        () ->
            rivals.messages().lines().filter(line -> line.contains("redeemed already")).count()
                == 49);
    rivals.awaitThat(() -> sh("cat won-* 2>/dev/null; true").equals("text\n"));
    assertThat(folder.resolve("runs")).hasContent("ran");
  }
}
