package dev.sluice.protocol.pipestream.internal.wire;

import dev.sluice.api.codec.CodecException;
import dev.sluice.api.codec.Fields;
import dev.sluice.api.route.CompletionPolicy;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Omission;
import dev.sluice.protocol.pipestream.internal.wire.EntityHeader.ChunkInfo;
import dev.sluice.protocol.pipestream.internal.wire.Frame.Capabilities;
import dev.sluice.protocol.pipestream.internal.wire.Frame.Checkpoint;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Serialized messages as fields under the names of the draft's CDDL, whatever the codec. */
final class Messages {
  static final long MAX_UINT32 = 0xFFFF_FFFFL;

  private static final long MIN_KEEPALIVE_MILLIS = 50;
  // By their numbers on the wire, where 0 is "unspecified".
  private static final List<CompletionPolicy.Mode> MODES =
      List.of(
          CompletionPolicy.Mode.STRICT,
          CompletionPolicy.Mode.STRICT,
          CompletionPolicy.Mode.LENIENT,
          CompletionPolicy.Mode.BEST_EFFORT,
          CompletionPolicy.Mode.QUORUM);
  private static final List<Policy.Action> ACTIONS =
      List.of(
          Policy.Action.FAIL,
          Policy.Action.FAIL,
          Policy.Action.SKIP,
          Policy.Action.RETRY,
          Policy.Action.DEFER);

  private Messages() {}

  static Fields of(Capabilities offer) {
    return new Fields()
        .put("layer0-core", true)
        .put("layer1-recursive", offer.layer() >= 1)
        .put("layer2-resilience", offer.layer() >= 2)
        .put("max-scope-depth", offer.maxDepth())
        .put("max-entities-per-scope", offer.maxEntitiesPerScope())
        .put("max-window-size", offer.window())
        .put("serialization-format", offer.protobuf() ? 1 : 0)
        .put("keepalive-timeout-ms", offer.keepalive().toMillis());
  }

  static Capabilities capabilities(Fields fields) {
    if (!fields.get("layer0-core", Boolean.class)) {
      throw ErrorCode.LAYER_UNSUPPORTED.because("the peer does not offer Layer 0");
    }
    boolean layer1 = fields.get("layer1-recursive", Boolean.class);
    boolean layer2 = fields.get("layer2-resilience", Boolean.class);
    long window = atMost(fields, "max-window-size", EntityIds.MAX_WINDOW, EntityIds.MAX_WINDOW);
    if (window == 0) {
      throw new CodecException("\"max-window-size\" is 0");
    }
    long keepalive = atMost(fields, "keepalive-timeout-ms", MAX_UINT32, 30_000);
    return new Capabilities(
        !layer1 ? 0 : layer2 ? 2 : 1,
        (int) uint(fields, "max-scope-depth", 7, 7),
        atMost(fields, "max-entities-per-scope", EntityIds.LAST, EntityIds.LAST),
        window,
        fields.find("serialization-format", Long.class).orElse(0L) == 1,
        Duration.ofMillis(keepalive == 0 ? 30_000 : Math.max(keepalive, MIN_KEEPALIVE_MILLIS)));
  }

  static Fields of(Checkpoint checkpoint) {
    return new Fields()
        .put("checkpoint-id", checkpoint.id())
        .put("sequence-number", checkpoint.sequence())
        .put("checkpoint-entity-id", checkpoint.before().id())
        .put("scope-id", unlessZero(checkpoint.before().scope()))
        .put("flags", checkpoint.satisfied() ? 1 : null)
        .put("timeout-ms", unlessZero(checkpoint.timeoutMillis()));
  }

  static Checkpoint checkpoint(Fields fields) {
    return new Checkpoint(
        fields.get("checkpoint-id", String.class),
        fields.get("sequence-number", Long.class),
        new EntityKey(
            uint(fields, "scope-id", MAX_UINT32, 0),
            uint(fields, "checkpoint-entity-id", EntityIds.LAST)),
        (fields.find("flags", Long.class).orElse(0L) & 1) != 0,
        atMost(fields, "timeout-ms", MAX_UINT32, 0));
  }

  static Fields of(EntityHeader header) {
    Envelope envelope = header.envelope();

    ByteBuffer checksum = header.checksum();
    ChunkInfo chunk = header.chunk();
    Policy policy = envelope.policy();
    return new Fields()
        .put("entity-id", header.key().id())
        .put("parent-id", unlessZero(header.parentId()))
        .put("scope-id", unlessZero(header.key().scope()))
        .put("layer", envelope.layer())
        .put("content-type", envelope.contentType())
        .put("payload-length", header.payloadLength())
        .put("checksum", checksum == null ? null : ByteStreams.toArray(checksum))
        .put("metadata", envelope.metadata().isEmpty() ? null : Fields.of(envelope.metadata()))
        .put("chunk-info", chunk == null ? null : of(chunk))
        .put("completion-policy", policy == null ? null : of(policy));
  }

