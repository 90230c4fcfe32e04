package dev.sluice.itests.scale;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.store.Batch;
import dev.sluice.api.store.Store;
import dev.sluice.api.store.StoreUnavailableException;
import dev.sluice.api.stream.Async;
import dev.sluice.itests.support.Ports;
import dev.sluice.store.redis.internal.RedisStores;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The store on a Redis that is full, that fails over, and that is a cluster. */
class RedisServersTest extends WithServers {
  private final List<Store> stores = new ArrayList<>();

  @AfterEach
  void closeStores() {
    stores.forEach(Store::close);
  }

  @Test
  void fullRedisDeletesAndSweepsButTakesNothingMore() throws IOException {
    String server = redis("");
    Store store = open(server, "pimp");
    commit(
        store,
        put("a")
            .put("b/1", new byte[9], Batch.NEVER)
            .put("c", new byte[9], Batch.NEVER)
            .put("d", new byte[9], Instant.now().plusSeconds(1)));
    cli(server, "config set maxmemory 1");

    for (Batch growth :
        List.of(
            put("e"), put("e").delete("absent"), new Batch().put("a", new byte[99], Batch.NEVER))) {
      assertThatThrownBy(() -> commit(store, growth)).hasMessageContaining("OOM");
    }
    commit(store, new Batch().delete("a"));
    commit(store, new Batch().deleteAll("b/").put("c", new byte[1], Batch.NEVER));

    await()
        .atMost(Duration.ofMinutes(1))
        .until(() -> cli(server, "hkeys 'sluice:1:{pimp}:values'").equals("c"));
    assertThat(cli(server, "get 'sluice:1:{pimp}:usage'")).isEqualTo("2");
  }

  @Test
  void addressThatMovesToANewPrimaryIsDialledAgain() throws IOException {
    String address = redis("");
    String second = redis("");
    Store store = open(address, "pimp");
    commit(store, put("before"));

    // As when a name is pointed elsewhere: the old primary keeps its connections, as a replica.
    String aside = Ports.freeTcp();
    cli(address, "config set port " + port(aside));
    cli(second, "config set port " + port(address));
    cli(aside, "replicaof 127.0.0.1 " + port(address));

    commit(store, put("after"));
    assertThat(cli(address, "hkeys 'sluice:1:{pimp}:values'")).isEqualTo("after");
  }

  @Test
  void sentinelsLeadToThePrimaryAlsoAfterItHasDied() throws IOException {
    String primary = redis("");
    String replica = redis("--replicaof 127.0.0.1 " + port(primary));
    String sentinel = Ports.freeTcp();
    Store store =
        open(Ports.freeTcp() + "," + sentinel + "?sentinel=main&sentinel-password=word", "pimp");
    assertThatThrownBy(() -> commit(store, put("early")))
        .isInstanceOf(StoreUnavailableException.class);

    eventually(() -> assertThat(cli(primary, "info replication")).contains("state=online"));
    Files.writeString(
        folder.resolve("sentinel.conf"),
        """
        requirepass word
        sentinel monitor main 127.0.0.1 %d 1
        sentinel down-after-milliseconds main 1000
        sentinel failover-timeout main 2000
        """
            .formatted(port(primary)));
    serve(
        sluice,
        sentinel,
        "exec redis-server sentinel.conf --sentinel --bind 127.0.0.1 --port " + port(sentinel));
    commit(store, put("before"));
    eventually(
        () -> {
          assertThat(cli(replica, "hkeys 'sluice:1:{pimp}:values'")).isEqualTo("before");
          assertThat(cli(sentinel, "-a word sentinel replicas main"))
              .contains("master-link-status\nok");
        });

    cli(primary, "shutdown nosave");

    eventually(() -> commit(store, put("after")));
    assertThat(Async.await(store.get("before"))).isPresent();
    assertThat(cli(replica, "hlen 'sluice:1:{pimp}:values'")).isEqualTo("2");
  }

  @Test
  void clusterKeepsEachSpaceOnOneNodeAndIsFollowedWhenThatChanges() throws IOException {
    String bus = Ports.freeTcp();
    String first =
        redis("--cluster-enabled yes --cluster-config-file 1.conf --cluster-port " + port(bus));
    String second =
        redis(
            "--cluster-enabled yes --cluster-config-file 2.conf --cluster-port "
                + port(Ports.freeTcp()));
    int slot = Integer.parseInt(cli(first, "cluster keyslot pimp"));
    cli(first, "cluster addslots " + slot);
    cli(second, "cluster addslotsrange 0 %d %d 16383".formatted(slot - 1, slot + 1));
    cli(second, "cluster meet 127.0.0.1 " + port(first) + " " + port(bus));
    for (String node : List.of(first, second)) {
      eventually(() -> assertThat(cli(node, "cluster info")).contains("cluster_state:ok"));
    }
    Store jobs = open(second + "?cluster", "pimp");
    commit(jobs, put("job"));
    commit(open(first + "?cluster", "claims"), put("claim"));
    assertThat(cli(first, "keys '*'").lines()).hasSize(3).allMatch(key -> key.contains("{pimp}"));
    assertThat(cli(second, "keys '*'").lines())
        .hasSize(3)
        .allMatch(key -> key.contains("{claims}"));

    sh(
        "redis-cli --cluster reshard %s --cluster-from %s --cluster-to %s --cluster-slots 1 --cluster-yes"
            .formatted(first, cli(first, "cluster myid"), cli(second, "cluster myid")));

    assertThat(commit(jobs, put("next").expect("job", new byte[9])))
        .isEqualTo(Store.Outcome.COMMITTED);
    assertThat(cli(second, "hlen 'sluice:1:{pimp}:values'")).isEqualTo("2");
  }

  @Test
  void locationThatCannotWorkIsRefused() {
    for (String location :
        List.of(
            "127.0.0.1:1,127.0.0.1:2",
            "127.0.0.1:1?cluster&sentinel=main",
            "127.0.0.1:1/2?cluster",
            "127.0.0.1:1?sentinel-password=word")) {
      assertThatThrownBy(() -> open(location, "pimp")).isInstanceOf(ConfigurationException.class);
    }
  }

  private String redis(String options) throws IOException {
    String address = Ports.freeTcp();
    serve(
        sluice,
        address,
        "exec redis-server --bind 127.0.0.1 --save '' --repl-diskless-sync-delay 0 --dbfilename %1$d.rdb --port %1$d %2$s"
            .formatted(port(address), options));
    return address;
  }

  private String cli(String server, String command) {
    return sh("redis-cli -h 127.0.0.1 -p " + port(server) + " " + command).strip();
  }

  private Store open(String location, String space) throws IOException {
    Store store = new RedisStores().open(Endpoint.parse("redis://" + location, folder), space);
    stores.add(store);
    return store;
  }

  private static Batch put(String key) {
    return new Batch().put(key, new byte[9], Batch.NEVER);
  }

  private static Store.Outcome commit(Store store, Batch batch) {
    return Async.await(store.commit(batch));
  }

  private static void eventually(ThrowingRunnable check) {
    await()
        .atMost(Duration.ofMinutes(1))
        .ignoreException(StoreUnavailableException.class)
        .untilAsserted(check);
  }
}
