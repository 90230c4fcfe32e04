package dev.sluice.engine.internal.gateway;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.codec.Deflate;
import dev.sluice.api.codec.TextDecoder;
import dev.sluice.api.crypto.Algorithm;
import dev.sluice.api.crypto.CertificateAuthority;
import dev.sluice.api.crypto.CryptoProvider;
import dev.sluice.api.crypto.Curve25519;
import dev.sluice.api.crypto.Keccak;
import dev.sluice.api.crypto.Ristretto255;
import dev.sluice.api.endpoint.Connector;
import dev.sluice.api.gateway.Status.PluginStatus;
import dev.sluice.api.plugin.Plugin;
import dev.sluice.api.plugin.ServiceProvider;
import dev.sluice.api.step.Step;
import dev.sluice.api.store.StoreProvider;
import dev.sluice.api.transport.bytes.SerialTransport;
import dev.sluice.api.transport.bytes.SocketTransport;
import dev.sluice.api.transport.http.HttpTransport;
import dev.sluice.api.transport.message.MessageTransport;
import dev.sluice.api.transport.multiplexed.MultiplexedTransport;
import java.security.MessageDigest;
import java.security.Signature;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.crypto.Cipher;
import javax.crypto.Mac;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.framework.ServiceReference;

/** Lists the installed plug-ins by name, and for each name the one that serves before the rest. */
final class Inventory implements Supplier<List<PluginStatus>> {
  /** The name of a provider that offers nothing that Sluice asks for. */
  static final String UNUSED = "unused";

  /** A provider cannot list its algorithms, so it is asked for those that the protocols use. */
  private static final List<Algorithm<?>> ALGORITHMS =
      List.of(
          Algorithm.SHA_256,
          new Algorithm<>("SHA-512", MessageDigest.class),
          new Algorithm<>("BLAKE2B-256", MessageDigest.class),
          new Algorithm<>("HmacSHA256", Mac.class),
          new Algorithm<>("Ed25519", Signature.class),
          new Algorithm<>("AES/GCM/NoPadding", Cipher.class),
          new Algorithm<>("AES/CBC/PKCS5Padding", Cipher.class),
          new Algorithm<>("AES/CTR/NoPadding", Cipher.class),
          Curve25519.ALGORITHM,
          Keccak.ALGORITHM,
          Ristretto255.ALGORITHM);

  /** A type of service, and the names under which one of them competes with the others. */
  private record Kind(
      String word, Class<?> type, Function<ServiceReference<?>, List<String>> names) {
    /** The engine takes the newest among equals, and Declarative Services the oldest. */
    Comparator<ServiceReference<?>> bestFirst() {
      Comparator<ServiceReference<?>> byAge = Comparator.comparing(Inventory::id);
      return Comparator.<ServiceReference<?>>comparingInt(Inventory::ranking)
          .reversed()
          .thenComparing(Plugin.class.isAssignableFrom(type) ? byAge.reversed() : byAge);
    }
  }

  private final BundleContext context;

  /** Asking may be slow, and the answer stays. */
  private final Map<ServiceReference<?>, Map<Class<?>, List<String>>> answers =
      new ConcurrentHashMap<>();

  private final List<Kind> kinds =
      List.of(
          asking("step", Step.class, step -> List.of(step.name())),
          asking("scheme", Connector.class, connector -> List.of(connector.name())),
          asking("service", ServiceProvider.class, provider -> List.of(provider.name())),
          asking("store", StoreProvider.class, provider -> List.of(provider.scheme())),
          asking("crypto", CryptoProvider.class, Inventory::algorithms),
          asking("transport", MessageTransport.class, Inventory::roles),
          new Kind("codec", Codec.class, Inventory::format),
          single("codec", Deflate.class, "deflate"),
          single("codec", TextDecoder.class, "text"),
          single("crypto", CertificateAuthority.class, "authority"),
          single("transport", MultiplexedTransport.class, "quic"),
          single("transport", HttpTransport.class, "http"),
          single("transport", SocketTransport.class, "socket"),
          single("transport", SerialTransport.class, "serial"));

  Inventory(BundleContext context) {
    this.context = context;
  }

  @Override
  public List<PluginStatus> get() {
    answers.keySet().removeIf(service -> service.getBundle() == null);
    var all = new ArrayList<PluginStatus>();
    for (Kind kind : kinds) {
      var taken = new HashSet<>(Set.of(UNUSED));
      for (ServiceReference<?> service : services(kind)) {
        Bundle bundle = service.getBundle();
        for (String name : bundle == null ? List.<String>of() : kind.names().apply(service)) {
          all.add(status(kind, name, requireNonNull(bundle), taken.add(name)));
        }
      }
    }
    // The sort is stable, and a bundle does not shadow itself.
    var listed = new HashSet<List<String>>();
    return all.stream()
        .filter(it -> listed.add(List.of(it.kind(), it.name(), it.bundle(), it.version())))
        .sorted(Comparator.comparing(PluginStatus::kind).thenComparing(PluginStatus::name))
        .toList();
  }

  private List<ServiceReference<?>> services(Kind kind) {
    try {
      return Stream.ofNullable(context.getServiceReferences(kind.type().getName(), null))
          .flatMap(Stream::of)
          .sorted(kind.bestFirst())
          .toList();
    } catch (InvalidSyntaxException e) {
      throw new IllegalStateException(e);
    }
  }

  private <T> Kind asking(String word, Class<T> type, Function<T, List<String>> question) {
    return new Kind(word, type, service -> ask(service, type, question));
  }

  private <T> List<String> ask(
      ServiceReference<?> service, Class<T> type, Function<T, List<String>> question) {
    var known = answers.computeIfAbsent(service, unused -> new ConcurrentHashMap<>());
    if (!known.containsKey(type)) {
      Object made = context.getService(service);
      if (made != null) {
        try {
          known.put(type, question.apply(type.cast(made)));
        } catch (RuntimeException | LinkageError broken) {
          return List.of(UNUSED);
        } finally {
          context.ungetService(service);
        }
      }
    }
    return known.getOrDefault(type, List.of());
  }

  private static Kind single(String word, Class<?> type, String name) {
    return new Kind(word, type, service -> List.of(name));
  }

  private static List<String> format(ServiceReference<?> codec) {
    return List.of(codec.getProperty(Codec.FORMAT) instanceof String format ? format : UNUSED);
  }

  private static List<String> algorithms(CryptoProvider provider) {
    List<String> offered =
        ALGORITHMS.stream()
            .filter(it -> provider.find(it).isPresent())
            .map(Algorithm::name)
            .toList();
    return offered.isEmpty() ? List.of(UNUSED) : offered;
  }

  /** Any transport of messages can subscribe over plain TCP. The rest takes every ability. */
  private static List<String> roles(MessageTransport transport) {
    return Stream.of(MessageTransport.Ability.values()).allMatch(transport::can)
        ? List.of("zeromq", "zeromq-subscriber")
        : List.of("zeromq-subscriber");
  }

  private static int ranking(ServiceReference<?> service) {
    return service.getProperty(Constants.SERVICE_RANKING) instanceof Integer ranking ? ranking : 0;
  }

  private static long id(ServiceReference<?> service) {
    return (Long) service.getProperty(Constants.SERVICE_ID);
  }

  private static PluginStatus status(Kind kind, String name, Bundle bundle, boolean serves) {
    return new PluginStatus(
        kind.word(),
        name,
        String.valueOf(bundle.getSymbolicName()),
        bundle.getVersion().toString(),
        serves);
  }
}
