package dev.sluice.codec.protobuf.internal;

import com.google.protobuf.WireFormat;
import dev.sluice.api.codec.CodecException;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Appendix D of the PipeStream draft, under the names of its CDDL. Fields count from 1. */
final class Schema {

  enum Kind {
    BOOL(WireFormat.WIRETYPE_VARINT),
    UINT32(WireFormat.WIRETYPE_VARINT),
    UINT64(WireFormat.WIRETYPE_VARINT),
    /** Closed, with the values 0 and 1. */
    FORMAT(WireFormat.WIRETYPE_VARINT),
    /** Closed, with the values 0 to 4. */
    CHOICE(WireFormat.WIRETYPE_VARINT),
    FLOAT(WireFormat.WIRETYPE_FIXED32),
    STRING(WireFormat.WIRETYPE_LENGTH_DELIMITED),
    BYTES(WireFormat.WIRETYPE_LENGTH_DELIMITED),
    /** From text to text. */
    MAP(WireFormat.WIRETYPE_LENGTH_DELIMITED),
    /** Of the type that has the field's name. */
    MESSAGE(WireFormat.WIRETYPE_LENGTH_DELIMITED);

    final int wireType;

    Kind(int wireType) {
      this.wireType = wireType;
    }
  }

  /**
   * A field.
   *
   * @param zero what it is when absent, if the CDDL requires it: an encoder may leave zeros out
   */
  record Field(String name, Kind kind, @Nullable Object zero) {
    Field(String name, Kind kind) {
      this(name, kind, null);
    }
  }

  static final String MAP_ENTRY = "map-entry";

  private static final Map<String, List<Field>> MESSAGES =
      Map.of(
          MAP_ENTRY,
          List.of(new Field("key", Kind.STRING, ""), new Field("value", Kind.STRING, "")),
          "capabilities",
          List.of(
              new Field("layer0-core", Kind.BOOL, false),
              new Field("layer1-recursive", Kind.BOOL, false),
              new Field("layer2-resilience", Kind.BOOL, false),
              new Field("max-scope-depth", Kind.UINT32),
              new Field("max-entities-per-scope", Kind.UINT32),
              new Field("max-window-size", Kind.UINT32),
              new Field("serialization-format", Kind.FORMAT)),
          "entity-header",
          List.of(
              new Field("entity-id", Kind.UINT32, 0L),
              new Field("parent-id", Kind.UINT32),
              new Field("scope-id", Kind.UINT32),
              new Field("layer", Kind.UINT32, 0L),
              new Field("content-type", Kind.STRING),
              new Field("payload-length", Kind.UINT64),
              new Field("checksum", Kind.BYTES),
              new Field("metadata", Kind.MAP),
              new Field("chunk-info", Kind.MESSAGE),
              new Field("completion-policy", Kind.MESSAGE)),
          "chunk-info",
          List.of(
              new Field("total-chunks", Kind.UINT32, 0L),
              new Field("chunk-index", Kind.UINT32, 0L),
              new Field("chunk-offset", Kind.UINT64, 0L)),
          "completion-policy",
          List.of(
              new Field("mode", Kind.CHOICE),
              new Field("max-retries", Kind.UINT32),
              new Field("retry-delay-ms", Kind.UINT32),
              new Field("timeout-ms", Kind.UINT32),
              new Field("min-success-ratio", Kind.FLOAT),
              new Field("on-timeout", Kind.CHOICE),
              new Field("on-failure", Kind.CHOICE)),
          "checkpoint-frame",
          List.of(
              new Field("checkpoint-id", Kind.STRING, ""),
              new Field("sequence-number", Kind.UINT64, 0L),
              new Field("checkpoint-entity-id", Kind.UINT32, 0L),
              new Field("scope-id", Kind.UINT32),
              new Field("flags", Kind.UINT32),
              new Field("timeout-ms", Kind.UINT32)));

  private Schema() {}

  static List<Field> of(String type) {
    List<Field> fields = MESSAGES.get(type);
    if (fields == null) {
      throw new CodecException("there is no Protobuf schema for " + type);
    }
    return fields;
  }
}
