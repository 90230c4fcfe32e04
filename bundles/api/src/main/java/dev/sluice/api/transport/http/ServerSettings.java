package dev.sluice.api.transport.http;

import dev.sluice.api.crypto.TlsIdentity;
import dev.sluice.api.plugin.Counters;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * What a listener allows.
 *
 * @param tls the certificate and key to serve with, or none for plain HTTP
 * @param timeout how long a client may take to send a request's headers, and to send or take each
 *     further piece of a body
 * @param maxConnections how many may be open at once; further ones are closed
 * @param onRefusal told of each refusal that no handler sees, by a fixed word to count it under
 * @param idle how long a connection that has been served may take to bring its next request
 */
public record ServerSettings(
    Optional<TlsIdentity> tls,
    Duration timeout,
    int maxConnections,
    Consumer<String> onRefusal,
    Duration idle) {

  /** Settings whose connections may be idle for one timeout. */
  public ServerSettings(
      Optional<TlsIdentity> tls, Duration timeout, int maxConnections, Consumer<String> onRefusal) {
    this(tls, timeout, maxConnections, onRefusal, timeout);
  }

  /** Plain HTTP, 30 seconds and 4,096 connections. */
  public static ServerSettings plain() {
    return new ServerSettings(Optional.empty(), Duration.ofSeconds(30), 4096, reason -> {});
  }

  public ServerSettings withTls(TlsIdentity identity) {
    return new ServerSettings(Optional.of(identity), timeout, maxConnections, onRefusal, idle);
  }

  /** Sets {@link #idle} to the timeout as well. */
  public ServerSettings withLimits(Duration timeout, int maxConnections) {
    return new ServerSettings(tls, timeout, maxConnections, onRefusal);
  }

  public ServerSettings withIdle(Duration idle) {
    return new ServerSettings(tls, timeout, maxConnections, onRefusal, idle);
  }

  /** Counts refusals as {@code PREFIX.slow}, {@code .malformed}, {@code .tls} and {@code .busy}. */
  public ServerSettings counting(Counters counters, String prefix) {
    return new ServerSettings(
        tls, timeout, maxConnections, reason -> counters.increment(prefix + "." + reason), idle);
  }
}
