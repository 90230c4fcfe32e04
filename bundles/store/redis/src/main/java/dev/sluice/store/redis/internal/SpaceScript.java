package dev.sluice.store.redis.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.store.StoreUnavailableException;
import dev.sluice.api.stream.StreamException;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import redis.clients.jedis.ConnectionPoolConfig;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.JedisClientConfig;
import redis.clients.jedis.RedisClient;
import redis.clients.jedis.exceptions.JedisConnectionException;
import redis.clients.jedis.exceptions.JedisException;
import redis.clients.jedis.exceptions.JedisNoScriptException;

/** Runs the script on one space's keys, from a bounded number of threads with a bounded queue. */
final class SpaceScript implements AutoCloseable {
  /** The version of the layout is part of each key's name. */
  private static final String PREFIX = "sluice:1:";

  private static final int CONNECTIONS = 16;
  private static final int MAX_WAITING = 4096;

  private final HostAndPort address;
  private final RedisClient redis;
  private final List<byte[]> keys;
  private final byte[] script;
  private final ThreadPoolExecutor threads =
      new ThreadPoolExecutor(
          CONNECTIONS,
          CONNECTIONS,
          10,
          TimeUnit.SECONDS,
          new LinkedBlockingQueue<>(MAX_WAITING),
          SpaceScript::newThread);
  private volatile byte @Nullable [] digest;
  private volatile long failedAt;

  SpaceScript(HostAndPort address, JedisClientConfig config, String space) throws IOException {
    var pool = new ConnectionPoolConfig();
    pool.setMaxTotal(CONNECTIONS);
    pool.setMaxIdle(CONNECTIONS);
    pool.setJmxEnabled(false);
    this.address = address;
    this.redis =
        RedisClient.builder().hostAndPort(address).clientConfig(config).poolConfig(pool).build();
    this.keys =
        Stream.of("values", "order", "expiry", "usage")
            .map(part -> (PREFIX + "{" + space + "}:" + part).getBytes(UTF_8))
            .toList();
    try (InputStream in = requireNonNull(SpaceScript.class.getResourceAsStream("space.lua"))) {
      this.script = in.readAllBytes();
    }
    threads.allowCoreThreadTimeOut(true);
  }

  /** Each argument is bytes, or else written as text. */
  CompletableFuture<Optional<Object>> run(List<?> arguments) {
    List<byte[]> bytes =
        arguments.stream()
            .map(value -> value instanceof byte[] raw ? raw : value.toString().getBytes(UTF_8))
            .toList();
    long queuedAt = System.nanoTime();
    try {
      return CompletableFuture.supplyAsync(
          () -> Optional.ofNullable(call(bytes, queuedAt)), threads);
    } catch (RejectedExecutionException e) {
      return failedFuture(unavailable("it is closed, or too many calls are waiting", e));
    }
  }

  private @Nullable Object call(List<byte[]> arguments, long queuedAt) {
    // Those that queued behind a call that timed out would each wait as long again.
    if (failedAt != 0 && failedAt - queuedAt > 0) {
      throw unavailable("it has just failed to answer", null);
    }
    try {
      try {
        return redis.evalsha(digest == null ? load() : digest, keys, arguments);
      } catch (JedisNoScriptException restarted) {
        return redis.evalsha(load(), keys, arguments);
      }
    } catch (JedisException e) {
      if (e instanceof JedisConnectionException) {
        failedAt = System.nanoTime();
        redis.getPool().clear();
      }
      throw unavailable(StreamException.describe(e), e);
    }
  }

  private byte[] load() {
    byte[] loaded = redis.scriptLoad(script, keys.get(0));
    digest = loaded;
    return loaded;
  }

  private StoreUnavailableException unavailable(String reason, @Nullable Throwable cause) {
    return new StoreUnavailableException(
        "Redis at " + address + " is unavailable: " + reason, cause);
  }

  @Override
  public void close() {
    threads.shutdown();
    try (redis) {
      threads.awaitTermination(10, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private static Thread newThread(Runnable task) {
    var thread = new Thread(task, "sluice-redis");
    thread.setDaemon(true);
    return thread;
  }
}
