package dev.sluice.protocol.hyprstream.internal.client;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.transport.message.MessageAddress;
import dev.sluice.protocol.hyprstream.internal.Transports;
import dev.sluice.protocol.hyprstream.internal.proxy.ProxyOptions;
import dev.sluice.protocol.hyprstream.internal.wire.Keys;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/** The keys of a publisher and of a subscriber. */
public final class ClientOptions {
  /** The two wire formats. */
  enum Format {
    BLOCKS,
    CHUNKS
  }

  public static final Option<Duration> TIMEOUT =
      Option.period("timeout", "how long the other side may be silent or stuck").orElse("60s");
  static final Option<Duration> GAP_TIMEOUT =
      Option.period("gap-timeout", "how long a subscriber tries to fill a gap").orElse("3s");
  static final Option<MessageAddress> RESUMES =
      Option.of(
              "resumes",
              "where a subscriber sends resumes; without it, it subscribes again",
              MessageAddress::parse)
          .optional();
  static final Option<Format> FORMAT =
      Option.choice("format", "how a publisher frames payloads: blocks or chunks", Format.class)
          .orElse("blocks");
  static final Option<Long> BATCH_SIZE =
      Option.size("batch-size", "the size at which a block is sent").orElse("16KiB");
  static final Option<Duration> BATCH_DELAY =
      Option.duration("batch-delay", "how long a token may wait for others").orElse("5ms");
  static final Option<Duration> HEARTBEAT =
      Option.period("heartbeat", "how often a silent publisher shows that it lives").orElse("10s");
  static final Option<Duration> LIFETIME =
      Option.period(
              "lifetime", "how long each registration holds; it is renewed at least every minute")
          .orElse("10m");
  static final Option<Boolean> PACE =
      Option.flag("pace", "whether the proxy holds the publisher back for a slow subscriber")
          .orElse("true");
  public static final Option<Path> SIGNING_KEY =
      Option.path("signing-key", "a file with the Ed25519 seed; default: the home's").optional();
  public static final Option<String> SERVER_KEY =
      Option.of("server-key", "the proxy's CURVE public key, which turns CURVE on", Keys::curve)
          .optional();

  public static final List<Option<?>> ALL =
      List.of(
          TIMEOUT,
          GAP_TIMEOUT,
          RESUMES,
          FORMAT,
          BATCH_SIZE,
          BATCH_DELAY,
          HEARTBEAT,
          LIFETIME,
          PACE,
          SIGNING_KEY,
          SERVER_KEY,
          ProxyOptions.CURVE_KEY,
          Transports.NAME);

  private ClientOptions() {}

  public static void check(Options options) {

    if (options.get(BATCH_SIZE) > 1 << 20) {
      throw new ConfigurationException("batch-size is 1MiB at most", BATCH_SIZE.key());
    }
    options.requireReadable(List.of(SIGNING_KEY, ProxyOptions.CURVE_KEY));
  }
}
