package dev.sluice.protocol.pimp.internal.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.codec.Fields;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.OutageException;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.http.ClientSettings;
import dev.sluice.api.transport.http.HttpHandler;
import dev.sluice.protocol.pimp.Job;
import dev.sluice.protocol.pimp.PimpClient;
import dev.sluice.protocol.pimp.internal.Platform;
import dev.sluice.protocol.pimp.internal.wire.Names;
import dev.sluice.protocol.pimp.internal.wire.Wire;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** A client of one buffer. */
public final class Client implements PimpClient {
  /** Longer than a buffer holds a poll. */
  public static final Duration TIMEOUT = Duration.ofSeconds(30);

  private final Calls calls;
  private final HttpHandler senders;
  private final Wire wire;
  private final String jobs;
  private final Options options;
  private final Optional<String> token;
  private Function<UUID, Optional<Nearby>> nearby = job -> Optional.empty();

  /**
   * A client that reaches its buffer and the senders it triggers through handlers.
   *
   * @param token the buffer's, unless the options name one
   */
  public Client(
      HttpHandler buffer,
      HttpHandler senders,
      Wire wire,
      URI url,
      Options options,
      Optional<String> token) {
    ClientOptions.check(options);
    calls = new Calls(buffer, wire);
    this.senders = senders;
    this.wire = wire;
    this.options = options;
    this.token = options.find(ClientOptions.TOKEN).or(() -> token);
    String path = url.getRawPath().replaceFirst("/$", "");
    jobs = Names.origin(url) + (path.isEmpty() ? "/pimp" : path) + "/";
  }

  /** A client over the network, which trusts the option {@code ca}, or else these and the JDK's. */
  public static Client remote(
      Platform platform, URI url, List<Path> authorities, Options options, Optional<String> token)
      throws IOException {
    Optional<Path> only = options.find(ClientOptions.CA);
    HttpHandler http =
        platform
            .http()
            .client(
                new ClientSettings(
                    only.map(List::of).orElse(authorities), only.isEmpty(), TIMEOUT));
    return new Client(http, http, platform.wire(), ClientOptions.url(url, options), options, token);
  }

  /** Tells a new client that its buffer is in this process. */
  public Client beside(Function<UUID, Nearby> buffer) {
    nearby = buffer.andThen(Optional::of);
    return this;
  }

  @Override
  public CompletableFuture<Void> create(Job job) {
    Fields terms = ClientOptions.terms(job, options);
    return outcome(job, calls.send("PUT", url(job.id()), token, wire.encode(terms), patience()));
  }

  @Override
  public CompletableFuture<Void> send(Job job, ByteStream stream) {
    var sender =
        new Sender(calls, wire, writeUrl(job), job, options, nearby.apply(job.id()), false);
    return sender.write(stream).handle((unused, failure) -> failure).thenCompose(sender::end);
  }

  @Override
  public CompletableFuture<ByteStream> receive(UUID job) {
    return new Poller(calls, wire, url(job), job, options).start();
  }

  @Override
  public CompletableFuture<Void> trigger(URI sender, Job job, String payload) {
    byte[] json = payload.getBytes(UTF_8);
    wire.decode("the payload", json);
    Fields fields =
        new Fields()
            .put("jobId", job.id().toString())
            .put("writeUrl", writeUrl(job).toString())
            .put("writeKey", job.writeKey());
    URI url = ClientOptions.url(sender, options);
    // The buffer's token goes to the buffer's own origin, and to no other sender.
    Optional<String> bearer =
        options
            .find(ClientOptions.TRIGGER_TOKEN)
            .or(() -> token.filter(unused -> jobs.startsWith(Names.origin(url) + "/")));
    return outcome(
        job,
        new Calls(senders, wire)
            .send("POST", url, bearer, wire.encode(fields, "payload", json), patience()));
  }

  @Override
  public CompletableFuture<Void> cancel(Job job) {
    Duration patience = Collections.min(List.of(patience(), Duration.ofSeconds(3)));
    return outcome(
        job,
        calls.send("DELETE", url(job.id()), Optional.of(job.writeKey()), new byte[0], patience));
  }

  /** Where a job is polled. */
  public URI url(UUID job) {
    return URI.create(jobs + job);
  }

  /** A failure, with the job that it befell. */
  static StreamException failure(UUID job, Throwable failure) {
    return Calls.isTransient(failure)
        ? OutageException.at("job " + job, failure)
        : StreamException.in("job " + job, failure);
  }

  private URI writeUrl(Job job) {
    return URI.create(jobs + job.id() + "/chunks");
  }

  private Duration patience() {
    return Duration.ofMillis(options.get(ClientOptions.RETRY));
  }

  private static CompletableFuture<Void> outcome(Job job, CompletableFuture<?> call) {
    return call.thenRun(() -> {})
        .exceptionallyCompose(failure -> failedFuture(failure(job.id(), failure)));
  }
}
