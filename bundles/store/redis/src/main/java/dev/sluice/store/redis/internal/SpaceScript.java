package dev.sluice.store.redis.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.store.StoreUnavailableException;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.thread.Daemons;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import redis.clients.jedis.ConnectionPoolConfig;
import redis.clients.jedis.UnifiedJedis;
import redis.clients.jedis.exceptions.JedisConnectionException;
import redis.clients.jedis.exceptions.JedisException;
import redis.clients.jedis.exceptions.JedisMovedDataException;
import redis.clients.jedis.exceptions.JedisNoScriptException;

/** Runs the script on one space's keys, from a bounded number of threads with a bounded queue. */
final class SpaceScript implements AutoCloseable {
  /** The version of the layout is part of each key's name. */
  private static final String PREFIX = "sluice:1:";

  private static final int CONNECTIONS = 16;
  private static final int MAX_WAITING = 4096;

  private final Servers servers;
  private final List<byte[]> keys;
  private final byte[] script;
  private final ThreadPoolExecutor threads =
      new ThreadPoolExecutor(
          CONNECTIONS,
          CONNECTIONS,
          10,
          TimeUnit.SECONDS,
          new LinkedBlockingQueue<>(MAX_WAITING),
          task -> Daemons.of("redis", task));
  private volatile byte @Nullable [] digest;
  private volatile long failedAt;
  private @Nullable UnifiedJedis client;

  SpaceScript(Servers servers, String space) throws IOException {
    this.servers = servers;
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
    try {
      try {
        return attempt(arguments, queuedAt);
      } catch (JedisException e) {
        if (!isMisdirected(e)) {
          throw e;
        }
        return attempt(arguments, queuedAt);
      }
    } catch (JedisException e) {
      throw unavailable(StreamException.describe(e), e);
    }
  }

  private @Nullable Object attempt(List<byte[]> arguments, long queuedAt) {
    UnifiedJedis redis = connect(queuedAt);
    try {
      try {
        return redis.evalsha(digest == null ? load(redis) : digest, keys, arguments);
      } catch (JedisNoScriptException restarted) {
        return redis.evalsha(load(redis), keys, arguments);
      }
    } catch (JedisException e) {
      boolean lost = causes(e).anyMatch(JedisConnectionException.class::isInstance);
      if (lost) {
        failedAt = System.nanoTime();
      }
      if (lost || isMisdirected(e)) {
        disconnect(redis);
      }
      throw e;
    }
  }

  private synchronized UnifiedJedis connect(long queuedAt) {
    // Those that queued behind a call that timed out would each wait as long again.
    if (failedAt != 0 && failedAt - queuedAt > 0) {
      throw unavailable("it has just failed to answer", null);
    }
    if (client == null) {
      var pool = new ConnectionPoolConfig();
      pool.setMaxTotal(CONNECTIONS);
      pool.setMaxIdle(CONNECTIONS);
      pool.setJmxEnabled(false);
      try {
        client = servers.connect(pool);
      } catch (JedisException e) {
        failedAt = System.nanoTime();
        throw e;
      }
    }
    return client;
  }

  /** The next call looks the primary up again. Calls that are under way keep their connections. */
  private synchronized void disconnect(@Nullable UnifiedJedis stale) {
    if (stale != null && stale.equals(client)) {
      client = null;
      stale.close();
    }
  }

  /** Whether the server is no longer the one for our keys, and has therefore changed nothing. */
  private static boolean isMisdirected(JedisException failure) {
    return causes(failure)
        .anyMatch(
            cause ->
                cause instanceof JedisMovedDataException
                    || String.valueOf(cause.getMessage()).startsWith("READONLY"));
  }

  /** The client of a cluster wraps what a node has said. */
  private static Stream<Throwable> causes(Throwable failure) {
    return Stream.concat(
        Stream.iterate(failure, Objects::nonNull, Throwable::getCause),
        Stream.of(failure.getSuppressed()));
  }

  private byte[] load(UnifiedJedis redis) {
    byte[] loaded = redis.scriptLoad(script, keys.get(0));
    digest = loaded;
    return loaded;
  }

  private StoreUnavailableException unavailable(String reason, @Nullable Throwable cause) {
    return new StoreUnavailableException(
        "Redis at " + servers + " is unavailable: " + reason, cause);
  }

  @Override
  public void close() {
    Daemons.stop(threads, Duration.ofSeconds(10));
    synchronized (this) {
      disconnect(client);
    }
  }
}