  static EntityHeader header(Fields fields) {
    var envelope =
        new Envelope(
            (int) uint(fields, "layer", 3),
            fields.find("content-type", String.class).orElse(null),
            fields.find("metadata", Fields.class).map(Fields::asTexts).orElse(Map.of()),
            fields.find("completion-policy", Fields.class).map(Messages::policy).orElse(null));
    return new EntityHeader(
        new EntityKey(
            uint(fields, "scope-id", MAX_UINT32, 0), uint(fields, "entity-id", MAX_UINT32)),
        uint(fields, "parent-id", EntityIds.LAST, 0),
        envelope,
        atMost(fields, "payload-length", Long.MAX_VALUE, EntityHeader.UNKNOWN_LENGTH),
        fields.find("checksum", byte[].class).map(ByteBuffer::wrap).orElse(null),
        fields.find("chunk-info", Fields.class).map(Messages::chunk).orElse(null));
  }

  static Fields of(Outcome outcome) {
    return new Fields()
        .put("code", unlessZero(outcome.code().code()))
        .put("text", outcome.text().isEmpty() ? null : outcome.text())
        .put("retry", outcome.retrying() ? true : null)
        .put("results", unlessZero(outcome.results()))
        .put("missing", outcome.missing().isEmpty() ? null : outcome.missing())
        .put(
            "omitted",
            outcome.omissions().isEmpty()
                ? null
                : outcome.omissions().stream().map(Messages::of).toList());
  }

  static Outcome outcome(Fields fields) {
    return new Outcome(
        ErrorCode.of(uint(fields, "code", MAX_UINT32, 0)),
        fields.find("text", String.class).orElse(""),
        fields.find("retry", Boolean.class).orElse(false),
        uint(fields, "results", MAX_UINT32, 0),
        fields.list("missing", String.class),
        fields.list("omitted", Fields.class).stream().map(Messages::omission).toList());
  }

  private static Fields of(Omission omission) {
    return new Fields()
        .put("kind", omission.kind())
        .put("name", omission.name())
        .put("count", omission.count());
  }

  private static Omission omission(Fields fields) {
    return new Omission(
        fields.get("kind", String.class),
        fields.get("name", String.class),
        uint(fields, "count", MAX_UINT32));
  }

  private static Fields of(ChunkInfo chunk) {
    return new Fields()
        .put("total-chunks", chunk.total())
        .put("chunk-index", chunk.index())
        .put("chunk-offset", chunk.offset());
  }

  private static ChunkInfo chunk(Fields fields) {
    return new ChunkInfo(
        uint(fields, "total-chunks", MAX_UINT32),
        uint(fields, "chunk-index", MAX_UINT32),
        uint(fields, "chunk-offset", Long.MAX_VALUE));
  }

  private static Fields of(Policy policy) {
    CompletionPolicy completion = policy.completion();
    boolean quorum = completion.mode() == CompletionPolicy.Mode.QUORUM;
    return new Fields()
        .put("mode", MODES.lastIndexOf(completion.mode()))
        .put("max-retries", policy.maxRetries())
        .put("retry-delay-ms", policy.retryDelay().toMillis())
        .put("timeout-ms", policy.timeout().toMillis())
        .put("min-success-ratio", quorum ? (float) completion.ratio() : null)
        .put("on-timeout", ACTIONS.lastIndexOf(policy.onTimeout()))
        .put("on-failure", ACTIONS.lastIndexOf(policy.onFailure()));
  }

  private static Policy policy(Fields fields) {
    // Through its shortest decimal form, a float32 0.1 is a tenth again and not a little more.
    float sent = fields.find("min-success-ratio", Number.class).orElse(1).floatValue();
    double ratio = Double.parseDouble(Float.toString(sent));
    if (!(ratio >= 0 && ratio <= 1)) {
      throw new CodecException("\"min-success-ratio\" is not between 0 and 1");
    }
    return new Policy(
        new CompletionPolicy(MODES.get((int) uint(fields, "mode", 4, 0)), ratio),
        atMost(fields, "max-retries", MAX_UINT32, 3),
        Duration.ofMillis(atMost(fields, "retry-delay-ms", MAX_UINT32, 1000)),
        Duration.ofMillis(atMost(fields, "timeout-ms", MAX_UINT32, 300_000)),
        ACTIONS.get((int) uint(fields, "on-timeout", 4, 0)),
        ACTIONS.get((int) uint(fields, "on-failure", 4, 0)));
  }

  static long uint(Fields fields, String key, long most) {
    return inRange(key, fields.get(key, Long.class), most);
  }

  static long uint(Fields fields, String key, long most, long absent) {
    Optional<Long> value = fields.find(key, Long.class);
    return value.isPresent() ? inRange(key, value.get(), most) : absent;
  }

  /** An unsigned number, of which anything above {@code most} counts as that. */
  private static long atMost(Fields fields, String key, long most, long absent) {
    Optional<Long> value = fields.find(key, Long.class);
    return value.isEmpty()
        ? absent
        : Long.compareUnsigned(value.get(), most) > 0 ? most : value.get();
  }

  private static long inRange(String key, long value, long most) {
    if (value < 0 || value > most) {
      throw new CodecException("\"" + key + "\" is out of range");
    }
    return value;
  }

  private static @Nullable Long unlessZero(long value) {
    return value == 0 ? null : value;
  }
}
