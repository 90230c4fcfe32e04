package dev.sluice.protocol.hyprstream.internal.proxy;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.transport.message.MessageAddress;
import dev.sluice.api.transport.message.MessageTransport;
import dev.sluice.protocol.hyprstream.internal.Transports;
import dev.sluice.protocol.hyprstream.internal.wire.Keys;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/** The keys of a proxy. */
public final class ProxyOptions {
  public static final Option<MessageAddress> PUBLISHERS =
      Option.of(
              "publishers",
              "where publishers connect; ipc://PATH is a Unix socket of mode 0600",
              MessageAddress::parse)
          .orElse("tcp://127.0.0.1:5555");
  public static final Option<MessageAddress> SUBSCRIBERS =
      Option.of("subscribers", "where subscribers connect", MessageAddress::parse)
          .orElse("tcp://127.0.0.1:5556");
  static final Option<MessageAddress> RESUMES =
      Option.of(
              "resumes",
              "an address that takes only resumes, for clients that cannot reach publishers",
              MessageAddress::parse)
          .optional();
  static final Option<List<String>> SIGNERS =
      Option.list(
          "trusted-signers", "the Ed25519 keys that may register, besides this node's", Keys::hex);
  static final Option<Boolean> REQUIRE_CLAIMS =
      Option.flag("require-claims", "whether a registration without claims is refused")
          .orElse("true");
  static final Option<List<String>> CURVE_CLIENTS =
      Option.list("curve-clients", "turns CURVE on for TCP, and admits these keys", Keys::curve);
  public static final Option<Path> CURVE_KEY =
      Option.path("curve-key", "a file with the CURVE secret key; default: the home's").optional();
  static final Option<Integer> MAX_PENDING =
      Option.integer("max-pending", "the most messages kept for a topic", 1, 10_000_000)
          .orElse("1000");
  static final Option<Duration> MESSAGE_TTL =
      Option.period("message-ttl", "how long a message is kept").orElse("30s");
  static final Option<Duration> COMPACT_INTERVAL =
      Option.period("compact-interval", "how often what has expired is freed").orElse("5s");
  static final Option<Duration> MAX_LIFETIME =
      Option.period("max-lifetime", "the longest that one registration holds").orElse("1h");
  static final Option<Long> QUOTA =
      Option.size("quota", "the most that all kept messages may take").orElse("192MiB");
  static final Option<Long> TOPIC_QUOTA =
      Option.size("topic-quota", "the most that one topic's may take").orElse("16MiB");
  static final Option<Long> MAX_MESSAGE =
      Option.size("max-message", "the largest message; a peer that sends more is dropped")
          .orElse("4MiB");
  static final Option<Integer> MAX_TOPICS =
      Option.integer(
              "max-topics", "the most registered topics, and the most subscriptions", 1, 10_000_000)
          .orElse("100000");
  static final Option<Integer> MAX_CONNECTIONS =
      Option.integer("max-connections", "the most open connections to each socket", 1, 1_000_000)
          .orElse("16384");

  public static final List<Option<?>> ALL =
      List.of(
          PUBLISHERS,
          SUBSCRIBERS,
          RESUMES,
          SIGNERS,
          REQUIRE_CLAIMS,
          CURVE_CLIENTS,
          CURVE_KEY,
          MAX_PENDING,
          MESSAGE_TTL,
          COMPACT_INTERVAL,
          MAX_LIFETIME,
          QUOTA,
          TOPIC_QUOTA,
          MAX_MESSAGE,
          MAX_TOPICS,
          MAX_CONNECTIONS,
          Transports.NAME);

  private ProxyOptions() {}

  public static void check(Options options) {
    boolean plain = options.get(CURVE_CLIENTS).isEmpty();
    for (Option<MessageAddress> socket : List.of(PUBLISHERS, SUBSCRIBERS, RESUMES)) {
      if (plain
          && options.find(socket).orElse(null) instanceof MessageAddress.Tcp tcp
          && !tcp.at().isLoopback()) {
        throw new ConfigurationException(
            "%s may be plain on loopback only; list the clients' keys under curve-clients to listen on %s"
                .formatted(socket.key(), tcp),
            socket.key());
      }
    }
    if (plain && options.find(CURVE_KEY).isPresent()) {
      throw new ConfigurationException("curve-key needs curve-clients", CURVE_KEY.key());
    }
    options.requireReadable(List.of(CURVE_KEY));
    if (options.get(MAX_MESSAGE)
        > Math.min(1 << 28, Math.min(options.get(QUOTA), options.get(TOPIC_QUOTA)))) {
      throw new ConfigurationException(
          "max-message cannot exceed topic-quota, quota or 256MiB", MAX_MESSAGE.key());
    }
  }

  /** The transport for a proxy's sockets. */
  public static MessageTransport transport(Transports transports, Options options) {
    return transports.forSender(
        options,
        Stream.of(PUBLISHERS, SUBSCRIBERS, RESUMES)
            .flatMap(socket -> options.find(socket).stream())
            .toList());
  }

  /** An address with its path, if it has one, taken from the folder of the file that names it. */
  public static MessageAddress located(MessageAddress address, Options options) {
    return address instanceof MessageAddress.Ipc ipc
        ? new MessageAddress.Ipc(options.base().resolve(ipc.path()))
        : address;
  }
}
