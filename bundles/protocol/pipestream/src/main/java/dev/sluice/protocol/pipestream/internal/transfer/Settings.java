package dev.sluice.protocol.pipestream.internal.transfer;

import dev.sluice.api.crypto.TlsIdentity;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.transport.multiplexed.LinkSettings;
import dev.sluice.protocol.pipestream.internal.session.shared.Limits;
import dev.sluice.protocol.pipestream.internal.wire.EntityIds;
import dev.sluice.protocol.pipestream.internal.wire.Frame;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The keys that a service and an endpoint share, and what they come to. */
public record Settings(Options options) {
  private static final Option<Path> CA =
      Option.path("ca", "the certificates to trust; default: the home's").optional();
  private static final Option<Path> CERTIFICATE =
      Option.path("certificate", "this node's certificate; default: the home's").optional();
  private static final Option<Path> KEY =
      Option.path("key", "this node's private key; default: the home's").optional();
  private static final Option<Boolean> REQUIRE_CLIENT_CERTIFICATE =
      Option.flag("require-client-certificate", "refuse callers without a trusted certificate")
          .orElse("true");
  private static final Option<Integer> LAYER =
      Option.integer("layer", "the highest protocol layer to offer", 0, 2).orElse("2");
  private static final Option<Format> FORMAT =
      Option.choice(
              "format",
              "what a caller prefers: cbor, or protobuf if both sides have it",
              Format.class)
          .orElse("cbor");
  private static final Option<Integer> WINDOW =
      Option.integer("window", "entities in flight in one scope", 1, 16_384).orElse("1024");
  private static final Option<Integer> MAX_DEPTH =
      Option.integer("max-depth", "how deeply scopes may nest", 0, 7).orElse("7");
  private static final Option<Integer> MAX_ENTITIES =
      Option.integer(
              "max-entities-per-scope",
              "children of one parent; default: 4,294,967,292",
              1,
              Integer.MAX_VALUE)
          .optional();
  private static final Option<Long> MAX_ENTITY_SIZE =
      Option.size("max-entity-size", "the largest payload to take").orElse("4GiB");
  private static final Option<Integer> CHILDREN_PER_MIB =
      Option.integer(
              "max-children-per-mib", "children to hold for each started MiB", 1, Integer.MAX_VALUE)
          .orElse("1000");
  private static final Option<Duration> CHECKPOINT_TIMEOUT =
      Option.period("checkpoint-timeout", "how long a checkpoint may stay shut").orElse("30s");
  private static final Option<Duration> KEEPALIVE =
      Option.duration(
              "keepalive",
              "a peer that is silent three times this long is gone; 5s towards workers")
          .orElse("30s");
  private static final Option<Integer> DATAGRAM =
      Option.integer(
              "datagram",
              "the largest UDP payload; default: 16000 on loopback, else from 1200 up to 1452 as probes get through",
              1200,
              65_507)
          .optional();
  private static final Option<Duration> DRAIN =
      Option.duration("drain", "how long work under way may go on at shutdown").orElse("25s");

  private static final Option<Duration> PACE =
      Option.duration("pace", "send control frames at this interval, padded to whole KiB")
          .orElse("0s");
  private static final Option<Integer> PAD_CHILDREN =
      Option.integer("pad-children", "pad a stream's children to a multiple of this", 1, 1000)
          .orElse("1");

  public static final List<Option<?>> OPTIONS =
      List.of(
          CA,
          CERTIFICATE,
          KEY,
          REQUIRE_CLIENT_CERTIFICATE,
          LAYER,
          FORMAT,
          WINDOW,
          MAX_DEPTH,
          MAX_ENTITIES,
          MAX_ENTITY_SIZE,
          CHILDREN_PER_MIB,
          CHECKPOINT_TIMEOUT,
          KEEPALIVE,
          DATAGRAM,
          DRAIN,
          PACE,
          PAD_CHILDREN);

  private static final String ALPN = "pipestream/1";
  private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(5);
  private static final Duration MIN_KEEPALIVE = Duration.ofMillis(50);
  private static final Duration MAX_PACE = Duration.ofMillis(500);
  private static final int MAX_OPEN_STREAMS = 1024;

  private enum Format {
    CBOR,
    PROTOBUF
  }

  /** Finds the home's keys, which may mean making them. */
  @FunctionalInterface
  public interface DefaultIdentity {
    TlsIdentity get() throws IOException;
  }

  public static Settings of(Map<String, ?> written) {
    return new Settings(Options.parse(OPTIONS, written, Path.of("")));
  }

  /** These keys and some more. */
  public static List<Option<?>> with(Option<?>... more) {
    return Stream.concat(Stream.of(more), OPTIONS.stream()).toList();
  }

  public void check() {
    options.requireTogether(CERTIFICATE, KEY);
    options.requireReadable(List.of(CA, CERTIFICATE, KEY));
    if (options.get(PACE).compareTo(MAX_PACE) > 0) {
      throw new ConfigurationException("pace must be 500ms or less", PACE.key());
    }
    if (options.get(KEEPALIVE).compareTo(MIN_KEEPALIVE) < 0) {
      throw new ConfigurationException("keepalive must be 50ms or more", KEEPALIVE.key());
    }
  }

  public Limits limits(int lanes) {
    return limits(lanes, List.of());
  }

  public Limits limits(int lanes, List<String> reach) {
    var offer =
        new Frame.Capabilities(
            options.get(LAYER),
            options.get(MAX_DEPTH),
            options.find(MAX_ENTITIES).map(Integer::longValue).orElse(EntityIds.LAST),
            options.get(WINDOW),
            options.get(FORMAT) == Format.PROTOBUF,
            options.get(KEEPALIVE));
    return new Limits(
        offer,
        options.get(MAX_ENTITY_SIZE),
        options.get(CHILDREN_PER_MIB),
        options.get(CHECKPOINT_TIMEOUT),
        lanes,
        reach,
        options.get(PACE),
        options.get(PAD_CHILDREN));
  }

  /** May block. */
  public LinkSettings link(DefaultIdentity home) throws IOException {
    var identity =
        new TlsIdentity(
            options.find(CA).isPresent() ? options.get(CA) : home.get().authority(),
            options.find(CERTIFICATE).isPresent()
                ? options.get(CERTIFICATE)
                : home.get().certificate(),
            options.find(KEY).isPresent() ? options.get(KEY) : home.get().key());
    return new LinkSettings(
        ALPN,
        identity,
        options.get(REQUIRE_CLIENT_CERTIFICATE),
        CONNECT_TIMEOUT,
        // Later than our own check, which has the better message and the draft's code.
        options.get(KEEPALIVE).multipliedBy(4).plus(CONNECT_TIMEOUT),
        MAX_OPEN_STREAMS,
        options.find(DATAGRAM).orElse(0));
  }

  public Duration drain() {
    return options.get(DRAIN);
  }
}
