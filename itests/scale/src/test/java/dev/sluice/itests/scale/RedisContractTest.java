package dev.sluice.itests.scale;

import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.store.Store;
import dev.sluice.itests.support.Ports;
import dev.sluice.itests.support.Sluice;
import dev.sluice.store.redis.internal.RedisStores;
import dev.sluice.testkit.StoreContract;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;

@Tag("interop")
class RedisContractTest extends StoreContract {
  private Sluice processes;
  private String address;

  @BeforeEach
  void startRedis(@TempDir Path folder) throws IOException {
    processes = new Sluice(folder);
    address = Ports.freeTcp();
    WithServers.serve(
        processes,
        address,
        "exec redis-server --bind 127.0.0.1 --save '' --port " + WithServers.port(address));
  }

  @AfterEach
  void stopRedis() {
    processes.close();
  }

  @Override
  protected Store open(String space) throws IOException {
    return new RedisStores().open(Endpoint.parse("redis://" + address + "/2", Path.of("")), space);
  }
}
