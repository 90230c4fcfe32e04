package dev.sluice.codec.capnp.internal;

import dev.sluice.api.codec.CodecException;
import dev.sluice.codec.capnp.internal.Layout.Field;
import dev.sluice.codec.capnp.internal.Layout.Kind;
import java.util.List;
import java.util.Map;

/** The structs of hyprstream. None contains itself, which bounds the depth of a message. */
public final class Schema {
  private static final Layout STATS =
      layout(
          3,
          1,
          field("tokensGenerated", Kind.UINT32, 0),
          text("finishReason", 0),
          int64("generationTimeMs", 8),
          field("tokensPerSecond", Kind.FLOAT32, 4),
          field("perplexity", Kind.FLOAT32, 16),
          field("avgEntropy", Kind.FLOAT32, 20));
  private static final Layout ERROR =
      layout(0, 3, text("message", 0), text("code", 1), text("details", 2));
  private static final Layout PAYLOAD =
      layout(
          1,
          2,
          text("streamId", 0),
          text("token", 1).when(0),
          struct("complete", 1, STATS).when(1),
          struct("error", 1, ERROR).when(2),
          field("heartbeat", Kind.VOID, 0).when(3));
  private static final Layout IDENTITY =
      layout(
          1,
          1,
          struct("local", 0, layout(0, 1, text("user", 0))).when(0),
          struct("apiToken", 0, layout(0, 2, text("user", 0), text("tokenName", 1))).when(1),
          struct("peer", 0, layout(0, 2, text("name", 0), data("curveKey", 1))).when(2),
          field("anonymous", Kind.VOID, 0).when(3));
  private static final Layout SCOPE =
      layout(0, 3, text("action", 0), text("resource", 1), text("identifier", 2));
  private static final Layout CLAIMS =
      layout(
          3,
          2,
          text("sub", 0),
          int64("exp", 0),
          int64("iat", 8),
          structs("scopes", 1, SCOPE),
          field("admin", Kind.BOOL, 16));
  private static final Layout ENVELOPE =
      layout(
          2,
          5,
          int64("requestId", 0),
          struct("identity", 0, IDENTITY),
          data("payload", 1),
          data("ephemeralPubkey", 2).orAbsent(),
          data("nonce", 3),
          int64("timestamp", 8),
          struct("claims", 4, CLAIMS).orAbsent());

  private static final Map<String, Layout> ROOTS =
      Map.of(
          "StreamRegister", layout(1, 1, text("topic", 0), int64("exp", 0)),
          "StreamChunk",
              layout(0, 4, text("topic", 0), data("data", 1), data("hmac", 2), data("prevHmac", 3)),
          // What a proxy needs of a StreamChunk, without a copy of its data.
          "StreamChunk.route", layout(0, 4, text("topic", 0), data("hmac", 2)),
          "StreamBlock", layout(0, 2, data("prevMac", 0), structs("payloads", 1, PAYLOAD)),
          "StreamPayload", PAYLOAD,
          "StreamResume", layout(0, 2, text("topic", 0), data("resumeFromHmac", 1)),
          "StreamInfo",
              layout(0, 3, text("streamId", 0), text("endpoint", 1), data("serverPubkey", 2)),
          "RequestEnvelope", ENVELOPE,
          "SignedEnvelope",
              layout(
                  0,
                  3,
                  struct("envelope", 0, ENVELOPE),
                  data("signature", 1),
                  data("signerPubkey", 2)));

  private Schema() {}

  public static Layout layout(String type) {
    Layout layout = ROOTS.get(type);
    if (layout == null) {
      throw new CodecException("no Cap'n Proto struct is called " + type);
    }
    return layout;
  }

  private static Layout layout(int dataWords, int pointers, Field... fields) {
    return new Layout(dataWords, pointers, List.of(fields));
  }

  private static Field field(String name, Kind kind, int at) {
    return new Field(name, kind, at, Layout.NO_TAG, false, null);
  }

  private static Field int64(String name, int at) {
    return field(name, Kind.INT64, at);
  }

  private static Field text(String name, int slot) {
    return field(name, Kind.TEXT, slot);
  }

  private static Field data(String name, int slot) {
    return field(name, Kind.DATA, slot);
  }

  private static Field struct(String name, int slot, Layout nested) {
    return new Field(name, Kind.STRUCT, slot, Layout.NO_TAG, false, nested);
  }

  private static Field structs(String name, int slot, Layout element) {
    return new Field(name, Kind.STRUCTS, slot, Layout.NO_TAG, false, element);
  }
}
