package dev.sluice.protocol.pimp.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.codec.CodecException;
import dev.sluice.api.crypto.TlsIdentity;
import dev.sluice.api.endpoint.Connector;
import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Home;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.Attribute;
import dev.sluice.kit.plugin.DescribedPlugin;
import dev.sluice.protocol.pimp.internal.client.Client;
import dev.sluice.protocol.pimp.internal.client.ClientOptions;
import dev.sluice.protocol.pimp.internal.wire.Names;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** The endpoints {@code pimp://HOST:PORT/JOB} and {@code pimp:NAME}. */
@Component
public final class PimpConnector extends DescribedPlugin implements Connector {
  private static final String TOKEN_VARIABLE = "PIMP_TOKEN";
  private static final String KEY_VARIABLE = "PIMP_WRITE_KEY";

  private final Platform platform;
  private final Routes routes;
  private final Home home;

  @Activate
  public PimpConnector(
      @Reference Services services, @Reference Routes routes, @Reference Home home) {
    super(
        "pimp",
        "A job in a PIMP buffer, or a request to this gateway and its reply",
        "sluice pipe pimp://127.0.0.1:8443/$JOB answer.txt",
        EndpointOptions.ALL);
    platform = services.platform();
    this.routes = routes;
    this.home = home;
  }

  @Override
  public void check(Endpoint endpoint, Options options) {
    Target.of(endpoint, options);
    ClientOptions.check(options);
    try {
      options.find(EndpointOptions.TRIGGER).ifPresent(sender -> ClientOptions.url(sender, options));
    } catch (IllegalArgumentException e) {
      throw new ConfigurationException(
          "trigger: " + e.getMessage() + ", or tls=false", EndpointOptions.TRIGGER.key());
    }
    for (Option<String> json : List.of(EndpointOptions.PAYLOAD, ClientOptions.META)) {
      try {
        options
            .find(json)
            .ifPresent(text -> platform.wire().decode(json.key(), text.getBytes(UTF_8)));
      } catch (CodecException e) {
        throw new ConfigurationException(StreamException.describe(e), json.key());
      }
    }
  }

  @Override
  public Source source(Endpoint endpoint, Options options, Source.Mode mode) throws IOException {
    check(endpoint, options);
    Target target = Target.of(endpoint, options);
    boolean triggers = options.find(EndpointOptions.TRIGGER).isPresent();
    if (target.buffer().isEmpty() && mode == Source.Mode.ONCE) {
      routes.server(endpoint);
    }
    if (target.job().isEmpty() && !triggers) {
      if (target.buffer().isPresent()) {
        throw new ConfigurationException(
            endpoint + " names no job; add /JOB, or trigger=URL to start one");
      }
      return new TriggerSource(routes, target.name(), options);
    }
    Optional<String> key = key(target, options);
    if (triggers) {
      requireCredentials(endpoint, target, options);
    }
    if (options.get(EndpointOptions.CANCEL) && !triggers) {
      // A buffer takes its token in place of the key.
      key = key.or(() -> token(options));
      if (key.isEmpty()) {
        throw new ConfigurationException(
            "cancel needs token= or key=", EndpointOptions.CANCEL.key());
      }
    }
    return new JobSource(
        buffer(endpoint, target, options), target.job().orElseGet(UUID::randomUUID), key, options);
  }

  @Override
  public Sink sink(Endpoint endpoint, Options options, Sink.Mode mode) throws IOException {
    check(endpoint, options);
    Target target = Target.of(endpoint, options);
    requireCredentials(endpoint, target, options);
    var jobs =
        new JobSink(routes, buffer(endpoint, target, options), target.job(), key(target, options));
    if (target.buffer().isPresent() || target.job().isPresent()) {
      return jobs;
    }
    return stream -> {
      String reference = Attribute.REPLY.of(stream.metadata()).orElse(null);
      return reference == null ? jobs.write(stream) : reply(reference, stream, options);
    };
  }

  private CompletableFuture<Void> reply(String reference, ByteStream stream, Options options) {
    Optional<Reply> reply = routes.reply(reference);
    if (reply.isEmpty()) {
      var late =
          new StreamException(
              stream.metadata().name() + " answers a trigger that is not under way here");
      stream.cancel(late);
      return failedFuture(late);
    }
    return reply.get().write(stream, options);
  }

  private Supplier<Client> buffer(Endpoint endpoint, Target target, Options options)
      throws IOException {
    if (target.buffer().isEmpty()) {
      return () -> routes.server(endpoint).client(options);
    }
    List<Path> own =
        Stream.of(TlsIdentity.in(home.keys()).authority()).filter(Files::exists).toList();
    Client client = Client.remote(platform, target.buffer().get(), own, options, token(options));
    return () -> client;
  }

  private static void requireCredentials(Endpoint endpoint, Target target, Options options) {
    if (target.buffer().isPresent() && key(target, options).isEmpty() && token(options).isEmpty()) {
      throw new ConfigurationException(
          "%s needs the buffer's token (token= or %s), or the key of a job that exists (key= or %s)"
              .formatted(endpoint, TOKEN_VARIABLE, KEY_VARIABLE));
    }
  }

  private static Optional<String> token(Options options) {
    return options.find(ClientOptions.TOKEN).or(() -> environment(TOKEN_VARIABLE));
  }

  private static Optional<String> key(Target target, Options options) {
    return options
        .find(EndpointOptions.KEY)
        .or(() -> target.job().flatMap(job -> environment(KEY_VARIABLE)));
  }

  private static Optional<String> environment(String variable) {
    try {
      return Optional.ofNullable(System.getenv(variable))
          .map(String::strip)
          .filter(text -> !text.isEmpty())
          .map(Names::secret);
    } catch (IllegalArgumentException e) {
      throw new ConfigurationException(variable + " does not fit: " + e.getMessage());
    }
  }
}
